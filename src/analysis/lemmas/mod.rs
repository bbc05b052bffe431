//! Finds cyclic proofs of facts about what functions compute.
//!
//! To show `length (xs ++ ys) == length xs + length ys`, the [`search`] supposes that it fails, and
//! splits `xs`, on which the calls are stuck. For `[]` they unfold to a contradiction. For `x :: rest`
//! they unfold to the same statement about `rest`, which is a back-link. The proof is then written as
//! a recursive function, whose back-links are its calls. So the size-change test decides whether it is
//! sound, and the plan turns it into inductions, just as for any other function.
//!
//! A search that is stuck makes [`conjectures`], tests them on small values, and proves those first.
//!
//! Nothing here is trusted: the kernel checks each proof, and so does Rocq.

mod arithmetic;
mod branch;
mod clauses;
mod conjectures;
mod graph;
mod instances;
mod library;
mod proof;
mod prover;
mod search;
mod show;
mod term;
mod testing;
mod unfold;
mod write;

pub use clauses::clauses;
pub use library::Role;
pub use proof::{Lemma, Link, Literal, Proof, Statement, Step, Variable};
pub use prover::{Prover, Stuck};
pub use term::{Head, Term};
pub use testing::{Tester, Value};
pub use write::{call, erased_function, step};
