//! A program with its names resolved: what the front end gives to everything else.
//!
//! Invariant: the prelude's declarations come first, at the ids that are constants here. In a
//! loaded program every function is well typed, and every match is exhaustive and has no
//! unreachable alternative.

mod declarations;
mod expr;
mod ids;
mod phrase;
mod prim;
mod show;
mod types;

pub use declarations::{Constructor, DataType, Function, Program, Scope};
pub use expr::{Alternative, Call, Case, Expr, ExprKind, Local, Pattern, PatternKind, Sugar};
pub use ids::{ConId, DataId, FunId, Name};
pub use phrase::Phrase;
pub use prim::{Operator, Prim, Relation};
pub use types::{Signature, Type};
