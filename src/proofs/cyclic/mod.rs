//! Cyclic proofs: derivations, their soundness condition, and the `.cyc` files that hold them.

mod declarations;
mod derivation;
mod names;
mod read;
mod soundness;
mod syntax;
mod system;

pub use declarations::{Declarations, printed_size};
pub use derivation::{CyclicProof, DerivationNode, Link, only_sort};
pub use names::{CallName, FunctionName, Names, applied, lowered, shown};
pub use read::{File, read};
pub use soundness::{Soundness, Theorem};
