//! Facts in normal form, and what follows from them by the order rules.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::Sign;

use super::linear::{Atom, Linear};
use super::rules::BUDGET;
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
    pub(super) fn assume(&mut self, relation: Relation, gap: Linear) {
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
    pub(super) fn define_differences(&mut self, sum: &Linear) {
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
    pub(super) fn orders(&self, goal: &Linear, steps: &mut usize) -> bool {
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
