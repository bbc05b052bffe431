//! Groups a chain of operands and operators by precedence (Dijkstra's shunting yard).

use super::ast::{Expr, ExprKind, Spanned};
use crate::text::Token::{self, *};

/// How tightly an operator binds, and whether it groups to the left.
pub fn precedence(token: Token) -> Option<(u8, bool)> {
    Some(match token {
        Or => (1, false),
        And => (2, false),
        // A chain of comparisons parses, so that resolution can explain what is wrong.
        Equal | Unequal | Less | LessEqual | Greater | GreaterEqual => (3, true),
        Cons | Append => (4, false),
        Plus | Minus => (5, true),
        Times => (6, true),
        _ => return None,
    })
}

#[inline]
pub fn group<'s>(first: Expr<'s>, rest: Vec<(Token<'s>, Expr<'s>)>) -> Expr<'s> {
    if rest.is_empty() { first } else { group_chain(first, rest) }
}

fn group_chain<'s>(mut latest: Expr<'s>, rest: Vec<(Token<'s>, Expr<'s>)>) -> Expr<'s> {
    let join = |right: Expr<'s>, (left, operator): (Expr<'s>, Token<'s>)| Spanned {
        span: left.span.to(right.span),
        kind: ExprKind::Binary(operator, Box::new([left, right])),
    };
    let mut waiting = Vec::new();
    for (operator, operand) in rest {
        let complete = |(_, earlier): &mut (Expr, Token)| match precedence(operator) {
            Some((_, true)) => precedence(*earlier) >= precedence(operator),
            _ => precedence(*earlier) > precedence(operator),
        };
        while let Some(earlier) = waiting.pop_if(complete) {
            latest = join(latest, earlier);
        }
        waiting.push((std::mem::replace(&mut latest, operand), operator));
    }
    waiting.into_iter().rfold(latest, join)
}
