//! Which values are known to be the same, and what that says of their sizes.
//!
//! From `xs = y :: ys` and `xs = z :: zs` it follows that `ys = zs`, and so that `length ys` and
//! `length zs` are one number. The classes are worked out afresh each time that they are needed, so
//! there is nothing to undo when a scope ends.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigUint;

use super::rules::Outcome;
use super::values::{Claim, Head, Symbolic, Term, ValueId, Values};
use crate::ind::tree::*;

#[derive(Default)]
pub struct Classes {
    /// A value that is not here stands for its class.
    parents: BTreeMap<ValueId, ValueId>,
    /// For each class that has one, a member that is a literal or is built.
    shapes: BTreeMap<ValueId, ValueId>,
    /// Whether some value would have to be two different things.
    pub is_absurd: bool,
}

impl Classes {
    pub fn root(&self, mut value: ValueId) -> ValueId {
        while let Some(&parent) = self.parents.get(&value) {
            value = parent;
        }
        value
    }

    fn merge(&mut self, a: ValueId, b: ValueId) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.parents.insert(a.max(b), a.min(b));
        }
    }

    pub fn shape(&self, value: ValueId) -> Option<ValueId> {
        self.shapes.get(&self.root(value)).copied()
    }

    /// Which of `True` and `False` the value is, if that is known.
    pub fn truth(&self, values: &Values, value: ValueId) -> Option<bool> {
        match values.get(self.shape(value)?) {
            Symbolic::Built(Tag::Con(TRUE), _) => Some(true),
            Symbolic::Built(Tag::Con(FALSE), _) => Some(false),
            _ => None,
        }
    }
}

