//! Gives an intermediate its measure: the largest measure among the calls that it makes.
//!
//! Take `perms xs = concatMap (\(y, ys) -> … perms ys …) (picks xs)`. The copy of `concatMap` that calls
//! `perms` gets
//!
//! ```text
//! largest []                = 0
//! largest ((_, ys) :: rest) = max (length ys + 1) (largest rest)
//! ```
//!
//! That none of its own calls goes up is then plain. What remains is a fact about the elements of
//! `picks xs`, and it has become a bound on one number: `largest (picks xs) < length xs + 1`.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::*;

use super::candidates::arithmetic;
use super::claims::{Body, applied, variable};
use super::helper::Helper;
use super::paths::{Watched, mentions};
use crate::analysis::calls::{Applied, Subject};
use crate::analysis::lemmas::{Role, renumbered};
use crate::size_change::terminates;

const TEST_BUDGET: u64 = 100_000;

struct LargestMeasure<'d> {
    measures: &'d HashMap<FunId, Applied>,
    /// The calls that count.
    sites: &'d [u32],
    watched: Watched<'d>,
    locals: Vec<Name>,
    /// The results of recursive calls, and what is made of them. A measure cannot know those.
    lost: HashSet<Local>,
}

fn is_zero(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Nat(number) if number.bits() == 0)
}

impl LargestMeasure<'_> {
    fn is_lost(&self, expr: &Expr) -> bool {
        expr.free_locals().iter().any(|it| self.lost.contains(it))
    }

    fn larger(&mut self, a: Expr, b: Expr) -> Expr {
        if is_zero(&a) || is_zero(&b) {
            return if is_zero(&a) { b } else { a };
        }
        let first = Local(self.locals.len() as u32);
        let span = a.span;
        self.locals.push("first".into());
        let more = arithmetic(Operator::Monus, b, variable(first, span));
        ExprKind::bind(
            PatternKind::Var(first).at(span),
            a,
            arithmetic(Operator::Add, variable(first, span), more),
        )
        .at(span)
    }

    /// Gives nothing if the measure of some call depends on what is lost.
    fn expr(&mut self, expr: &Expr) -> Option<Expr> {
        let mut largest = ExprKind::Nat(0u32.into()).at(expr.span);
        let ExprKind::Case(case) = &expr.kind else { return Some(largest) };
        if !mentions(expr, self.watched) {
            return Some(largest);
        }
        let is_known = !mentions(&case.scrutinee, self.watched) && !self.is_lost(&case.scrutinee);
        let mut calls = Vec::new();
        case.scrutinee
            .each_call(|call| calls.extend(self.sites.contains(&call.site).then_some(call)));
        for call in calls {
            if !matches!(case.scrutinee.kind, ExprKind::Call(_)) {
                return None;
            }
            largest = applied(&self.measures[&call.function], &call.args, None, expr.span);
            if self.is_lost(&largest) {
                return None;
            }
        }
        let mut alternatives = Vec::new();
        for Alternative { pattern, body } in &case.alternatives {
            pattern.each_local(&mut |local| self.lost.extend((!is_known).then_some(local)));
            alternatives.push(Alternative { pattern: pattern.clone(), body: self.expr(body)? });
        }
        let is_used = |it: &Alternative| {
            let free = it.body.free_locals();
            let mut is_used = false;
            it.pattern.each_local(&mut |local| is_used |= free.contains(&local));
            is_used
        };
        let matters = match &alternatives[..] {
            [only] => is_used(only),
            all => all.iter().any(|it| !is_zero(&it.body)),
        };
        Some(if is_known && matters {
            ExprKind::case(case.sugar, case.scrutinee.clone(), alternatives).at(expr.span)
        } else {
            alternatives.into_iter().fold(largest, |so_far, it| self.larger(so_far, it.body))
        })
    }
}

impl Helper<'_> {
    /// `measures` has those of the functions that the calls at `sites` go to, and gets this one's.
    pub fn largest(
        &mut self,
        name: String,
        body: &Body,
        sites: &[u32],
        watched: Watched,
        measures: &mut HashMap<FunId, Applied>,
    ) -> Option<()> {
        let intermediate = &body.function;
        let mut function = Function::declared(
            name.into(),
            intermediate.span,
            intermediate.signature.clone(),
            FunctionKind::Erased,
        );
        let id = self.add(function.clone());
        // It takes only the parameters that it needs, and its own calls may need more of them.
        let mut needed = Vec::new();
        loop {
            let subjects = needed.iter().copied().map(Subject::Param).collect();
            measures.insert(body.id, Applied { function: id, subjects });
            let mut derivation = LargestMeasure {
                measures,
                sites,
                watched,
                locals: intermediate.locals.clone(),
                lost: HashSet::new(),
            };
            function.body = derivation.expr(&intermediate.body)?;
            function.locals = derivation.locals;
            let free = function.body.free_locals();
            let used: Vec<usize> = (0..intermediate.arity())
                .filter(|&at| free.contains(&intermediate.params[at]))
                .collect();
            if used == needed {
                break;
            }
            needed = used;
        }
        let all: Vec<&Type> = intermediate.param_types().collect();
        let (types, variables) =
            renumbered(&needed.iter().map(|&at| all[at].clone()).collect::<Vec<_>>());
        let ty = types.into_iter().rfold(Type::NAT, |rest, ty| Type::arrow(ty, rest));
        function.signature = Signature::new(variables, Vec::new(), ty);
        function.params = needed.iter().map(|&at| intermediate.params[at]).collect();
        function.body.number_sites(&mut 0);
        let is_recursive = mentions(&function.body, &|callee| callee == id);
        self.prover.library.program.functions[id.index()] = function;
        if is_recursive {
            self.prover.library.roles.insert(id, Role::Recursive);
            if !terminates(&self.prover.recursion(&[id]).system, TEST_BUDGET)? {
                return None;
            }
        }
        Some(())
    }
}
