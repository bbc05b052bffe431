//! What is known of sizes at each call in a function, and at each of its results.
//!
//! [`walk()`] follows a body and keeps [`Values`]. The subterm graphs need nothing more; the
//! linear facts are put to a [`PathCondition`].
//!
//! Invariant: what is concluded here also follows in the kernel, for the elaborated body.

mod condition;
mod norms;
mod samples;
mod size;
mod subterms;
mod term;
mod values;
mod walk;

pub use condition::PathCondition;
pub use norms::{is_norm, norm_applies};
pub use samples::Samples;
pub use subterms::{CallSite, Detail, Recursion, subterm_graphs};
pub use term::{Applied, Bound, BoundId, BoundKind, SizeTerm, Subject};
pub use values::{Subjects, ValueId, Values};
pub use walk::{Assumptions, Event, walk};
