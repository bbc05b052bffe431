//! Makes one expression of clauses or alternatives whose guards can fail.
//!
//! A row whose guards fail goes on with the rows below it, and so does a value that its pattern does
//! not match. Those rows are written once, as a lambda that both call:
//!
//! ```text
//! f (x :: xs) | x > 0 = a          let next = \_ -> case list of _ -> b in
//! f _                 = b          case list of
//!                                    x :: xs -> if x > 0 then a else next ()
//!                                    _       -> next ()
//! ```
//!
//! Most often no lambda is needed: the next row has the same pattern, and simply goes in the `else`.

use hashbrown::HashMap;

use super::expr::with_lets;
use super::guards::{Guarded, all_may_fail};
use super::resolver::{Resolver, placeholder};
use super::scope::Meaning;
use crate::program::*;
use crate::syntax::ast;
use crate::text::Span;

pub struct Row {
    pub pattern: Pattern,
    pub rhs: Guarded,
}

/// Whether two patterns differ only in their variables.
fn same_shape(a: &Pattern, b: &Pattern) -> bool {
    use PatternKind::*;
    let each = |xs: &[Pattern], ys: &[Pattern]| {
        xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| same_shape(x, y))
    };
    match (&a.kind, &b.kind) {
        (Any | Var(_), Any | Var(_)) => true,
        (As(_, x), As(_, y)) => same_shape(x, y),
        (Nat(x), Nat(y)) => x == y,
        (Con(f, xs), Con(g, ys)) => f == g && each(xs, ys),
        (Tuple(xs), Tuple(ys)) => each(xs, ys),
        _ => false,
    }
}

/// Makes `kept` bind all that a pattern of the same shape does, and notes what is renamed by that.
fn absorb(kept: &mut Pattern, other: Pattern, renamed: &mut HashMap<Local, Local>) {
    use PatternKind::*;
    match (&mut kept.kind, other.kind) {
        (Any, Var(new)) => kept.kind = Var(new),
        (Var(old), Var(new)) => _ = renamed.insert(new, *old),
        (As(old, x), As(new, y)) => {
            renamed.insert(new, *old);
            absorb(x, *y, renamed);
        }
        (Con(_, xs), Con(_, ys)) | (Tuple(xs), Tuple(ys)) => {
            for (x, y) in xs.iter_mut().zip(ys) {
                absorb(x, y, renamed);
            }
        }
        _ => {}
    }
}

/// The pattern with no variables, and as one that the user did not write.
fn outline(pattern: &Pattern) -> Pattern {
    let each = |parts: &[Pattern]| parts.iter().map(outline).collect();
    let kind = match &pattern.kind {
        PatternKind::Any | PatternKind::Var(_) => PatternKind::Any,
        PatternKind::As(_, inner) => return outline(inner),
        PatternKind::Nat(number) => PatternKind::Nat(number.clone()),
        PatternKind::Con(id, fields) => PatternKind::Con(*id, each(fields)),
        PatternKind::Tuple(parts) => PatternKind::Tuple(each(parts)),
    };
    Pattern { kind, ..Pattern::otherwise() }
}

fn jump(lambda: Local, span: Span) -> Expr {
    let unit = ExprKind::Tuple(Vec::new()).at(span);
    ExprKind::Apply(Box::new(ExprKind::Local(lambda).at(span)), vec![unit]).at(span)
}

/// A match on rows that cannot fail.
fn case(sugar: Sugar, scrutinee: Expr, rows: Vec<Row>, span: Span) -> Expr {
    let alternative =
        |Row { pattern, rhs }| Alternative { pattern, body: rhs.or_else(|| placeholder(span)) };
    let mut alternatives: Vec<Alternative> = rows.into_iter().map(alternative).collect();
    let any = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Any);
    let tests_nothing = match (&alternatives[..], &scrutinee.kind) {
        (
            [Alternative { pattern: Pattern { kind: PatternKind::Tuple(parts), .. }, .. }],
            ExprKind::Tuple(_),
        ) => parts.iter().all(any),
        ([only], _) => any(&only.pattern),
        _ => false,
    };
    if sugar == Sugar::Clauses && tests_nothing {
        return alternatives.remove(0).body;
    }
    ExprKind::case(sugar, scrutinee, alternatives).at(span)
}

impl<'s> Resolver<'_, 's> {
    /// Adds a row. The variables of its pattern are those in scope from `outer` on.
    pub(super) fn add_row(
        &mut self,
        rows: &mut Vec<Row>,
        pattern: Pattern,
        outer: usize,
        rhs: &ast::Rhs<'s>,
    ) {
        match rows.last_mut() {
            Some(last) if last.rhs.can_fail() && same_shape(&last.pattern, &pattern) => {
                let mut renamed = HashMap::new();
                absorb(&mut last.pattern, pattern, &mut renamed);
                for variable in self.variables.since(outer) {
                    if let Meaning::Local(local) = &mut variable.meaning {
                        *local = renamed.get(local).copied().unwrap_or(*local);
                    }
                }
                last.rhs.then(self.rhs(rhs));
            }
            _ => rows.push(Row { pattern, rhs: self.rhs(rhs) }),
        }
    }

    pub(super) fn match_rows(
        &mut self,
        sugar: Sugar,
        mut scrutinee: Expr,
        mut rows: Vec<Row>,
        span: Span,
    ) -> Expr {
        let Some(last_to_fail) = rows.iter().rposition(|row| row.rhs.can_fail()) else {
            return case(sugar, scrutinee, rows, span);
        };
        // Each match looks at the scrutinee again, but it is computed only once.
        let mut lets = Vec::new();
        match &mut scrutinee.kind {
            ExprKind::Tuple(parts) => {
                for it in parts.iter_mut() {
                    self.share(it, "x", &mut lets);
                }
            }
            _ => self.share(&mut scrutinee, "x", &mut lets),
        }
        let mut below = rows.split_off(last_to_fail + 1);
        let last = self.fresh("next");
        // The last match must cover every value by itself. Unless it plainly does, the certain rows
        // from above move down into it, and leave a jump in their place.
        if !below.iter().any(|row| row.pattern.is_irrefutable()) {
            let moved = rows.iter_mut().filter(|row| !row.rhs.can_fail()).map(|row| {
                let pattern = outline(&row.pattern);
                std::mem::replace(row, Row { pattern, rhs: Guarded::plain(jump(last, span)) })
            });
            below = moved.chain(below).collect();
        }
        if below.is_empty() {
            self.errors.push(all_may_fail(rows[last_to_fail].pattern.span));
            return placeholder(span);
        }
        let mut rest = case(sugar, scrutinee.clone(), below, span);
        let mut next = last;
        while let Some(mut failing) = rows.pop() {
            let start = rows.iter().rposition(|row| row.rhs.can_fail()).map_or(0, |at| at + 1);
            let mut segment = rows.split_off(start);
            let is_total = failing.pattern.is_irrefutable();
            let lambda = ExprKind::Lambda(vec![self.fresh("unit")], Box::new(rest));
            lets.push((next, lambda.at(span)));
            failing.rhs.then(Guarded::plain(jump(next, span)));
            segment.push(failing);
            if !is_total {
                segment.push(Row {
                    pattern: Pattern::otherwise(),
                    rhs: Guarded::plain(jump(next, span)),
                });
            }
            rest = case(sugar, scrutinee.clone(), segment, span);
            next = self.fresh("next");
        }
        with_lets(lets, rest)
    }
}
