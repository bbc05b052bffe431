//! Finds cyclic proofs of facts about what functions compute.
//!
//! To show `length (xs ++ ys) == length xs + length ys`, the [`search`] supposes that it fails, and
//! splits `xs`, on which the calls are stuck. For `[]` they unfold to a contradiction. For `x :: rest`
//! they unfold to the same statement about `rest`, which is a back-link. The proof is then written as
//! a recursive function, whose back-links are its calls. So the size-change test decides whether it is
//! sound, and the plan turns it into inductions, just as for any other function.
//!
//! A search that is stuck guesses [`bounds`] on the calls in its way, and other [`conjectures`]. It tests
//! them on small values, and proves those first.
//!
//! Nothing here is trusted: the kernel checks each proof, and so does Rocq.

mod argmax;
mod arithmetic;
mod bounds;
mod branch;
mod cases;
mod clauses;
mod conjectures;
mod counts;
mod fit;
mod graph;
mod instances;
mod library;
mod proof;
mod prover;
mod questions;
mod search;
mod show;
mod soundness;
mod term;
mod testing;
mod unfold;
mod write;

pub use bounds::Guesser;
pub use clauses::clauses;
pub use counts::renumbered;
pub use library::{Count, Role};
pub use proof::{Deduction, Lemma, Literal, Proof, Statement, Variable};
pub use prover::{Prover, Stuck};
pub use questions::{Question, is_norm, part_of_result};
pub use show::expression;
pub use term::{Head, Term};
pub use testing::{Concrete, Tester};
pub use write::{FunctionWriter, call, decided_types, erased_function, step};
