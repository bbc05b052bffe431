//! What is known of sizes at each call in a function, and at each of its results.
//!
//! [`walk()`] follows a body and keeps [`Values`]. The subterm graphs need nothing more; the
//! linear facts are put to a [`Situation`].
//!
//! Invariant: what is concluded here also follows in the kernel, for the elaborated body.

mod norms;
mod situation;
mod size;
mod subterms;
mod term;
mod values;
mod walk;

pub use norms::{is_norm, norm_applies};
pub use situation::Situation;
pub use subterms::{CallSite, Detail, Recursion, subterm_graphs};
pub use term::{Applied, Bound, BoundId, Subject, Term};
pub use values::{Subjects, Value, Values};
pub use walk::{Assumptions, Event, Known, walk};
