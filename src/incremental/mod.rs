//! Checks a program again and again as it is edited, and analyses only what an edit can affect.
//!
//! Each result is kept under a fingerprint of all that it was worked out from. There are four
//! steps, and each depends on more of the file than the one before:
//!
//! | step | depends on |
//! |---|---|
//! | reading a function | its text, and the signatures and types that it names |
//! | the test on subterms | the functions of its component |
//! | the search for a harder proof | all that those call, and the norms of their types |
//! | the search with lemmas, if that was not enough | also the lemmas about those functions, and all that they call |
//!
//! Say `sort` calls `partition`, and `main` calls `sort`. After an edit in the body of `partition`,
//! that alone is read and tested again. `sort` is searched again, as its proof needs a bound on
//! `partition`. `main` is not recursive, so its verdict follows from that of `sort`.
//!
//! Each step runs the ordinary front end and analysis, on a small program that has just the
//! declarations which it depends on. A lemma is treated as a function that nothing calls.
//!
//! Invariant: for a file with no error, the diagnostics and the verdicts are those of `check`. With
//! errors, they are those that `check` reports, and the refusals of the functions that no error reaches.

mod cache;
mod checker;
mod functions;
mod graph;
mod judgement;
mod snapshot;
mod summary;

pub use checker::Checker;
pub use snapshot::{Judged, Snapshot};
