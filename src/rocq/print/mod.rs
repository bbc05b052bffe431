//! Types and terms in Rocq's syntax.
//!
//! Invariant: Rocq can infer every type that is left out. Binders are annotated, and a call shows
//! its type arguments unless its arguments decide them.

mod destruct;
mod logic;
mod names;
mod scope;
mod terms;
mod text;

pub use destruct::destruct;
pub use logic::{conjoin, conjunction, forall, project};
pub use names::{CASE_PREFIX, Names, SIZE_PREFIX};
pub use scope::Scope;
pub use text::{
    APPLICATION, ARROW, ATOM, COMPARISON, LARGEST_NUMERAL, PRODUCT, TOP, Text, braced, follow,
    hang, spaced,
};
