//! The cyclic proof system that a call system induces, and its one derivation (Section 2).
//!
//! Each function `f` gives a judgment `↓f`, "`f` terminates", and a rule with a premise per call.

mod graph;
mod program;
mod system;

pub use program::terminates;
