//! The size-change test (Lee, Jones and Ben-Amram, 2001).
//!
//! A call system terminates if every infinite sequence of calls has a *thread*, a path of arcs,
//! that is strict infinitely often. It fails exactly when it has a *bad cycle*: calls that can be
//! repeated for ever with no such thread. This module knows call systems only, never programs.
//!
//! ```
//! use unravel::size_change::{Arc, CallSystem, DEFAULT_BUDGET, Decision, SizeChangeGraph, decide};
//!
//! // add (Suc m) n = Suc (add n m)
//! let mut system = CallSystem::new();
//! let add = system.add_function(2);
//! let mut swap = SizeChangeGraph::new(2, 2);
//! swap.add(0, 1, Arc::Strict);
//! swap.add(1, 0, Arc::NonStrict);
//! system.add_call(add, add, swap);
//! assert_eq!(decide(&system, DEFAULT_BUDGET), Decision::Terminates);
//!
//! // A call that only shrinks `n` terminates alone, but not in turn with the first.
//! let mut shrink = SizeChangeGraph::new(2, 2);
//! shrink.add(1, 1, Arc::Strict);
//! system.add_call(add, add, shrink);
//! assert_eq!(decide(&system, DEFAULT_BUDGET), Decision::Fails { cycle: vec![0, 1] });
//! ```

mod antichain;
mod budget;
mod closure;
mod contract;
mod decide;
pub(crate) mod descent;
mod matching;
pub(crate) mod part;
mod search;
mod simple;
#[cfg(test)]
mod tests;

pub use crate::call_system::{Arc, Call, CallSystem, SizeChangeGraph};
pub use budget::DEFAULT_BUDGET;
pub(crate) use budget::{Budget, Spent};
pub use decide::{Decision, decide, terminates};
