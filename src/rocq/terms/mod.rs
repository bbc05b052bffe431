//! Typed terms with matches one constructor deep: the form in which Rocq sees a program.

mod env;
mod instance;
mod known;
mod lower;
mod term;

pub use env::Env;
pub use instance::{Instance, Outline, fit_types};
pub use known::Known;
pub use lower::lower;
pub use term::{Branch, Call, Callee, Code, Match, Term, Var, curried, heads};
