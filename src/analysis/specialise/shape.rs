//! A shape as an expression, and as a value.

use unravel_lang::matching::Head;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::value::PartialValue;
use crate::analysis::record::Shape;

pub(super) fn build(head: &Head, fields: Vec<Expr>) -> ExprKind {
    match head {
        Head::Con(id) => ExprKind::Con(*id, fields),
        Head::Nat(number) => ExprKind::Nat(number.clone()),
        Head::Tuple(_) => ExprKind::Tuple(fields),
    }
}

impl Shape {
    /// The shape as an expression, with a new variable in `locals` for each hole.
    pub(super) fn as_expr(&self, program: &Program, name: &str, locals: &mut Vec<Name>) -> Expr {
        let kind = match self {
            Shape::Hole => {
                locals.push(name.into());
                ExprKind::Local(Local(locals.len() as u32 - 1))
            }
            Shape::Built(head, fields) => {
                let name = |position| {
                    if fields.len() == 1 {
                        name.to_owned()
                    } else {
                        format!("{name}{}", position + 1)
                    }
                };
                build(
                    head,
                    fields
                        .iter()
                        .enumerate()
                        .map(|(position, field)| field.as_expr(program, &name(position), locals))
                        .collect(),
                )
            }
            Shape::Closure(function, args) => {
                let args = args.iter().enumerate().map(|(position, arg)| {
                    arg.as_expr(program, program[*function].param_name(position), locals)
                });
                ExprKind::Call(Call { function: *function, site: 0, args: args.collect() })
            }
        };
        kind.at(Span::default())
    }

    pub(super) fn as_value(
        &self,
        holes: &mut impl Iterator<Item = Local>,
        span: Span,
    ) -> PartialValue {
        match self {
            Shape::Hole => {
                PartialValue::Var(holes.next().expect("there is a parameter for each hole"))
            }
            Shape::Built(head, fields) => PartialValue::Built(
                head.clone(),
                fields.iter().map(|field| field.as_value(holes, span)).collect(),
            ),
            Shape::Closure(function, args) => PartialValue::Closure(
                *function,
                args.iter().map(|arg| arg.as_value(holes, span)).collect(),
                span,
            ),
        }
    }
}