impl Values<'_> {
    /// Applies the rules for equality until they merge no more.
    pub fn classes(&mut self) -> Outcome<Classes> {
        let mut classes = Classes::default();
        let truth = self.add(Symbolic::Built(Tag::Con(TRUE), Vec::new()));
        for &(a, b) in &self.equations {
            classes.merge(a, b);
        }
        let mut literals = BTreeMap::new();
        loop {
            let merges = classes.parents.len();
            self.merge_congruent(&mut classes)?;
            self.merge_fields(&mut classes, &mut literals);
            // (E-Test)
            for (&test, Term(head, sides)) in &self.terms {
                match (head, classes.truth(self, test)) {
                    (Head::Same | Head::Compare(Relation::Equal), Some(true))
                    | (Head::Compare(Relation::Unequal), Some(false)) => {
                        classes.merge(sides[0], sides[1]);
                    }
                    (Head::Same, _) if classes.root(sides[0]) == classes.root(sides[1]) => {
                        classes.merge(test, truth);
                    }
                    _ => {}
                }
            }
            if classes.is_absurd || classes.parents.len() == merges {
                return Ok(classes);
            }
        }
    }

    /// (E-Congruent)
    fn merge_congruent(&mut self, classes: &mut Classes) -> Outcome {
        let mut seen = BTreeMap::new();
        for value in self.all() {
            let own = match self.get(value) {
                Symbolic::Literal(number) => Some(Term(Head::Literal(number.clone()), Vec::new())),
                Symbolic::Built(tag, fields) => Some(Term(Head::Tag(*tag), fields.clone())),
                Symbolic::Arithmetic(operator, a, b) => {
                    Some(Term(Head::Operator(*operator), vec![*a, *b]))
                }
                Symbolic::Unknown(_)
                | Symbolic::Measure(..)
                | Symbolic::Power(..)
                | Symbolic::Norm(..) => None,
            };
            for Term(head, args) in own.into_iter().chain(self.terms.get(&value).cloned()) {
                self.budget.spend(20 + 10 * args.len())?;
                let roots: Vec<ValueId> = args.iter().map(|&arg| classes.root(arg)).collect();
                classes.merge(value, *seen.entry((head, roots)).or_insert(value));
            }
        }
        Ok(())
    }

    /// (E-Constructor) `literals` has the numbers that this has had to add.
    fn merge_fields(&mut self, classes: &mut Classes, literals: &mut BTreeMap<BigUint, ValueId>) {
        classes.shapes.clear();
        for value in self.all() {
            if !matches!(self.get(value), Symbolic::Literal(_) | Symbolic::Built(..)) {
                continue;
            }
            let first = *classes.shapes.entry(classes.root(value)).or_insert(value);
            match (self.get(first).clone(), self.get(value).clone()) {
                (Symbolic::Built(one, xs), Symbolic::Built(other, ys)) if one == other => {
                    for (x, y) in xs.into_iter().zip(ys) {
                        classes.merge(x, y);
                    }
                }
                (Symbolic::Literal(one), Symbolic::Literal(other)) if one == other => {}
                (Symbolic::Literal(number), Symbolic::Built(Tag::Con(SUC), less))
                | (Symbolic::Built(Tag::Con(SUC), less), Symbolic::Literal(number))
                    if number != BigUint::ZERO =>
                {
                    let add = |less: &BigUint| self.add(Symbolic::Literal(less.clone()));
                    classes.merge(less[0], *literals.entry(number - 1u32).or_insert_with_key(add));
                }
                _ => classes.is_absurd = true,
            }
        }
    }

    /// (E-Size) Gives the members of each class one size, and adds what the tests have shown. A class
    /// that is an atom takes the size of a member that is `named`, so that a proof can cite it.
    pub fn share_sizes(&mut self, classes: &Classes, named: &BTreeSet<ValueId>) -> Outcome {
        for (&test, Term(head, sides)) in &self.terms {
            if let (Head::Compare(relation), Some(holds)) = (head, classes.truth(self, test)) {
                let relation = if holds { *relation } else { relation.negation() };
                self.facts.push(Claim(sides[0], relation, sides[1]));
            }
        }
        let mut members: Vec<ValueId> = self.all().collect();
        members.sort_by_key(|value| match self.get(*value) {
            Symbolic::Literal(_) => 0,
            Symbolic::Built(..) => 1,
            Symbolic::Arithmetic(..) => 2,
            Symbolic::Unknown(_) => 4 - u8::from(named.contains(value)),
            Symbolic::Measure(..) | Symbolic::Power(..) | Symbolic::Norm(..) => 5,
        });
        let zero = self.add(Symbolic::Literal(BigUint::ZERO));
        let mut atoms = BTreeMap::new();
        let mut firsts = BTreeMap::new();
        let mut others = Vec::new();
        for value in members {
            let is_unknown = matches!(self.get(value), Symbolic::Unknown(_));
            match is_unknown.then(|| *atoms.entry(classes.root(value)).or_insert(value)) {
                Some(atom) if atom != value => {
                    self.learn(value, Symbolic::Measure(Operator::Add, atom, zero))
                }
                _ => others.push(value),
            }
        }
        for value in others {
            let first = *firsts.entry(classes.root(value)).or_insert(value);
            let is_unknown = matches!(self.get(value), Symbolic::Unknown(_));
            match (self.get(value), self.get(first)) {
                _ if value == first => {}
                // Their parts are in the same classes.
                (Symbolic::Built(..), Symbolic::Built(..)) | (Symbolic::Literal(_), _) => {}
                _ => {
                    if is_unknown && !self.is_part(value, first)? {
                        self.learn(value, Symbolic::Measure(Operator::Add, first, zero));
                    } else {
                        self.facts.push(Claim(value, Relation::Equal, first));
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the size of `whole` is written with that of `part`.
    fn is_part(&mut self, part: ValueId, whole: ValueId) -> Outcome<bool> {
        let mut seen = BTreeSet::new();
        let mut pending = vec![whole];
        while let Some(value) = pending.pop() {
            self.budget.spend(1)?;
            match self.get(value) {
                _ if !seen.insert(value) => {}
                Symbolic::Built(_, fields) => pending.extend(fields),
                Symbolic::Arithmetic(_, a, b) | Symbolic::Measure(_, a, b) => {
                    pending.extend([a, b])
                }
                Symbolic::Power(_, argument) | Symbolic::Norm(_, argument) => {
                    pending.push(*argument)
                }
                Symbolic::Unknown(_) | Symbolic::Literal(_) => {}
            }
        }
        Ok(seen.contains(&part))
    }
}
