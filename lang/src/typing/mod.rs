//! Checks each function against its signature.
//!
//! The expected type flows inwards, so a mismatch is reported at the smallest part that has it.
//! Local variables have one type each; only functions with signatures are polymorphic.

mod annotate;
mod check;
mod errors;
mod unify;

pub use annotate::Typing;
pub use check::Checker;
pub use unify::{Clash, Ty, Tys, Unifier};
