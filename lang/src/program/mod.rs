//! A program with its names resolved: what the front end gives to everything else.
//!
//! Invariant: the prelude's declarations come first, at the ids that are constants here. In a
//! loaded program every function is well typed, and every match is exhaustive and has no
//! unreachable alternative. There is no sugar left: a local function is a function of the program, and
//! `Eq a =>` is a parameter.

mod declarations;
mod expr;
mod ids;
mod phrase;
mod prim;
mod show;
mod types;

pub use declarations::{Alias, Constructor, DataType, Function, FunctionKind, Program, Scope};
pub use expr::{Alternative, Call, Case, Expr, ExprKind, Local, Pattern, PatternKind, Sugar};
pub use ids::{ConId, DataId, FunId, Name};
pub use phrase::Phrase;
pub use prim::{Operator, Prim, Relation};
pub use types::{Signature, Type};
