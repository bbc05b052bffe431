//! Resolves guards, and decides where each value of a `where` runs.
//!
//! A value runs just before the first guard or body that needs it. In
//!
//! ```text
//! f n | n == 0    = 0
//!     | big       = half
//!     | otherwise = half + 1
//!   where { big = n > 9; half = f (div n 2) }
//! ```
//!
//! `big` is bound before the second guard, and `half` in each of the last two bodies. A value that is
//! needed in several places is copied if it is small. If not it becomes a lambda, which each of them
//! calls, so the result stays in proportion to the source.

use hashbrown::HashSet;

use super::bindings::{Block, LocalValue};
use super::resolver::{Resolver, placeholder};
use crate::program::*;
use crate::syntax::ast;
use crate::text::{Diagnostic, Span, codes};

/// A value of at most this many nodes is copied.
const SMALL: usize = 16;

enum GuardStep {
    Bind(Pattern, Expr),
    /// A test, and the result if it holds.
    Guard(Expr, Expr),
}

/// What follows some patterns: steps to go through, and then a result.
pub struct Guarded {
    steps: Vec<GuardStep>,
    /// With none, all the guards can fail.
    last: Option<Expr>,
}

impl Guarded {
    pub fn plain(expr: Expr) -> Guarded {
        Guarded { steps: Vec::new(), last: Some(expr) }
    }

    pub fn can_fail(&self) -> bool {
        self.last.is_none()
    }

    /// Goes on with `next` where the guards fail.
    pub fn then(&mut self, mut next: Guarded) {
        self.steps.append(&mut next.steps);
        self.last = next.last;
    }

    /// The expression, which ends in `failure` if the guards can fail.
    pub fn or_else(self, failure: impl FnOnce() -> Expr) -> Expr {
        let mut rest = self.last.unwrap_or_else(failure);
        for step in self.steps.into_iter().rev() {
            rest = match step {
                GuardStep::Bind(pattern, value) => {
                    let span = rest.span;
                    ExprKind::bind(pattern, value, rest).at(span)
                }
                GuardStep::Guard(test, result) => {
                    let span = test.span.to(result.span);
                    ExprKind::conditional(test, result, rest).at(span)
                }
            };
        }
        rest
    }
}

pub fn all_may_fail(span: Span) -> Diagnostic {
    Diagnostic::new(codes::MISSING_CASE, "all these guards may fail")
        .at(span, "nothing follows if they do")
        .with_hint("only a last guard `otherwise` or `True` counts as certain")
}

/// A branch, with the values to bind before its test and before its body.
struct Branch {
    before_test: Vec<usize>,
    test: Option<Expr>,
    before_body: Vec<usize>,
    body: Expr,
}

