//! Sizes in normal form: sums of multiples of atoms, each of which is a natural number.

use std::collections::BTreeMap;

use num_bigint::{BigInt, Sign};

use crate::ind::tree::DefId;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// The size of a value of which nothing more is known.
    Size(usize),
    /// What a definition gives for such a value.
    Norm(DefId, usize),
    /// This sum if it is positive, else 0.
    Positive(Linear),
    /// The product of these atoms, sorted; with none, the number 1.
    Product(Vec<Atom>),
}

pub const ONE: Atom = Atom::Product(Vec::new());

/// No coefficient is 0. As a fact, it says that the sum is at least 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear(pub BTreeMap<Atom, BigInt>);

impl Linear {
    pub fn add_term(&mut self, atom: Atom, coefficient: BigInt) {
        let sum = self.0.remove(&atom).unwrap_or_default() + coefficient;
        if sum.sign() != Sign::NoSign {
            self.0.insert(atom, sum);
        }
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: impl Into<BigInt>, other: &Linear) -> Linear {
        let factor = factor.into();
        other
            .0
            .iter()
            .for_each(|(atom, coefficient)| self.add_term(atom.clone(), coefficient * &factor));
        self
    }

    pub fn offset(mut self, by: i32) -> Linear {
        self.add_term(ONE, by.into());
        self
    }

    /// The fact that holds just when this one does not.
    pub fn negation(&self) -> Linear {
        Linear::default().plus(-1, self).offset(-1)
    }

    pub fn times(&self, other: &Linear) -> Linear {
        let factors = |atom: &Atom| {
            if let Atom::Product(all) = atom { all.clone() } else { vec![atom.clone()] }
        };
        let mut product = Linear::default();
        for ((a, x), (b, y)) in self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b))) {
            let mut all = [factors(a), factors(b)].concat();
            all.sort();
            product
                .add_term(if all.len() == 1 { all.remove(0) } else { Atom::Product(all) }, x * y);
        }
        product
    }

    /// The terms with coefficients of this sign, all made positive.
    pub fn side(&self, sign: Sign) -> Linear {
        let terms = self.0.iter().filter(|(_, coefficient)| coefficient.sign() == sign);
        Linear(
            terms
                .map(|(atom, coefficient)| (atom.clone(), coefficient.magnitude().clone().into()))
                .collect(),
        )
    }

    /// The greater of the sum and 0.
    pub fn positive_part(self) -> Linear {
        if self.is_obvious() {
            self
        } else if self.0.values().all(|coefficient| coefficient.sign() == Sign::Minus) {
            Linear::default()
        } else {
            Linear([(Atom::Positive(self), 1.into())].into())
        }
    }

    /// Whether the fact holds whatever the atoms are.
    pub fn is_obvious(&self) -> bool {
        self.0.values().all(|coefficient| coefficient.sign() == Sign::Plus)
    }

    pub fn is_impossible(&self) -> bool {
        self.negation().is_obvious()
    }

    /// About how many words it takes.
    pub fn weight(&self) -> usize {
        fn weight(atom: &Atom) -> usize {
            match atom {
                Atom::Positive(sum) => 1 + sum.weight(),
                Atom::Product(factors) => 1 + factors.iter().map(weight).sum::<usize>(),
                Atom::Size(_) | Atom::Norm(..) => 1,
            }
        }
        self.0
            .iter()
            .map(|(atom, coefficient)| weight(atom) + coefficient.bits() as usize / 64)
            .sum()
    }
}
