//! The checker for `C_ind`, the inductive system that a cyclic proof system induces (Grotenhuis
//! and Otten, Section 3 and the many-sorted appendix).
//!
//! Invariant: this module imports nothing from the rest of the crate, and searches for nothing.
//! It knows the primitive induction rule only; the derived one reaches it expanded.

mod check;
mod formulas;
mod proof;
mod refusal;
#[cfg(test)]
mod tests;

pub use check::check;
pub use proof::{
    CIndStep, Edge, FORMAT, Formula, Inference, Judgment, Premise, Proof, Rule, Saved, Sort,
    System, VERSION, Var, Variable,
};
pub use refusal::{Reason, Refusal};
