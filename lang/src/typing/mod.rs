//! Checks each function against its signature.
//!
//! The expected type flows inwards, so a mismatch is reported at the smallest part that has it.
//! Local variables have one type each; only functions are polymorphic.

mod annotate;
mod check;
mod definition;
mod errors;
mod instances;
mod locals;
mod state;
mod unify;

pub use annotate::Typing;
pub use check::Checker;
pub(crate) use instances::{Compared, Typed, Use};
pub use unify::{Clash, Ty, Tys, Unifier};
