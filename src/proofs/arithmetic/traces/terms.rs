//! The terms that a trace may follow at each sprout, the likeliest first.

use indexmap::IndexSet;

use super::order::{sides, split};
use super::scope::{Crossing, Scope};
use crate::proofs::arithmetic::logic::{Expressions, Id};
use crate::proofs::arithmetic::steps::Applied;
use crate::proofs::ha::Expr;

/// How many terms a sprout has beyond its variables, and the most `suc`s put on one.
const MOST_EXTRA_TERMS: usize = 48;
const MOST_SUCS: i64 = 16;

/// For each step, its terms. Only a sprout has any.
pub type Terms = Vec<Vec<Id>>;

pub struct Derivation<'a, 's> {
    pub steps: &'a [Applied<'s>],
    pub scopes: Vec<Scope>,
    pub crossings: Vec<Crossing>,
}

impl Derivation<'_, '_> {
    pub fn sprouts(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.steps.len()).filter(|&at| self.scopes[at].sprout == Some(at))
    }

    /// The scope that a crossing leaves, in the variables of its premise.
    pub fn leaving(&self, exprs: &mut Expressions, crossing: &Crossing) -> Scope {
        let split = self.steps[crossing.step].premises[crossing.premise].split;
        self.scopes[crossing.step].substituted(exprs, split.as_slice())
    }

    /// What a crossing may put for the variables of its target.
    pub fn choices(&self, crossing: &Crossing) -> &[Vec<Id>] {
        let premise = &self.steps[crossing.step].premises[crossing.premise];
        premise.link.as_ref().map_or(std::slice::from_ref(&premise.images), |link| &link.choices)
    }

    pub fn variables(&self) -> Terms {
        let mut terms = vec![Vec::new(); self.steps.len()];
        for sprout in self.sprouts() {
            terms[sprout] = self.steps[sprout].claim.variables.clone();
        }
        terms
    }

    /// What the terms of the sprout below have become, and then the variables. With the first, an
    /// inner cycle leaves the progress of an outer trace to the link that goes back out.
    pub fn plain_terms(&self, exprs: &mut Expressions) -> Terms {
        let mut terms = self.variables();
        for crossing in self.crossings.iter().filter(|one| one.target > one.step) {
            let scope = self.leaving(exprs, crossing);
            let inherited: Vec<Id> =
                terms[crossing.source].iter().map(|&term| scope.now(exprs, term)).collect();
            let mut all = self.fitting(exprs, crossing.target, inherited);
            all.truncate(MOST_EXTRA_TERMS);
            all.extend(&terms[crossing.target]);
            terms[crossing.target] = all.into_iter().collect();
        }
        terms
    }

    /// Also the terms that order facts compare, such as a measure `x + y`, and each with `suc`s on
    /// it. A link that puts `suc(y)` for `x` keeps the trace of `suc(y)`, though not that of `y`.
    pub fn all_terms(&self, exprs: &mut Expressions) -> Terms {
        let mut measures = IndexSet::new();
        let mut sucs = 0;
        for crossing in &self.crossings {
            let mut compared = Vec::new();
            for &fact in &self.leaving(exprs, crossing).facts {
                let (low, high) = sides(exprs, fact).expect("a scope holds only facts");
                compared.extend([low, high].map(|side| split(exprs, side)));
            }
            let variables = &self.steps[crossing.target].claim.variables;
            let mut most = compared.iter().map(|&(_, count)| count).max().unwrap_or(0);
            for images in self.choices(crossing) {
                let undone: Vec<(Id, Id)> = images.iter().copied().zip(variables.clone()).collect();
                for &(base, _) in &compared {
                    measures.extend([exprs.substitute(base, &undone), base]);
                }
                most = most.max(images.iter().map(|&image| split(exprs, image).1).sum());
            }
            sucs += most;
        }
        let mut terms = self.plain_terms(exprs);
        for sprout in self.sprouts() {
            let most = self.steps[sprout].claim.variables.len() + MOST_EXTRA_TERMS;
            let mut all = IndexSet::<Id>::from_iter(terms[sprout].iter().copied());
            let mut layer = self.steps[sprout].claim.variables.clone();
            layer.extend(self.fitting(exprs, sprout, measures.iter().copied()));
            for _ in 0..=sucs.min(MOST_SUCS) {
                all.extend(&layer);
                layer = layer.iter().map(|&term| exprs.make(Expr::Suc(term))).collect();
            }
            terms[sprout] = all.into_iter().take(most).collect();
        }
        terms
    }

    /// Those terms whose variables are all free at the sprout.
    fn fitting(
        &self,
        exprs: &mut Expressions,
        sprout: usize,
        terms: impl IntoIterator<Item = Id>,
    ) -> IndexSet<Id> {
        let free = &self.steps[sprout].claim.variables;
        let fits = |term: &Id| exprs.free_variables(*term).iter().all(|x| free.contains(x));
        terms.into_iter().filter(fits).collect()
    }
}
