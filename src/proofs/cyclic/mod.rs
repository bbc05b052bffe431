//! Cyclic proofs: derivations, their soundness condition, and the `.cyc` files that hold them.

mod derivation;
mod names;
mod read;
mod soundness;
mod syntax;
mod system;

pub use derivation::{CyclicProof, Link, Node, only_sort};
pub use names::{CallName, FunctionName, Names, lowered, shown};
pub use read::read;
pub use soundness::{Soundness, Theorem};
