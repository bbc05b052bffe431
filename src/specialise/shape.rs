//! The known part of an argument, cut off at a bounded depth so that there are finitely many.

use unravel_lang::matching::Head;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::Specialiser;
use super::lift::Lifted;
use super::value::Value;

/// How deep functions may nest in each other's arguments, and tuples in tuples.
pub const MAX_NESTING: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Hole,
    Built(Head, Vec<Shape>),
    /// A function, or a lifted lambda, with its first arguments.
    Closure(FunId, Vec<Shape>),
}

pub(super) fn build(head: &Head, fields: Vec<Expr>) -> ExprKind {
    match head {
        Head::Con(id) => ExprKind::Con(*id, fields),
        Head::Nat(number) => ExprKind::Nat(number.clone()),
        Head::Tuple(_) => ExprKind::Tuple(fields),
    }
}

impl Shape {
    pub fn is_hole(&self) -> bool {
        *self == Shape::Hole
    }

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

    pub(super) fn as_value(&self, holes: &mut impl Iterator<Item = Local>, span: Span) -> Value {
        match self {
            Shape::Hole => Value::Var(holes.next().expect("there is a parameter for each hole")),
            Shape::Built(head, fields) => Value::Built(
                head.clone(),
                fields.iter().map(|field| field.as_value(holes, span)).collect(),
            ),
            Shape::Closure(function, args) => Value::Closure(
                *function,
                args.iter().map(|arg| arg.as_value(holes, span)).collect(),
                span,
            ),
        }
    }
}

/// The function's name, then the outermost name in each shape: `map_size`, `step_True`.
pub(super) fn copy_name(
    program: &Program,
    lifted: &Lifted,
    origin: &str,
    shapes: &[Shape],
) -> Name {
    let word = |shape: &Shape| match shape {
        Shape::Hole => None,
        Shape::Built(Head::Con(id), _) => Some(program[*id].name.to_string()),
        Shape::Built(Head::Nat(number), _) => Some(number.to_string()),
        Shape::Built(Head::Tuple(_), _) => Some("parts".to_owned()),
        Shape::Closure(function, _) => Some(program[lifted.owner(*function)].name.to_string()),
    };
    shapes
        .iter()
        .filter_map(word)
        .fold(origin.to_owned(), |name, word| format!("{name}_{word}"))
        .into()
}

impl Specialiser<'_> {
    /// The shape of `value` to `depth` constructors. What fills its holes is added to `holes`.
    pub(super) fn shape_of(
        &self,
        value: &Value,
        depth: usize,
        nesting: usize,
        holes: &mut Vec<Value>,
    ) -> Shape {
        let mut each = |parts: &[Value], depth, nesting| {
            parts.iter().map(|part| self.shape_of(part, depth, nesting, holes)).collect()
        };
        match self.resolve(value) {
            Value::Built(Head::Nat(number), _) if number < depth.into() => {
                Shape::Built(Head::Nat(number), Vec::new())
            }
            Value::Built(head @ Head::Con(_), fields) if depth > 0 => {
                Shape::Built(head, each(&fields, depth - 1, nesting))
            }
            Value::Built(head @ Head::Tuple(_), parts) if depth > 0 && nesting < MAX_NESTING => {
                Shape::Built(head, each(&parts, depth, nesting + 1))
            }
            Value::Closure(function, args, _)
                if nesting < MAX_NESTING && self.is_worth_following(value) =>
            {
                Shape::Closure(function, each(&args, 0, nesting + 1))
            }
            _ => {
                holes.push(value.clone());
                Shape::Hole
            }
        }
    }

    /// Whether the value is a function that may call into the component.
    pub(super) fn is_worth_following(&self, value: &Value) -> bool {
        fn calls_in(this: &Specialiser, function: FunId) -> bool {
            let mut found = this.policy.contains(function);
            if this.lifted.is_lambda(function) {
                this.program[function]
                    .body
                    .each_call(|call| found = found || calls_in(this, call.function));
            }
            found
        }
        fn holds(this: &Specialiser, value: &Value, nesting: usize) -> bool {
            let Value::Closure(function, args, _) = value else { return false };
            calls_in(this, *function)
                || nesting < MAX_NESTING && args.iter().any(|arg| holds(this, arg, nesting + 1))
        }
        self.policy.strategy.follows_functions() && holds(self, value, 0)
    }
}
