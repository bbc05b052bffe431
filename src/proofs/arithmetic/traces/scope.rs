//! What each step on a cycle knows of the nearest sprout below it.
//!
//! Invariant: all that a scope holds is written in the variables of its own step. It may mention a
//! variable that the sequent no longer has, but never one that the step is about to introduce.

use hashbrown::HashSet;

use super::order::is_fact;
use crate::proofs::arithmetic::logic::{Expressions, Id};
use crate::proofs::arithmetic::steps::{Applied, WIDEST};

#[derive(Clone, Default)]
pub struct Scope {
    /// That sprout, which may be the step itself. A step that is on no cycle has none.
    pub sprout: Option<usize>,
    /// Each variable of the sprout, with the term that it has become.
    pub values: Vec<(Id, Id)>,
    /// The order facts and equations that were hypotheses since the sprout, oldest first.
    pub facts: Vec<Id>,
    /// The variables of the step below that make way for new ones of their names.
    pub renamed: Vec<(Id, Id)>,
}

/// A premise by which a path goes from one sprout's steps to a sprout.
pub struct Crossing {
    pub step: usize,
    pub premise: usize,
    pub source: usize,
    pub target: usize,
}

impl Scope {
    /// A term of the sprout, as it is written here.
    pub fn now(&self, exprs: &mut Expressions, term: Id) -> Id {
        exprs.substitute(term, &self.values)
    }

    pub fn substituted(&self, exprs: &mut Expressions, pairs: &[(Id, Id)]) -> Scope {
        let mut new = self.clone();
        for held in new.values.iter_mut().map(|(_, value)| value).chain(&mut new.facts) {
            *held = exprs.substitute(*held, pairs);
        }
        new
    }

    /// Renames those of its variables that `step` introduces anew.
    fn making_way(&self, exprs: &mut Expressions, step: &Applied) -> Scope {
        let fresh: HashSet<Id> = step.premises.iter().flat_map(|one| one.fresh.clone()).collect();
        let mut renamed = Vec::new();
        if !fresh.is_empty() {
            let held = self.values.iter().map(|&(_, value)| value).chain(self.facts.clone());
            let parts = exprs.reachable(held);
            exprs.spend(parts.len());
            for old in parts.into_iter().filter(|part| fresh.contains(part)) {
                renamed.push((old, exprs.variable_like(old)));
            }
        }
        Scope { renamed: renamed.clone(), ..self.substituted(exprs, &renamed) }
    }
}

/// The scope of each step, and the crossings that lie on cycles.
pub fn scopes(exprs: &mut Expressions, steps: &[Applied]) -> (Vec<Scope>, Vec<Crossing>) {
    // For each step, the lowest sprout of any link above it.
    let mut lowest = vec![usize::MAX; steps.len()];
    let mut is_sprout = vec![false; steps.len()];
    for (at, step) in steps.iter().enumerate().rev() {
        for premise in &step.premises {
            is_sprout[premise.step] |= premise.link.is_some();
            let reached = if premise.link.is_some() { premise.step } else { lowest[premise.step] };
            lowest[at] = lowest[at].min(reached);
        }
    }
    let mut scopes = vec![Scope::default(); steps.len()];
    let mut crossings = Vec::new();
    for (at, step) in steps.iter().enumerate() {
        if is_sprout[at] {
            let values = step.claim.variables.iter().map(|&x| (x, x)).collect();
            scopes[at] = Scope { sprout: Some(at), values, ..Scope::default() };
        }
        let Some(source) = scopes[at].sprout else { continue };
        let facts = &mut scopes[at].facts;
        for &formula in &step.claim.context {
            if facts.len() < WIDEST && is_fact(exprs, formula) && !facts.contains(&formula) {
                facts.push(formula);
            }
        }
        for (position, premise) in step.premises.iter().enumerate() {
            let target = premise.step;
            if premise.link.is_none() && lowest[target] > at {
                continue;
            }
            if is_sprout[target] {
                crossings.push(Crossing { step: at, premise: position, source, target });
            } else {
                let split = scopes[at].substituted(exprs, premise.split.as_slice());
                scopes[target] = split.making_way(exprs, &steps[target]);
            }
        }
    }
    (scopes, crossings)
}
