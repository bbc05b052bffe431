//! Functions, and the calls between them: all that the analyses know of a program or a proof.
//!
//! Invariant: each call's graph has the arities of the two functions that it joins.

mod graph;
#[cfg(test)]
pub(crate) mod oracle;
mod system;
#[cfg(test)]
mod tests;

pub use graph::{Arc, SizeChangeGraph};
pub use system::{Call, CallSystem};
