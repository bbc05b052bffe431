//! Proves what takes the user's help: each `lemma`, each call of a function with `requires`, and each
//! recursion that the ladder left, by its `measure`.
//!
//! All three are one mechanism. For `measure f xs -> m xs`, and a call `f (g xs)` behind a test `t xs`,
//! it states the lemma `t xs ==> m (g xs) < m xs`, and has the [prover](super::lemmas) find a proof. The
//! function's body then uses that lemma just before the call.

mod claims;
mod component;
mod descent;
mod guess;
mod helper;
mod paths;
mod schedule;
mod stated;

pub use schedule::{is_wanted, settle};
