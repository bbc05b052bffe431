//! Decides whether goals follow from known facts: by the order rules, or by a written proof.
//!
//! This is arithmetic alone, with exact numbers.

use std::cell::LazyCell;

use num_bigint::BigUint;

use super::knowledge::{Knowledge, Order};
use super::linear::Linear;
use super::rules::{Budget, Outcome, Rule, require};
use super::scope::{Meaning, Scope};
use super::values::ValueId;
use crate::ind::tree::{Expr, Local, Relation};

/// `left relation right`, where `gap` is `right - left`.
pub struct Goal {
    pub(super) relation: Relation,
    pub(super) gap: Linear,
    /// What is broken if it does not follow.
    pub(super) rule: Rule,
}

/// A written proof, with its facts in normal form.
pub enum Certificate {
    Sum(Vec<(BigUint, Linear)>),
    Cases(Box<[(Linear, Certificate); 2]>),
}

/// What must be shown at one call or result.
pub struct Obligation<'s, 'p> {
    /// The expression that carries the proofs.
    pub site: &'p Expr,
    pub(super) scope: &'s Scope<'p>,
    pub(super) known: Knowledge,
    pub(super) goals: Vec<Goal>,
    pub(super) certificates: Vec<Certificate>,
}

impl Goal {
    /// (P-Obvious) Most goals need no fact at all, as in a structural recursion.
    pub(super) fn is_obvious(&self) -> bool {
        match self.relation {
            Relation::Less => Linear::default().is_at_most(1, &self.gap),
            Relation::LessEqual => self.gap.is_obvious(),
            Relation::Equal | Relation::Unequal | Relation::GreaterEqual | Relation::Greater => {
                false
            }
        }
    }
}

impl Obligation<'_, '_> {
    pub fn discharge(&self, budget: &mut Budget) -> Outcome {
        for goal in self.beyond_order(budget)? {
            let mut contrary = self.contrary(goal, budget)?;
            let mut refuted = false;
            for certificate in &self.certificates {
                refuted = refuted || certificate.refutes(&mut contrary, budget)?;
            }
            require(refuted, goal.rule)?;
        }
        Ok(())
    }

    /// The goals that the order rules do not settle, and that therefore need a written proof.
    pub fn beyond_order(&self, budget: &mut Budget) -> Outcome<Vec<&Goal>> {
        // (P-Absurd)
        if self.known.facts.iter().any(Linear::is_impossible) {
            return Ok(Vec::new());
        }
        let order = LazyCell::new(|| Order::new(&self.known));
        let mut open = Vec::new();
        for goal in &self.goals {
            let mut follows = |fact| -> Outcome<bool> {
                Ok(self.known.facts.contains(&fact) || order.shows(&fact, budget)?)
            };
            let wanted = Knowledge::of(goal.relation, goal.gap.clone());
            let mut settled = true;
            for fact in wanted.facts {
                settled = settled && follows(fact)?;
            }
            for [first, second] in wanted.choices.difference(&self.known.choices).cloned() {
                settled = settled && (follows(first)? || follows(second)?);
            }
            // A goal that cannot hold asks for a contradiction, which two facts often are.
            if !settled && goal.relation == Relation::Less && goal.gap == Linear::default() {
                settled = self.contrary(goal, budget)?.is_contradictory(budget)?;
            }
            if !settled {
                open.push(goal);
            }
        }
        Ok(open)
    }

    /// What a proof of the goal must refute: the known facts, and that the goal fails.
    pub fn contrary(&self, goal: &Goal, budget: &mut Budget) -> Outcome<Knowledge> {
        let mut contrary = self.known.clone();
        contrary.assume(goal.relation.negation(), goal.gap.clone());
        contrary.add_consequences(budget)?;
        Ok(contrary)
    }

    /// A variable by which a proof can name the value.
    pub fn variable_for(&self, value: ValueId) -> Option<Local> {
        let names = |meaning: &Meaning| meaning.sized().is_some_and(|(own, _)| own == value);
        self.scope.iter().find(|(_, meaning)| names(meaning)).map(|(&local, _)| local)
    }
}

impl Certificate {
    fn refutes(&self, known: &mut Knowledge, budget: &mut Budget) -> Outcome<bool> {
        match self {
            // (P-Sum)
            Certificate::Sum(terms) => {
                let mut sum = Linear::default();
                for (weight, fact) in terms {
                    if !known.has(fact, budget)? {
                        return Ok(false);
                    }
                    budget.spend(fact.weight() * (1 + weight.bits() as usize / 64))?;
                    sum.add(weight.clone(), fact);
                }
                Ok(sum.is_impossible())
            }
            // (P-Cases)
            Certificate::Cases(cases) => {
                let pair = cases.each_ref().map(|(fact, _)| fact.clone());
                if !known.choices.contains(&pair) && !pair.iter().any(Linear::is_obvious) {
                    return Ok(false);
                }
                for (fact, certificate) in &**cases {
                    let is_new = known.facts.insert(fact.clone());
                    let refuted = certificate.refutes(known, budget)?;
                    if is_new {
                        known.facts.remove(fact);
                    }
                    if !refuted {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }
}
