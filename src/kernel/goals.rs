//! Decides whether a fact follows from those in scope: by the order rules, or by a written proof.

use super::checker::{Checker, Meaning};
use super::knowledge::{Goal, Knowledge};
use super::linear::Linear;
use super::rules::{BUDGET, Outcome, Rule, require};
use super::values::Claim;
use crate::ind::tree::*;

impl Relation {
    pub fn negation(self) -> Relation {
        match self {
            Relation::Less => Relation::GreaterEqual,
            Relation::LessEqual => Relation::Greater,
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::GreaterEqual => Relation::Less,
            Relation::Greater => Relation::LessEqual,
        }
    }
}

impl<'p> Checker<'p, '_> {
    /// Proves the claim, with the proofs written on `site`, or breaks `rule`.
    pub(super) fn prove(
        &mut self,
        (left, relation, right): Claim,
        site: &'p Expr,
        rule: Rule,
    ) -> Outcome {
        let gap = self.values.difference(right, left).ok_or(Rule::OutOfBudget)?;
        require(self.values.steps < BUDGET, Rule::OutOfBudget)?;
        let obvious = match relation {
            Relation::Less => gap.clone().offset(-1).is_obvious(),
            Relation::LessEqual => gap.is_obvious(),
            _ => false,
        };
        if obvious {
            return Ok(());
        }
        let (mut wanted, mut known) = (Knowledge::default(), Knowledge::default());
        wanted.assume(relation, gap.clone());
        for (left, relation, right) in self.values.facts.clone() {
            if let Some(gap) = self.values.difference(right, left) {
                known.assume(relation, gap);
            }
            self.values.steps += 10;
            require(self.values.steps < BUDGET, Rule::OutOfBudget)?;
        }
        known.define_differences(&gap);
        let steps = &mut self.values.steps;
        let mut follows = |fact: &Linear| known.facts.contains(fact) || known.orders(fact, steps);
        let ordered = wanted.facts.iter().all(&mut follows)
            && wanted
                .choices
                .iter()
                .all(|pair| known.choices.contains(pair) || pair.iter().any(&mut follows));
        if ordered || known.facts.iter().any(Linear::is_impossible) {
            return Ok(());
        }

        known.assume(relation.negation(), gap);
        if let ExprKind::By(_, proofs) = &site.kind
            && proofs.iter().any(|proof| self.refutes(proof, &mut known))
        {
            return Ok(());
        }
        require(self.values.steps < BUDGET, Rule::OutOfBudget)?;
        let named = self.scope.iter().rev().filter_map(|(&local, meaning)| match meaning {
            Meaning::Value(value, _) | Meaning::Bound(value, _) => Some((*value, local)),
            Meaning::Continuation(..) => None,
        });
        self.open.as_mut().ok_or(rule)?.push(Goal {
            site,
            knowledge: known,
            names: named.collect(),
        });
        Ok(())
    }

    fn refutes(&mut self, proof: &Proof, known: &mut Knowledge) -> bool {
        match proof {
            Proof::Sum(terms) => {
                let sum = terms.iter().try_fold(Linear::default(), |sum, (weight, fact)| {
                    let fact = self.cited(fact).filter(|fact| known.facts.contains(fact))?;
                    Some(sum.plus(weight.clone(), &fact))
                });
                sum.is_some_and(|sum| sum.is_impossible())
            }
            Proof::Cases(cases) => {
                let [Some(first), Some(second)] =
                    cases.each_ref().map(|(fact, _)| self.cited(fact))
                else {
                    return false;
                };
                let pair = [first, second];
                known.choices.contains(&pair)
                    && pair.into_iter().zip(cases.iter()).all(|(fact, (_, proof))| {
                        let new = known.facts.insert(fact.clone());
                        let refuted = self.refutes(proof, known);
                        if new {
                            known.facts.remove(&fact);
                        }
                        refuted
                    })
            }
        }
    }

    /// The normal form of an inequality in a proof.
    fn cited(&mut self, fact: &Fact) -> Option<Linear> {
        let scope = std::mem::take(&mut self.scope);
        let claim = self.claim(fact, &scope);
        self.scope = scope;
        match claim.ok().filter(|_| self.values.steps < BUDGET)? {
            (low, Relation::LessEqual, high) => self.values.difference(high, low),
            (low, Relation::Less, high) => Some(self.values.difference(high, low)?.offset(-1)),
            _ => None,
        }
    }
}