impl<'s> Resolver<'_, 's> {
    pub(super) fn conjunction<'e>(&mut self, tests: impl Iterator<Item = &'e ast::Expr<'s>>) -> Expr
    where
        's: 'e,
    {
        let tests: Vec<Expr> = tests.map(|test| self.expr(test)).collect();
        let both = |rest: Expr, test: Expr| {
            let span = test.span.to(rest.span);
            ExprKind::conditional(test, rest, ExprKind::truth(false).at(span)).at(span)
        };
        tests.into_iter().rev().reduce(both).expect("the grammar asks for a test")
    }

    /// What follows the pattern of a local value, where there is no next clause to go on with.
    pub(super) fn total_rhs(&mut self, rhs: &ast::Rhs<'s>, span: Span) -> Expr {
        self.rhs(rhs).or_else(|| {
            self.errors.push(all_may_fail(span));
            placeholder(span)
        })
    }

    pub(super) fn rhs(&mut self, rhs: &ast::Rhs<'s>) -> Guarded {
        let (written, bindings) = match rhs {
            ast::Rhs::Plain(expr) => return Guarded::plain(self.expr(expr)),
            ast::Rhs::Guarded(written, bindings) => (written, bindings),
        };
        let outer = self.variables.count();
        let block = self.open_block(bindings);
        let branches = self.branches(written, &block);
        self.close_block(outer);
        match branches {
            Some(branches) => self.place_values(branches, block),
            None => Guarded::plain(placeholder(written[0].body.span)),
        }
    }

    /// Gives nothing past the limit on guards and values.
    fn branches(&mut self, written: &[ast::Branch<'s>], block: &Block) -> Option<Vec<Branch>> {
        let mut branches = Vec::with_capacity(written.len());
        // What a guard needs stays bound for all that follows it.
        let mut bound = HashSet::new();
        for ast::Branch { tests, body } in written {
            if !self.has_room_for(tests.len(), body.span) {
                return None;
            }
            let test = (!tests.is_empty()).then(|| self.conjunction(tests.iter()));
            let (before_test, passed) = block.needed(&self.take_mentions(), &bound, true);
            bound.extend(passed);
            let body = self.expr(body);
            let (before_body, _) = block.needed(&self.take_mentions(), &bound, true);
            if !self.has_room_for(before_test.len() + before_body.len(), body.span) {
                return None;
            }
            branches.push(Branch { before_test, test, before_body, body });
        }
        let last = &mut branches[written.len() - 1].test;
        last.take_if(|test| matches!(&test.kind, ExprKind::Con(ConId::TRUE, _)));
        Some(branches)
    }

    fn place_values(&mut self, branches: Vec<Branch>, mut block: Block) -> Guarded {
        let mut places = vec![0; block.values.len()];
        for &value in branches.iter().flat_map(|it| it.before_test.iter().chain(&it.before_body)) {
            places[value] += 1;
        }
        let mut guarded = Guarded { steps: Vec::new(), last: None };
        for (at, &count) in places.iter().enumerate() {
            if count > 1 && !is_small(&block.values[at].expr) {
                guarded.steps.push(self.delay(&mut block, at));
            }
        }
        for (value, _) in block.values.iter_mut().zip(&places).filter(|(_, count)| **count == 0) {
            let span = value.expr.span;
            let expr = std::mem::replace(&mut value.expr, placeholder(span));
            self.unused
                .push(ExprKind::bind(value.pattern.clone(), expr, placeholder(span)).at(span));
        }
        let mut bind = |this: &mut Self, at: usize| {
            let LocalValue { pattern, expr, .. } = &mut block.values[at];
            places[at] -= 1;
            let value = match places[at] {
                0 => std::mem::replace(expr, placeholder(expr.span)),
                _ => this.copy(expr),
            };
            GuardStep::Bind(pattern.clone(), value)
        };
        for Branch { before_test, test, before_body, body } in branches {
            guarded.steps.extend(before_test.into_iter().map(|at| bind(self, at)));
            let steps = before_body.into_iter().map(|at| bind(self, at)).collect();
            let result = Guarded { steps, last: None }.or_else(|| body);
            match test {
                Some(test) => guarded.steps.push(GuardStep::Guard(test, result)),
                None => guarded.last = Some(result),
            }
        }
        guarded
    }

    /// Makes a value a call of a lambda, and gives the step that binds that. The lambda is made
    /// before any value of the block has run, so those that it needs are its parameters.
    fn delay(&mut self, block: &mut Block, at: usize) -> GuardStep {
        let span = block.values[at].expr.span;
        let mut params = Vec::new();
        for needed in block.needed(&block.values[at].mentions, &HashSet::new(), false).0 {
            block.values[needed].pattern.each_local(&mut |local| params.push(local));
        }
        let mut args: Vec<Expr> = params.iter().map(|&it| ExprKind::Local(it).at(span)).collect();
        if params.is_empty() {
            params.push(self.fresh("unit"));
            args.push(ExprKind::Tuple(Vec::new()).at(span));
        }
        let lambda = match block.values[at].pattern.kind {
            PatternKind::Var(local) => self.fresh(format!("find_{}", self.name_of(local))),
            _ => self.fresh("find"),
        };
        let call = ExprKind::Apply(Box::new(ExprKind::Local(lambda).at(span)), args).at(span);
        let value = std::mem::replace(&mut block.values[at].expr, call);
        GuardStep::Bind(
            PatternKind::Var(lambda).at(span),
            ExprKind::Lambda(params, Box::new(value)).at(span),
        )
    }

    /// A copy for another branch. It has the same variables, and calls of its own.
    fn copy(&mut self, expr: &Expr) -> Expr {
        let mut copy = expr.clone();
        copy.number_sites(&mut self.sites);
        copy
    }
}

/// It looks at no more nodes than it must, since values nest.
fn is_small(expr: &Expr) -> bool {
    let mut pending = vec![expr];
    for _ in 0..SMALL {
        let Some(next) = pending.pop() else { break };
        next.each_child(|child| pending.push(child));
    }
    pending.is_empty()
}
