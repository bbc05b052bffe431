//! The checker for Heyting arithmetic, in the sequent calculus of Grotenhuis and Otten's appendix.
//!
//! Invariant: this module imports nothing from the rest of the crate, and searches for nothing.
//! It has no order, no `case` and no cycles: a step may cite earlier steps only.

mod check;
mod expressions;
mod proof;
mod refusal;
#[cfg(test)]
mod tests;

pub use check::check;
pub use proof::{Axiom, Expr, FORMAT, HaStep, Inference, Proof, Symbol, Theorem, VERSION};
pub use refusal::{Reason, Refusal};
