//! Makes each step a rule of an abstract cyclic system, and proves that rule in HA.
//!
//! A trace object of `C_ind` is a variable, and ours are terms. So the judgment of a step says that
//! its sequent holds wherever its terms `t̄` are within some bounds `z̄`:
//!
//! ```text
//! A(z̄)  :=  ∀x̄ (t̄ ≤ z̄ → remembered facts → Γ → δ)
//! ```
//!
//! Its lemma is `∀z̄ (∀w̄ (z̄ ≳ w̄ → A₁(w̄)) → … → A(z̄))`. Invariant: an edge is in a graph only if that
//! assumption has it, so a trace that is not real would leave the checker an order fact with no proof.

use super::graphs::{Edge, Traces};
use super::order::at_most;
use crate::proofs::arithmetic::logic::{Deduction, Expressions, Id, Order, Proved};
use crate::proofs::arithmetic::steps::{Applied, Derived};
use crate::proofs::ha::Expr;

pub struct Judgment {
    /// `z̄`
    pub bounds: Vec<Id>,
    /// `x̄`: the sequent's variables, and then those that only its terms and facts still have.
    pub variables: Vec<Id>,
    terms: Vec<Id>,
    pub facts: Vec<Id>,
    /// `t̄ ≤ z̄`, the facts and `Γ`.
    assumptions: Vec<Id>,
    pub formula: Id,
}

pub fn judgments(exprs: &mut Expressions, steps: &[Applied], traces: &[Traces]) -> Vec<Judgment> {
    steps.iter().zip(traces).map(|(step, traces)| Judgment::new(exprs, step, traces)).collect()
}

impl Judgment {
    fn new(exprs: &mut Expressions, Applied { claim, .. }: &Applied, traces: &Traces) -> Judgment {
        let terms = traces.terms.clone();
        let bounds: Vec<Id> = (0..terms.len()).map(|at| exprs.reserved("z", at)).collect();
        let facts = traces.remembered(&claim.context);
        let facts: Vec<Id> = facts.into_iter().map(|at| traces.scope.facts[at]).collect();
        let mut variables = claim.variables.clone();
        for part in exprs.reachable([&terms[..], &facts].concat()) {
            if matches!(exprs.get(part), Expr::Free(_)) && !variables.contains(&part) {
                variables.push(part);
            }
        }
        let within = terms.iter().zip(&bounds).map(|(&term, &z)| exprs.ordered(term, z, false));
        let assumptions = [&within.collect::<Vec<Id>>()[..], &facts, &claim.context].concat();
        let body = exprs.implies(&assumptions, claim.goal);
        let formula = exprs.forall(&variables, body);
        Judgment { bounds, variables, terms, facts, assumptions, formula }
    }

    /// Its terms, with `pairs` for its variables.
    fn terms_at(&self, exprs: &mut Expressions, pairs: &[(Id, Id)]) -> Vec<Id> {
        self.terms.iter().map(|&term| exprs.substitute(term, pairs)).collect()
    }

    /// `Γ → δ` with `pairs` for its variables, from the judgment with those very terms as bounds.
    fn sequent(&self, d: &mut Deduction, order: Order, at: Proved, pairs: &[(Id, Id)]) -> Proved {
        let images: Vec<Id> =
            self.variables.iter().map(|&x| d.exprs.substitute(x, pairs)).collect();
        let mut proved = d.instantiate(at, &images);
        for term in self.terms_at(&mut d.exprs, pairs) {
            let within = order.same(d, term);
            proved = d.apply(proved, within);
        }
        d.undischarge(self.facts.len(), proved)
    }

    /// `Γ → δ` at a root, from `∀z̄ A(z̄)`.
    pub fn theorem(&self, d: &mut Deduction, order: Order, closure: Proved) -> Proved {
        let at = d.instantiate(closure, &self.terms);
        self.sequent(d, order, at, &[])
    }
}

/// The step `at`, with all that is known of its theorem.
pub struct AbstractRule<'a, 's> {
    pub order: Order,
    pub steps: &'a [Applied<'s>],
    pub traces: &'a [Traces],
    pub judgments: &'a [Judgment],
    pub at: usize,
}

