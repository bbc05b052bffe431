//! Bounds on the results of functions, such as `min x y <= x`, and on the arguments of local
//! functions: guessed, and then weeded out.

mod candidates;
mod infer;
mod preconditions;

pub use infer::Inference;
