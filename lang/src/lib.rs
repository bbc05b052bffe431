//! The `.rec` language: text to a typed program, and its evaluator.
//!
//! This crate is the front end of `unravel-rec`, which has the stable API; the two are released
//! together. It knows nothing of termination. [`load()`] takes text through `syntax`, `resolve`,
//! [`typing`], [`matching`] and `lower` to a [`program::Program`].

pub mod eval;
pub mod index;
pub mod interrupt;
mod load;
mod lower;
pub mod matching;
pub mod program;
mod resolve;
pub mod stack;
mod syntax;
pub mod text;
pub mod typing;

pub use load::{Declared, Excerpt, Loaded, PRELUDE, add_expression, load, prelude};
