//! Resolves patterns, and brings their variables into scope.

use num_bigint::BigUint;

use super::resolver::Resolver;
use crate::program::{ConId, Expr, Local, Name, Pattern, PatternKind};
use crate::syntax::{MAX_DEPTH, ast};
use crate::text::{Diagnostic, Span, codes, plural};

impl<'s> Resolver<'_, 's> {
    /// The patterns of a clause, as one for a match on `params`.
    pub(super) fn clause_pattern(&mut self, clause: &ast::Clause<'s>, params: &[Local]) -> Pattern {
        let span =
            clause.name.span.to(clause.patterns.last().map_or(clause.name.span, |last| last.span));
        let mut columns =
            clause.patterns.iter().zip(params).map(|(each, &param)| self.column(each, param));
        let only = if params.len() == 1 { columns.next() } else { None };
        only.unwrap_or_else(|| PatternKind::Tuple(columns.collect()).at(span))
    }

    pub(super) fn hint(&mut self, hint: &ast::Hint<'s>, params: &[Local]) -> Vec<Expr> {
        let outer = self.open_pattern();
        let named = hint.params.len() == params.len()
            && (hint.params.iter().zip(params)).all(|(pattern, &param)| {
                matches!(self.column(pattern, param).kind, PatternKind::Any)
            });
        let parts = if named {
            hint.parts.iter().map(|part| self.expr(part)).collect()
        } else {
            let title = format!(
                "a {} `{}` must name its {}",
                hint.kind.of(),
                hint.name.text,
                plural(params.len(), "parameter")
            );
            self.errors.push(
                Diagnostic::new(codes::HINT_PARAMETERS, title)
                    .at(hint.name.span, "one variable or `_` for each must follow"),
            );
            Vec::new()
        };
        self.close(outer);
        parts
    }

    /// A pattern for `param`, whose names for the whole become names of `param` itself.
    pub(super) fn column(&mut self, pattern: &ast::Pattern<'s>, param: Local) -> Pattern {
        match &pattern.kind {
            ast::PatternKind::Var(name) => {
                self.bind(name, pattern.span, param);
                PatternKind::Any.at(pattern.span)
            }
            ast::PatternKind::As(name, inner) => {
                self.bind(name.text, name.span, param);
                self.column(inner, param)
            }
            _ => self.pattern(pattern, 0),
        }
    }

    pub(super) fn pattern(&mut self, pattern: &ast::Pattern<'s>, depth: usize) -> Pattern {
        let span = pattern.span;
        let kind = match &pattern.kind {
            ast::PatternKind::Any => PatternKind::Any,
            ast::PatternKind::Var(name) => PatternKind::Var(self.variable(name, span)),
            ast::PatternKind::As(name, inner) => {
                let local = self.variable(name.text, name.span);
                PatternKind::As(local, Box::new(self.pattern(inner, depth + 1)))
            }
            ast::PatternKind::Number(digits) => PatternKind::Nat(self.number(digits, span)),
            ast::PatternKind::Tuple(parts) => PatternKind::Tuple(self.patterns(parts, depth + 1)),
            ast::PatternKind::Cons(parts) => {
                PatternKind::Con(ConId::CONS, self.patterns(&**parts, depth + 1))
            }
            ast::PatternKind::List(elements) if depth + elements.len() > MAX_DEPTH => {
                let title = format!("the nesting limit of {MAX_DEPTH} was reached");
                self.errors.push(
                    Diagnostic::new(codes::NESTING_TOO_DEEP, title)
                        .at(span, "each element of a list pattern nests"),
                );
                PatternKind::Any
            }
            ast::PatternKind::List(elements) => {
                let elements = self.patterns(elements, depth + elements.len());
                let cons = |rest: PatternKind, head| {
                    PatternKind::Con(ConId::CONS, vec![head, rest.at(span)])
                };
                elements.into_iter().rfold(PatternKind::Con(ConId::NIL, Vec::new()), cons)
            }
            ast::PatternKind::Con(name, fields) => {
                let fields = self.patterns(fields, depth + 1);
                self.constructor_pattern(*name, fields, span)
            }
        };
        kind.at(span)
    }

    fn patterns(&mut self, patterns: &[ast::Pattern<'s>], depth: usize) -> Vec<Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern, depth)).collect()
    }

    fn constructor_pattern(
        &mut self,
        name: ast::Word,
        fields: Vec<Pattern>,
        span: Span,
    ) -> PatternKind {
        let Some(id) = self.constructor(name.text, name.span) else { return PatternKind::Any };
        let wanted = self.program[id].fields.len();
        if fields.len() != wanted {
            let title = format!("the constructor `{}` has {}", name.text, plural(wanted, "field"));
            self.errors.push(
                Diagnostic::new(codes::WRONG_ARITY, title)
                    .at(span, format!("this pattern has {}", fields.len())),
            );
        }
        if id == ConId::ZERO {
            PatternKind::Nat(BigUint::ZERO)
        } else {
            PatternKind::Con(id, fields)
        }
    }

    fn variable(&mut self, name: &'s str, span: Span) -> Local {
        let local = self.fresh(Name::new(name));
        self.bind(name, span, local);
        local
    }
}