impl AbstractRule<'_, '_> {
    /// It assumes only the theorems that the step cites.
    pub fn lemma(&self, d: &mut Deduction) -> Proved {
        let step = &self.steps[self.at];
        let own = &self.judgments[self.at];
        let mut assumptions = Vec::new();
        let mut premises = Vec::new();
        for position in 0..step.premises.len() {
            let assumption = self.assumption(&mut d.exprs, position);
            assumptions.push(assumption);
            premises.push(self.premise(d, position, assumption));
        }
        let body = match step.derived {
            Derived::From(derivation) => {
                let proved =
                    premises.iter().fold(derivation, |rest, &premise| d.cut(premise, rest));
                d.discharge(&own.assumptions, proved)
            }
            // By an induction that never uses its hypothesis.
            Derived::ByCases(x) => {
                let [base, next] = [0, 1].map(|at| {
                    let split = step.premises[at].split.as_slice();
                    let given = own.assumptions.iter().map(|&one| d.exprs.substitute(one, split));
                    let given: Vec<Id> = given.collect();
                    let proved = d.undischarge(step.claim.context.len(), premises[at]);
                    d.discharge(&given, proved)
                });
                let formula = d.exprs.implies(&own.assumptions, step.claim.goal);
                let all = d.induction(x, formula, base, next);
                d.instantiate(all, &[x])
            }
        };
        let judgment = d.generalise(&own.variables, body);
        let lemma = d.discharge(&assumptions, judgment);
        d.generalise(&own.bounds, lemma)
    }

    /// `∀w̄ (z̄ ≳ w̄ → Aᵢ(w̄))`
    fn assumption(&self, exprs: &mut Expressions, premise: usize) -> Id {
        let own = &self.judgments[self.at];
        let above = self.above(premise);
        let bounds: Vec<Id> = (0..above.bounds.len()).map(|at| exprs.reserved("w", at)).collect();
        let renaming: Vec<(Id, Id)> = above.bounds.iter().copied().zip(bounds.clone()).collect();
        let judgment = exprs.substitute(above.formula, &renaming);
        let edges = self.traces[self.at].graphs[premise].iter();
        let edges =
            edges.map(|edge| exprs.ordered(bounds[edge.to], own.bounds[edge.from], edge.strict));
        let edges: Vec<Id> = edges.collect();
        let guarded = exprs.implies(&edges, judgment);
        exprs.forall(&bounds, guarded)
    }

    fn above(&self, premise: usize) -> &Judgment {
        &self.judgments[self.steps[self.at].premises[premise].step]
    }

    /// What the step's derivation assumes of a premise, from the lemma's assumption.
    fn premise(&self, d: &mut Deduction, position: usize, assumption: Id) -> Proved {
        let premise = &self.steps[self.at].premises[position];
        let pairs: Vec<(Id, Id)> = if premise.link.is_some() {
            let variables = self.steps[premise.step].claim.variables.iter().copied();
            variables.zip(premise.images.clone()).collect()
        } else {
            self.traces[premise.step].scope.renamed.iter().map(|&(old, new)| (new, old)).collect()
        };
        let above = self.above(position);
        let lows = above.terms_at(&mut d.exprs, &pairs);
        let assumed = d.assume(assumption);
        let mut proved = d.instantiate(assumed, &lows);
        for edge in &self.traces[self.at].graphs[position] {
            let fact = self.edge(d, edge, lows[edge.to], premise.split.as_slice());
            proved = d.apply(proved, fact);
        }
        let sequent = above.sequent(d, self.order, proved, &pairs);
        d.generalise(&premise.fresh, sequent)
    }

    /// That `low` is within the bound that the edge starts from.
    fn edge(&self, d: &mut Deduction, edge: &Edge, low: Id, split: &[(Id, Id)]) -> Proved {
        let own = &self.judgments[self.at];
        let low = if edge.strict { d.exprs.make(Expr::Suc(low)) } else { low };
        let high = d.exprs.substitute(own.terms[edge.from], split);
        let within = d.exprs.ordered(high, own.bounds[edge.from], false);
        let within = d.assume(within);
        if low == high {
            return within;
        }
        let facts = self.traces[self.at].scope.facts.iter();
        let facts: Vec<Id> = facts.map(|&fact| d.exprs.substitute(fact, split)).collect();
        let under = at_most(d, self.order, (low, high), &edge.reasons, &facts);
        self.order.trans(d, within, under)
    }
}
