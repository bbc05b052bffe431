//! Finds the callees whose results can bear on a recursive call, so that no other's bounds are inferred.
//!
//! In `sort (x :: xs) = sort (filter (< x) xs) ++ [x]`, the result of `filter` is an argument of a recursive
//! call. Those of `++` and of `sort` itself are neither passed to one, nor tested on the way to one.

use indexmap::IndexSet;
use unravel_lang::program::{Expr, ExprKind, FunId, Program};

/// `group` must be sorted.
pub fn relevant_callees(program: &Program, group: &[FunId]) -> IndexSet<FunId> {
    let mut slice = Slice { group, is_relevant: Vec::new(), callees: IndexSet::new() };
    for &id in group {
        slice.is_relevant = vec![false; program[id].locals.len()];
        slice.visit(&program[id].body, false);
    }
    slice.callees
}

struct Slice<'s> {
    group: &'s [FunId],
    /// For each variable. A body is read backwards, so its uses are all seen before its binding.
    is_relevant: Vec<bool>,
    callees: IndexSet<FunId>,
}

impl Slice<'_> {
    /// Says whether the expression has a recursive call.
    fn visit(&mut self, expr: &Expr, mut is_relevant: bool) -> bool {
        let mut has_call = false;
        match &expr.kind {
            ExprKind::Local(local) => self.is_relevant[local.index()] |= is_relevant,
            ExprKind::Case(case) => {
                let mut is_used = false;
                for alternative in &case.alternatives {
                    has_call |= self.visit(&alternative.body, is_relevant);
                    alternative
                        .pattern
                        .each_local(&mut |it| is_used |= self.is_relevant[it.index()]);
                }
                let is_tested = has_call && case.alternatives.len() > 1;
                return self.visit(&case.scrutinee, is_used || is_tested) || has_call;
            }
            ExprKind::Call(call) => {
                if is_relevant {
                    self.callees.insert(call.function);
                }
                has_call = self.group.binary_search(&call.function).is_ok();
                is_relevant |= has_call;
            }
            _ => {}
        }
        expr.each_child(|child| has_call |= self.visit(child, is_relevant));
        has_call
    }
}
