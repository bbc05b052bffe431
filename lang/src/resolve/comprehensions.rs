//! Writes a list comprehension with the prelude's `map`, `filter` and `concatMap`.
//!
//! `[e | p <- xs, rest]` is `concatMap (\p -> [e | rest]) xs`, and `[e | test, rest]` is
//! `if test then [e | rest] else []`. A `map` or a `filter` is used where it says the same, since
//! more is known of their results: a quicksort ends because a filtered list is no larger.

use super::resolver::{Resolver, placeholder};
use crate::program::*;
use crate::syntax::ast::{self, Qualifier};
use crate::text::Span;

fn always_matches(pattern: &ast::Pattern) -> bool {
    match &pattern.kind {
        ast::PatternKind::Any | ast::PatternKind::Var(_) => true,
        ast::PatternKind::As(_, inner) => always_matches(inner),
        ast::PatternKind::Tuple(parts) => parts.iter().all(always_matches),
        _ => false,
    }
}

/// Whether the expression only builds again what the pattern matched.
fn rebuilds(expr: &ast::Expr, pattern: &ast::Pattern) -> bool {
    match (&expr.kind, &pattern.kind) {
        (ast::ExprKind::Var(used), ast::PatternKind::Var(bound)) => used == bound,
        (ast::ExprKind::Var(used), ast::PatternKind::As(bound, _)) => *used == bound.text,
        (ast::ExprKind::Tuple(parts), ast::PatternKind::Tuple(patterns)) => {
            parts.len() == patterns.len() && parts.iter().zip(patterns).all(|(e, p)| rebuilds(e, p))
        }
        _ => false,
    }
}

impl<'s> Resolver<'_, 's> {
    pub(super) fn comprehension(
        &mut self,
        each: &ast::Expr<'s>,
        qualifiers: &[Qualifier<'s>],
        span: Span,
    ) -> ExprKind {
        // A generator is several levels: a call, a lambda and perhaps a match.
        if self.has_room_for(3 * qualifiers.len(), span) {
            self.qualified(each, qualifiers, span).kind
        } else {
            placeholder(span).kind
        }
    }

    fn qualified(
        &mut self,
        each: &ast::Expr<'s>,
        qualifiers: &[Qualifier<'s>],
        span: Span,
    ) -> Expr {
        let nothing = || ExprKind::Con(ConId::NIL, Vec::new()).at(span);
        let (pattern, list, rest) = match qualifiers {
            [] => return ExprKind::List(vec![self.expr(each)]).at(span),
            [Qualifier::Test(test), rest @ ..] => {
                let test = self.expr(test);
                return ExprKind::conditional(test, self.qualified(each, rest, span), nothing())
                    .at(span);
            }
            [Qualifier::Generator(pattern, list), rest @ ..] => (pattern, self.expr(list), rest),
        };
        let params = std::slice::from_ref(pattern);
        let only_tests = rest.iter().all(|qualifier| matches!(qualifier, Qualifier::Test(_)));
        let (traversal, function) = if !always_matches(pattern) {
            let element = self.fresh("x");
            let outer = self.open_pattern();
            let pattern = self.pattern(pattern, 0);
            let kept = Alternative { pattern, body: self.qualified(each, rest, span) };
            self.close(outer);
            let skipped = Alternative { pattern: Pattern::otherwise(), body: nothing() };
            let scrutinee = ExprKind::Local(element).at(list.span);
            let body = ExprKind::case(Sugar::Case, scrutinee, vec![kept, skipped]).at(span);
            (FunId::CONCAT_MAP, ExprKind::Lambda(vec![element], Box::new(body)))
        } else if rest.is_empty() {
            (FunId::MAP, self.lambda(params, |this| this.expr(each)))
        } else if only_tests && rebuilds(each, pattern) {
            let tests = rest.iter().filter_map(|qualifier| match qualifier {
                Qualifier::Test(test) => Some(test),
                Qualifier::Generator(..) => None,
            });
            (FunId::FILTER, self.lambda(params, |this| this.conjunction(tests)))
        } else {
            (FunId::CONCAT_MAP, self.lambda(params, |this| this.qualified(each, rest, span)))
        };
        self.call(traversal, vec![function.at(span), list]).at(span)
    }
}
