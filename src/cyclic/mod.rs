//! Cyclic proofs in, checked proofs by induction out (Grotenhuis and Otten, Sections 2 to 6 and 8).
//!
//! A [`CyclicProof`] comes from a `.cyc` file ([`read`]) or from a call system
//! ([`CyclicProof::induced`]). [`CyclicProof::prove`] annotates it, unfolds it until it respects the
//! induction order, translates it into `C_ind`, and has the independent checker accept the result.

mod budget;
mod derivation;
mod document;
mod induced;
mod latex;
pub(crate) mod outline;
mod present;
mod prove;
mod read;
pub(crate) mod saved;
mod sequents;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;
mod tree;
mod unfold;

pub(crate) use budget::{DEFAULT_MAX_NODES, TooLarge};
pub use derivation::{CallName, CyclicProof, FunctionName, Names, Theorem, Verdict};
pub(crate) use derivation::{Link, Node, shown};
pub(crate) use induced::only_sort;
pub(crate) use latex::latex_document;
pub(crate) use present::Notation;
pub(crate) use prove::{Checked, View};
pub use prove::{Format, Options, Stage, Unravelled};
pub use read::read;
pub use saved::save;
pub(crate) use saved::{Kind, kind, verify};
