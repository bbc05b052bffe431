//! Decides whether a fact follows from those in scope: by the order rules, or by a written proof.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::Sign;

use super::linear::{Atom, Linear};
use super::values::Claim;
use super::{BUDGET, Checker, Meaning, Outcome, Rule, require};
use crate::ind::tree::*;

/// Facts in normal form.
#[derive(Clone, Default)]
pub struct Knowledge {
    pub facts: BTreeSet<Linear>,
    /// Pairs of facts of which at least one holds.
    pub choices: BTreeSet<[Linear; 2]>,
}

/// A goal with no proof yet.
pub struct Goal<'p> {
    /// The expression that its proof belongs to.
    pub site: &'p Expr,
    /// What a proof must refute.
    pub knowledge: Knowledge,
    /// A variable for each value that has one.
    pub names: BTreeMap<usize, Local>,
}

impl Knowledge {
    /// Adds `left relation right`, given `right - left`.
    fn assume(&mut self, relation: Relation, gap: Linear) {
        let reversed = Linear::default().plus(-1, &gap);
        self.define_differences(&gap);
        match relation {
            Relation::Less => self.facts.extend([gap.offset(-1)]),
            Relation::LessEqual => self.facts.extend([gap]),
            Relation::Equal => self.facts.extend([gap, reversed]),
            Relation::Unequal => self.choices.extend([[gap.offset(-1), reversed.offset(-1)]]),
            Relation::GreaterEqual => self.facts.extend([reversed]),
            Relation::Greater => self.facts.extend([reversed.offset(-1)]),
        }
    }

    /// Adds what `a - b` means: it is at least the true difference, at most `a`, and either 0
    /// or at most the true difference.
    fn define_differences(&mut self, sum: &Linear) {
        for atom in sum.0.keys() {
            let Atom::Positive(exact) = atom else { continue };
            let stopped = Linear([(atom.clone(), 1.into())].into());
            let at_most = |limit: Linear| limit.plus(-1, &stopped);
            if self.choices.insert([at_most(Linear::default()), at_most(exact.clone())]) {
                self.facts
                    .extend([stopped.clone().plus(-1, exact), at_most(exact.side(Sign::Plus))]);
                self.define_differences(exact);
            }
        }
    }

    /// Reflexivity and transitivity: whether a chain of facts leads from the lower side of `goal`
    /// to its higher side. A link can be passed with 1 to spare or with 1 owing, which is how
    /// strictness travels along the chain.
    fn orders(&self, goal: &Linear, steps: &mut usize) -> bool {
        let below = |low: &Linear, high: &Linear| high.clone().plus(-1, low).is_obvious();
        let links: Vec<_> =
            self.facts.iter().map(|fact| (fact.side(Sign::Minus), fact.side(Sign::Plus))).collect();
        let top = goal.side(Sign::Plus);
        let (mut used, mut reached) = (BTreeSet::new(), vec![goal.side(Sign::Minus)]);
        while let Some(from) = reached.pop().filter(|_| *steps < BUDGET) {
            if below(&from, &top) {
                return true;
            }
            for (index, (low, high)) in links.iter().enumerate() {
                *steps += 10;
                let spare = below(&from.clone().offset(1), low);
                let lacking = !below(&from, low);
                if lacking && !below(&from.clone().offset(-1), low)
                    || !used.insert((index, spare, lacking))
                {
                    continue;
                }
                reached.push(high.clone().offset(i32::from(lacking) - i32::from(spare)));
            }
        }
        false
    }
}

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
