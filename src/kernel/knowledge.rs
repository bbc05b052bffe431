//! Facts in normal form, and what follows from them by the order rules.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use super::linear::{Atom, Linear};
use super::rules::{Budget, Outcome};
use crate::ind::tree::Relation;

#[derive(Clone, Default)]
pub struct Knowledge {
    pub facts: BTreeSet<Linear>,
    /// Pairs of facts of which at least one holds.
    pub choices: BTreeSet<[Linear; 2]>,
    /// The atoms whose meaning is among them.
    defined: BTreeSet<Atom>,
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

impl Knowledge {
    /// Just what `left relation right` says, given the gap `right - left`.
    pub(super) fn of(relation: Relation, gap: Linear) -> Knowledge {
        let mut said = Knowledge::default();
        said.add(relation, gap);
        said
    }

    /// Adds `left relation right`, given the gap `right - left`, and what its atoms mean.
    pub(super) fn assume(&mut self, relation: Relation, gap: Linear) {
        self.define_atoms(&gap);
        self.add(relation, gap);
    }

    fn add(&mut self, relation: Relation, gap: Linear) {
        match relation {
            Relation::Less => self.facts.extend([gap.offset(-1)]),
            Relation::LessEqual => self.facts.extend([gap]),
            Relation::Equal => self.facts.extend([gap.negated(), gap]),
            Relation::GreaterEqual => self.facts.extend([gap.negated()]),
            Relation::Greater => self.facts.extend([gap.negated().offset(-1)]),
            Relation::Unequal => {
                let reversed = gap.negated();
                self.choices.insert([gap.offset(-1), reversed.offset(-1)]);
            }
        }
    }

    /// Adds what is known of each atom of the sum from its form alone.
    pub(super) fn define_atoms(&mut self, sum: &Linear) {
        for (atom, _) in &sum.terms {
            match atom {
                Atom::Size(_) | Atom::Norm(..) | Atom::Product(_) => {}
                _ if !self.defined.insert(atom.clone()) => {}
                Atom::Positive(exact) => self.define_monus(Linear::atom(atom.clone()), exact),
                Atom::Power(_, exponent) => self.define_atoms(exponent),
                Atom::Quotient(n, d) | Atom::Remainder(n, d) => self.define_division(n, d),
            }
        }
    }

    /// (F-Monus) `a - b` is at least the true difference, at most `a`, and either 0 or at most the
    /// true difference.
    fn define_monus(&mut self, stopped: Linear, exact: &Linear) {
        let at_most = |limit: Linear| limit.plus(-1, &stopped);
        self.choices.insert([at_most(Linear::default()), at_most(exact.clone())]);
        self.facts.insert(stopped.clone().plus(-1, exact));
        self.facts.insert(at_most(exact.upper_side()));
        self.define_atoms(exact);
    }

    /// (F-Divide) What is known of the quotient `q` and the remainder `r` of `n` by `d`.
    fn define_division(&mut self, n: &Linear, d: &Linear) {
        let (q, r) = n.clone().divided(d.clone());
        let zero = Linear::default();
        let at_most = |low: &Linear, high: &Linear| high.clone().plus(-1, low);
        if d.terms.is_empty() {
            let whole = r.clone().plus(d.constant.clone(), &q);
            self.add(Relation::Equal, at_most(&whole, n));
            self.add(Relation::Less, at_most(&r, d));
        } else {
            self.add(Relation::LessEqual, at_most(&q.clone().plus(1, &r), n));
            self.choices.extend([
                [at_most(d, &zero), at_most(&r, d).offset(-1)],
                [at_most(d, &zero).offset(1), at_most(&r.clone().plus(2, &q), n)],
            ]);
        }
        self.define_atoms(n);
        self.define_atoms(d);
    }

    /// Adds what follows in one step from a fact that could be cited, so that a proof need not split.
    pub(super) fn add_consequences(&mut self, budget: &mut Budget) -> Outcome {
        // (P-Either)
        for [first, second] in self.choices.clone() {
            if self.has(&first.denied(), budget)? {
                self.facts.insert(second);
            } else if self.has(&second.denied(), budget)? {
                self.facts.insert(first);
            }
        }
        let mut found = Vec::new();
        for atom in &self.defined {
            match atom {
                // (P-Exact)
                Atom::Positive(exact) if self.has(exact, budget)? => {
                    found.push(exact.clone().plus(-1, &Linear::atom(atom.clone())));
                }
                Atom::Power(..) => self.compare_power(atom, &mut found, budget)?,
                _ => {}
            }
        }
        self.facts.extend(found);
        Ok(())
    }

    /// (P-Power) Lists what is known to lie below a power: 1, and other powers of its base.
    fn compare_power(&self, high: &Atom, found: &mut Vec<Linear>, budget: &mut Budget) -> Outcome {
        let power = Linear::atom(high.clone());
        found.push(power.clone().offset(-1));
        for low in &self.defined {
            let (Atom::Power(base, t), Atom::Power(same, s)) = (high, low) else { continue };
            budget.spend(1 + s.weight() + t.weight())?;
            let gap = t.clone().plus(-1, s);
            if base == same && self.has(&gap, budget)? {
                let is_strict = self.has(&gap.offset(-1), budget)?;
                let factor = if is_strict { base.clone().into() } else { BigInt::from(1) };
                found.push(power.clone().plus(-factor, &Linear::atom(low.clone())));
            }
        }
        Ok(())
    }

    /// (P-Absurd) Whether some fact is denied by another.
    pub(super) fn is_contradictory(&self, budget: &mut Budget) -> Outcome<bool> {
        for fact in &self.facts {
            if self.has(&fact.denied(), budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// (P-Cite) Whether the fact is obvious, or known, or a known one with something to spare.
    pub(super) fn has(&self, fact: &Linear, budget: &mut Budget) -> Outcome<bool> {
        if self.facts.contains(fact) || fact.is_obvious() {
            return Ok(true);
        }
        budget.spend(self.facts.len())?;
        Ok(self.facts.iter().any(|known| known.is_at_most(0, fact)))
    }
}

/// The known facts as links `low <= high`, for reflexivity and transitivity.
pub(super) struct Order {
    links: Vec<(Linear, Linear)>,
}

impl Order {
    pub fn new(known: &Knowledge) -> Order {
        let link = |fact: &Linear| (fact.lower_side(), fact.upper_side());
        Order { links: known.facts.iter().map(link).collect() }
    }

    /// (P-Chain) Whether a chain of links leads from the lower side of `goal` to its upper side.
    ///
    /// A link can be passed with 1 to spare or with 1 owing, which is how strictness travels. For
    /// `x + 1 <= z` from `x <= y` and `y + 1 <= z`, the first link is passed owing 1, to `y + 1`.
    pub fn shows(&self, goal: &Linear, budget: &mut Budget) -> Outcome<bool> {
        let top = goal.upper_side();
        let mut passed = BTreeSet::new();
        let mut reached = vec![goal.lower_side()];
        while let Some(from) = reached.pop() {
            if from.is_at_most(0, &top) {
                return Ok(true);
            }
            budget.spend(10 * self.links.len())?;
            for (index, (low, high)) in self.links.iter().enumerate() {
                let fitting = [-1, 0, 1].into_iter().take_while(|&by| from.is_at_most(by, low));
                if let Some(spare) = fitting.last()
                    && passed.insert((index, spare))
                {
                    reached.push(high.clone().offset(-spare));
                }
            }
        }
        Ok(false)
    }
}
