//! Proves what takes lemmas: each `lemma`, each call of a function with `requires`, and each recursion
//! that the ladder left, by its `measure` or else by one that is [inferred](infer).
//!
//! All three are one mechanism. For `measure f xs -> m xs`, and a call `f (g xs)` behind a test `t xs`,
//! it states the lemma `t xs ==> m (g xs) < m xs`, and has the [prover](super::lemmas) find a proof. The
//! function's body then uses that lemma just before the call.

mod annotate;
mod candidates;
mod claims;
mod component;
mod descent;
mod helper;
mod infer;
mod largest;
mod part;
mod paths;
mod promises;
mod ranking;
mod samples;
mod schedule;
mod stated;
mod unfolding;

pub use schedule::{is_wanted, settle};
