//! Gives every name its meaning, and removes the sugar.

mod data;
mod expr;
mod functions;
mod params;
mod pattern;
mod unknown;

pub use expr::Resolver;

use crate::program::Program;
use crate::syntax::ast::Declaration;
use crate::text::{Diagnostic, Span};

/// Adds the declarations to `program`, where they hide what has the same name. A function whose
/// body has an error is left with a body that is well typed, so the others can still be checked.
pub fn declare(
    program: &mut Program,
    pieces: &[Vec<Declaration>],
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let mut errors = Vec::new();
    data::declare(program, pieces.iter().flatten(), &mut errors);
    let bodies = functions::declare(program, pieces.iter().flatten(), &mut errors);
    if errors.is_empty() { Ok(functions::define(program, bodies)) } else { Err(errors) }
}

fn twice(what: &str, name: &str, again: Span, first: Span) -> Diagnostic {
    Diagnostic::new("E021", format!("the {what} `{name}` is declared twice"))
        .at(again, "again here")
        .at(first, "first here")
}
