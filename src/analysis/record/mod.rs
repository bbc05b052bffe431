//! The record of a proof on copies: what each copy stands for, and what became of each step of the
//! source in it.
//!
//! The specialiser writes it, and its readers only look things up. Take
//!
//! ```text
//! steps n      = next (n > 2) n
//! next True  n = Suc (steps (n - 3))
//! next False _ = 0
//! ```
//!
//! The [`Derivation`] of the copy of `steps` has two entries:
//!
//! | address | if | step |
//! |---|---|---|
//! | the call of `next` | | unfolded |
//! | inside that, the call of `steps` | the flag that `next` matches is `True` | call 0 of the copy |
//!
//! What has no entry, such as `n > 2`, was left as it is. The copy's call 0 has a size-change graph
//! in the recursion of its group, which also lists the bounds that the graph rests on.
//!
//! Invariant: the record speaks of the source, and not of the order in which the search went.

mod address;
mod copy;
mod derivation;

pub use address::{Address, Point, Points, Turn};
pub use copy::{FunctionCopy, Shape, origin_of};
pub use derivation::{Condition, ConditionId, Derivation, Flow, Reduction, Test};
