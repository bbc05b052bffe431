//! Bounds on the results of functions, such as `min x y <= x`: guessed, and then weeded out.

mod candidates;
mod infer;

pub use infer::Inference;
