//! Writes the lemmas of a function into its body, each before the call or the result that it is for.

use hashbrown::HashMap;
use unravel_lang::program::*;

use super::claims::{Body, variable};
use super::helper::Helper;
use super::part::{Part, Shown};
use super::paths::{Point, Watched, each_point};
use crate::analysis::hinted::Use;
use crate::analysis::lemmas::{call, step};

impl Helper<'_> {
    /// `shown` are for termination and promises, which Rocq checks too, and `met` for preconditions.
    pub fn annotate(
        &mut self,
        Part { body, ways, .. }: Part,
        shown: &[Shown],
        met: &[Shown],
        watched: Watched,
    ) {
        let Body { id, mut function, .. } = body;
        for (point, claim, lemma) in shown {
            let site = ways.iter().find(|way| way.point == *point).map(|way| way.call.site);
            let uses = self.analysis.hinted.uses.entry((id, site)).or_default();
            uses.push(Use { lemma: *lemma, results: claim.results.clone() });
        }
        let mut at_point = HashMap::<usize, Vec<&Shown>>::new();
        for found in shown.iter().chain(met) {
            self.declare(self.prover.lemmas[found.2].function);
            at_point.entry(found.0).or_default().push(found);
        }
        let result = Local(function.locals.len() as u32);
        function.locals.push("result".into());
        let mut points = 0..;
        each_point(&mut function.body, watched, &mut |_, point, expr| {
            let Some(lemmas) = points.next().and_then(|number| at_point.get(&number)) else {
                return;
            };
            let span = expr.span;
            let old = std::mem::replace(expr, variable(result, span));
            let with_lemmas = |rest: Expr| {
                lemmas.iter().rfold(rest, |rest, (_, claim, lemma)| {
                    let lemma = &self.prover.lemmas[*lemma];
                    let args =
                        || claim.function.params.iter().map(|&it| variable(it, span)).collect();
                    let rest = step(Sugar::Unfold, call(lemma.claim, args(), span), rest);
                    step(Sugar::Use, call(lemma.function, args(), span), rest)
                })
            };
            *expr = match point {
                Point::Call(..) => with_lemmas(old),
                // With a name, the result is one term, whichever way its own matches go.
                Point::Result(_) if matches!(old.kind, ExprKind::Local(_)) => with_lemmas(old),
                Point::Result(_) => {
                    let rest = with_lemmas(variable(result, span));
                    ExprKind::bind(PatternKind::Var(result).at(span), old, rest).at(span)
                }
            };
        });
        function.body.walk_mut(&mut restore_tail_call);
        self.analysis.hinted.annotated.insert(id, function);
    }
}

/// `let r = f x in r` is `f x`, which takes no stack.
fn restore_tail_call(expr: &mut Expr) {
    if let ExprKind::Case(case) = &expr.kind
        && let [Alternative { pattern, body }] = &case.alternatives[..]
        && let (PatternKind::Var(bound), ExprKind::Local(used)) = (&pattern.kind, &body.kind)
        && bound == used
        && let ExprKind::Call(_) = case.scrutinee.kind
    {
        *expr = case.scrutinee.clone();
    }
}
