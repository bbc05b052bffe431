//! Groups a chain of operands and operators by precedence (Dijkstra's shunting yard).

use super::ast::{Expr, ExprKind, Operator, Spanned};
use crate::text::Token::{self, *};

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

/// How tightly an operator binds, and to which side it groups.
#[derive(Clone, Copy, PartialEq)]
pub struct Fixity(u8, Side);

impl Fixity {
    /// Whether this operator, standing to the `side` of `other`, gets the operand between them.
    pub fn wins(self, side: Side, other: Fixity) -> bool {
        self.0 > other.0 || self.0 == other.0 && other.1 == side
    }
}

/// The fixity of an operator that is a symbol.
pub fn of_symbol(token: Token) -> Option<Fixity> {
    Some(match token {
        Dollar => Fixity(0, Side::Right),
        Symbol("==>") => Fixity(1, Side::Right),
        Or => Fixity(2, Side::Right),
        And => Fixity(3, Side::Right),
        // A chain of comparisons parses, so that resolution can explain what is wrong.
        Equal | Unequal | Less | LessEqual | Greater | GreaterEqual => Fixity(4, Side::Left),
        Cons | Append => Fixity(5, Side::Right),
        Plus | Minus => Fixity(6, Side::Left),
        Times => Fixity(7, Side::Left),
        Dot => Fixity(8, Side::Right),
        _ => return None,
    })
}

/// The fixity of a symbol, or of a name between backticks.
pub fn fixity(token: Token) -> Fixity {
    let like = match token {
        Lower("div" | "mod") => Times,
        Lower("elem" | "notElem") => Equal,
        _ => token,
    };
    of_symbol(like).unwrap_or(Fixity(8, Side::Left))
}

#[inline]
pub fn group<'s>(first: Expr<'s>, rest: Vec<(Operator<'s>, Expr<'s>)>) -> Expr<'s> {
    if rest.is_empty() { first } else { group_chain(first, rest) }
}

fn group_chain<'s>(mut latest: Expr<'s>, rest: Vec<(Operator<'s>, Expr<'s>)>) -> Expr<'s> {
    let join = |right: Expr<'s>, (left, operator): (Expr<'s>, Operator<'s>)| Spanned {
        span: left.span.to(right.span),
        kind: ExprKind::Binary(Box::new((left, operator, right))),
    };
    let mut waiting = Vec::new();
    for (operator, operand) in rest {
        let complete = |(_, earlier): &mut (Expr, Operator)| {
            fixity(earlier.kind).wins(Side::Left, fixity(operator.kind))
        };
        while let Some(earlier) = waiting.pop_if(complete) {
            latest = join(latest, earlier);
        }
        waiting.push((std::mem::replace(&mut latest, operand), operator));
    }
    waiting.into_iter().rfold(latest, join)
}
