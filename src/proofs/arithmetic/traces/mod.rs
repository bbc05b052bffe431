//! Finds the traces of a derivation in arithmetic: the terms that they follow, and where they
//! progress. As in Simpson's cyclic arithmetic, a trace follows a term and not just a variable.
//!
//! ```text
//! start: case x                       the trace is at  x
//! | ...
//! | case x                            at  suc(x), which is the same number
//!   | ...
//!   | back start with x := suc(x)     at  suc(suc(x)), and the link takes it down to  suc(x)
//! ```
//!
//! So from one sprout to the next a trace keeps its value, and only `case` changes how that is
//! written (`scope`). It can go down where a path crosses to a sprout, by counting `suc`s and by the
//! order facts that were hypotheses on the way (`order`). Each sprout has a list of terms, which are
//! the trace objects of the steps above it, and `search` looks for lists that make the cycles sound.
//!
//! Nothing here is trusted: `lemmas` proves each edge in HA, and the size-change test has the last
//! word on the graphs.

mod graphs;
mod lemmas;
mod order;
mod scope;
mod search;
mod terms;

pub use graphs::Traces;
pub use lemmas::{AbstractRule, Judgment, judgments};
pub use search::{TraceFailure, search};
