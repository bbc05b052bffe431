//! The size-change test (Lee, Jones and Ben-Amram, 2001).
//!
//! A call system terminates if every infinite sequence of calls has a *thread*, a path of arcs,
//! that is strict infinitely often. This module knows call systems only, never programs.

mod budget;
mod closure;
mod decide;
pub(crate) mod descent;
mod graph;
#[cfg(test)]
pub(crate) mod oracle;
pub(crate) mod part;
mod system;

pub use budget::DEFAULT_BUDGET;
pub(crate) use budget::{Budget, Spent};
pub use decide::{Decision, decide, terminates};
pub use graph::{Arc, SizeChangeGraph};
pub use system::{Call, CallSystem};
