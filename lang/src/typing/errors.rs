//! What can be wrong with a type, and how it is said.

use super::unify::{BUDGET, Clash, Ty, TypeHead, Unifier};
use crate::program::{Case, Expr, ExprKind, Name, PatternKind, Prim, Program};
use crate::text::{Diagnostic, Span, codes, nearest, plural};

pub struct TypeError {
    pub span: Span,
    pub problem: Problem,
}

pub enum Problem {
    Mismatch {
        found: Ty,
        expected: Ty,
        cause: Option<Cause>,
    },
    Infinite,
    ExtraArgument {
        head: Ty,
        taken: usize,
    },
    /// Values are compared at this variable of a signature, which has no `Eq`.
    NoEquality(u32),
    ComparedFunction(Ty),
    /// This variable of a local signature is the type of something from outside the function.
    NotGeneral(u32),
    OutOfBudget,
}

/// What likely led to a mismatch.
#[derive(PartialEq)]
pub enum Cause {
    Comparison,
    LocalFunction,
}

impl Problem {
    pub fn of(clash: Clash, found: Ty, expected: Ty) -> Problem {
        match clash {
            Clash::Different => Problem::Mismatch { found, expected, cause: None },
            Clash::Infinite => Problem::Infinite,
            Clash::OutOfBudget => Problem::OutOfBudget,
        }
    }
}

impl TypeError {
    pub fn no_equality(span: Span, variable: u32) -> TypeError {
        TypeError { span, problem: Problem::NoEquality(variable) }
    }

    /// Notes whether the error is that an operand of a comparison is not a number.
    pub fn in_operand(mut self, prim: Prim, operands: &[Expr; 2]) -> TypeError {
        if let Problem::Mismatch { cause, .. } = &mut self.problem
            && prim.is_comparison()
            && operands.iter().any(|each| each.span == self.span)
        {
            *cause = Some(Cause::Comparison);
        }
        self
    }

    /// Notes whether the error is in a later use of a function that this `let` binds.
    pub fn in_case(mut self, case: &Case) -> TypeError {
        if let Problem::Mismatch { cause: cause @ None, .. } = &mut self.problem
            && let ExprKind::Lambda(..) = case.scrutinee.kind
            && let PatternKind::Var(bound) = case.alternatives[0].pattern.kind
        {
            let mut uses = 0;
            case.alternatives[0].body.walk(&mut |expr| {
                let ExprKind::Apply(head, args) = &expr.kind else { return };
                if matches!(head.kind, ExprKind::Local(local) if local == bound) {
                    uses += 1;
                    if uses > 1 && args.iter().chain([expr]).any(|it| it.span == self.span) {
                        *cause = Some(Cause::LocalFunction);
                    }
                }
            });
        }
        self
    }

    pub fn explain(self, types: &mut Unifier, program: &Program, rigid: &[Name]) -> Diagnostic {
        const MOST_PARTS_SHOWN: usize = 60;
        let mut variables = rigid.to_vec();
        let mut show = |types: &mut Unifier, ty| {
            let mut parts_left = MOST_PARTS_SHOWN;
            match types.export(ty, &mut variables, &mut parts_left) {
                Some(ty) => format!("`{}`", String::from(program.show_type(&ty, &variables))),
                None => "a very large type".to_owned(),
            }
        };
        match self.problem {
            Problem::Mismatch { found, expected, cause } => {
                let heads = [found, expected].map(|ty| types.view(ty).map(|(head, _)| head));
                let found = show(types, found);
                let expected = show(types, expected);
                let error = Diagnostic::new(
                    codes::TYPE_MISMATCH,
                    format!("expected {expected}, but found {found}"),
                );
                let error = error.at(self.span, format!("this has type {found}"));
                let misspelt = |head: &Option<TypeHead>| {
                    let TypeHead::Rigid(index) = (*head)? else { return None };
                    nearest(rigid.get(index as usize)?, ["Nat", "Bool"])
                };
                match heads {
                    _ if found.contains("Prelude.") || expected.contains("Prelude.") => error
                        .with_note(
                            "the file has its own type of that name, but literals, operators, `if` \
                         and the prelude's functions use the prelude's",
                        ),
                    _ if cause == Some(Cause::LocalFunction) => error
                        .with_note("a local value has one type, which its first use fixes")
                        .with_hint("for more, write its parameters before the `=`"),
                    _ if cause == Some(Cause::Comparison) => error
                        .with_hint("only numbers have an order; other values have `==` and `/=`"),
                    [Some(TypeHead::Arrow), Some(TypeHead::Data(_) | TypeHead::Tuple)] => {
                        error.with_hint("an argument may be missing, or the brackets round a call")
                    }
                    [Some(TypeHead::Rigid(_)), _] | [_, Some(TypeHead::Rigid(_))] => {
                        let error = error.with_note(
                            "a variable in a signature stands for any type that the caller chooses",
                        );
                        match heads.iter().find_map(misspelt) {
                            Some(name) => error.with_hint(format!("did you mean `{name}`?")),
                            None => error,
                        }
                    }
                    _ => error,
                }
            }
            Problem::Infinite => {
                Diagnostic::new(codes::INFINITE_TYPE, "a type would have to contain itself")
                    .at(self.span, "no finite type fits here")
            }
            Problem::ExtraArgument { head, taken } => {
                let ty = show(types, head);
                let takes = plural(taken, "argument");
                let title = match taken {
                    0 => format!("a value of type {ty} is not a function"),
                    _ => format!("a function of type {ty} takes only {takes}"),
                };
                Diagnostic::new(codes::TOO_MANY_ARGUMENTS, title)
                    .at(self.span, "this argument is one too many")
                    .with_hint("brackets or an operator may be missing")
            }
            Problem::NoEquality(variable) => {
                let name = &rigid[variable as usize];
                Diagnostic::new(
                    codes::NOT_COMPARABLE,
                    format!("values of type `{name}` cannot be compared"),
                )
                .at(self.span, "this needs `==` on them")
                .with_hint(format!("start the signature with `Eq {name} =>`"))
            }
            Problem::ComparedFunction(ty) => {
                Diagnostic::new(codes::NOT_COMPARABLE, "functions cannot be compared")
                    .at(self.span, format!("this needs `==` at the type {}", show(types, ty)))
            }
            Problem::NotGeneral(variable) => {
                let name = &rigid[variable as usize];
                Diagnostic::new(
                    codes::TYPE_MISMATCH,
                    format!("this function does not work for every `{name}`"),
                )
                .at(self.span, format!("it needs `{name}` to be the type of something outside it"))
                .with_hint("use the variable of the enclosing signature, or leave this one out")
            }
            Problem::OutOfBudget => Diagnostic::new(
                codes::TYPES_TOO_LARGE,
                format!("the type checking limit of {BUDGET} steps was reached"),
            )
            .at(self.span, "the types here grow too large")
            .with_hint("move a part into a definition of its own, with a signature"),
        }
    }
}
