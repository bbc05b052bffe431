//! The types of variables, which are only written out when an editor asks for one.

use super::check::Checker;
use crate::program::{ExprKind, Program};
use crate::resolve::Definition;
use crate::text::Span;

/// A type with more parts than this is too large to read.
const MOST_PARTS: usize = 1_000;

impl Checker {
    /// The type of the variable that is used at a place that `is_use`, in the definition that was
    /// checked last.
    pub(crate) fn variable_type(
        &mut self,
        program: &Program,
        definition: &Definition,
        is_use: impl Fn(Span) -> bool,
    ) -> Option<String> {
        let mut found = None;
        for body in definition.functions.iter().map(|it| &it.body).chain([&definition.own]) {
            body.expr.walk(&mut |expr| match expr.kind {
                ExprKind::Local(local) if is_use(expr.span) => {
                    found = found.or(self.locals[local.index()])
                }
                _ => {}
            });
        }
        let mut variables = definition.type_variables.clone();
        let mut parts_left = MOST_PARTS;
        let ty = self.types.export(found?, &mut variables, &mut parts_left)?;
        Some(program.show_type(&ty, &variables).into())
    }
}
