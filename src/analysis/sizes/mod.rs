//! Linear arithmetic over sizes: what the analysis reasons with, and what finds the proofs that
//! the kernel adds up. Nothing here is trusted.

mod knowledge;
mod linear;
mod simplex;

pub use knowledge::{Knowledge, Premise, Refutation, Work};
pub use linear::{Atom, Linear};
pub use simplex::{Model, Tableau};
