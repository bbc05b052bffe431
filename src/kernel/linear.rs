//! Sizes in normal form: sums of multiples of atoms, each of which is a natural number.

use num_bigint::{BigInt, BigUint, Sign};

use super::values::ValueId;
use crate::ind::tree::DefId;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    /// The size of a value of which nothing more is known.
    Size(ValueId),
    /// What a definition gives for such a value.
    Norm(DefId, ValueId),
    /// This sum if it is positive, else 0.
    Positive(Linear),
    /// The quotient of the first sum by the second, and the remainder.
    Quotient(Linear, Linear),
    Remainder(Linear, Linear),
    /// A positive number to the power of this sum.
    Power(BigUint, Linear),
    /// The product of two or more other atoms, sorted.
    Product(Vec<Atom>),
}

impl Atom {
    pub fn factors(&self) -> &[Atom] {
        if let Atom::Product(factors) = self { factors } else { std::slice::from_ref(self) }
    }

    fn weight(&self) -> usize {
        match self {
            Atom::Size(_) | Atom::Norm(..) => 1,
            Atom::Positive(sum) => 1 + sum.weight(),
            Atom::Power(base, sum) => 1 + base.bits() as usize / 64 + sum.weight(),
            Atom::Quotient(a, b) | Atom::Remainder(a, b) => 1 + a.weight() + b.weight(),
            Atom::Product(factors) => 1 + factors.iter().map(Atom::weight).sum::<usize>(),
        }
    }
}

/// As a fact, it says that the sum is at least 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// Sorted by atom, with no coefficient 0.
    pub terms: Vec<(Atom, BigInt)>,
    pub constant: BigInt,
}

impl Linear {
    pub fn atom(atom: Atom) -> Linear {
        Linear { terms: [(atom, 1.into())].into(), constant: BigInt::ZERO }
    }

    /// Where the atom is among the terms, or else where it belongs.
    fn position(&self, atom: &Atom) -> Result<usize, usize> {
        self.terms.binary_search_by(|(own, _)| own.cmp(atom))
    }

    pub fn add_term(&mut self, atom: Atom, coefficient: BigInt) {
        match self.position(&atom) {
            Ok(at) => {
                self.terms[at].1 += coefficient;
                if self.terms[at].1.sign() == Sign::NoSign {
                    self.terms.remove(at);
                }
            }
            Err(_) if coefficient.sign() == Sign::NoSign => {}
            Err(at) => self.terms.insert(at, (atom, coefficient)),
        }
    }

    /// Adds `factor * other`.
    pub fn add(&mut self, factor: impl Into<BigInt>, other: &Linear) {
        let factor = factor.into();
        for (atom, coefficient) in &other.terms {
            self.add_term(atom.clone(), coefficient * &factor);
        }
        self.constant += &other.constant * factor;
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: impl Into<BigInt>, other: &Linear) -> Linear {
        self.add(factor, other);
        self
    }

    pub fn offset(mut self, by: i32) -> Linear {
        self.constant += by;
        self
    }

    pub fn negated(&self) -> Linear {
        let terms = self.terms.iter().map(|(atom, coefficient)| (atom.clone(), -coefficient));
        Linear { terms: terms.collect(), constant: -&self.constant }
    }

    /// The fact that holds just if this one fails.
    pub fn denied(&self) -> Linear {
        self.negated().offset(-1)
    }

    pub fn times(&self, other: &Linear) -> Linear {
        let mut product = Linear::default().plus(self.constant.clone(), other);
        for (a, x) in &self.terms {
            product.add_term(a.clone(), x * &other.constant);
            for (b, y) in &other.terms {
                let mut factors = [a.factors(), b.factors()].concat();
                factors.sort();
                product.add_term(Atom::Product(factors), x * y);
            }
        }
        product
    }

    /// The terms that are positive. The fact says that this is at least the other side.
    pub fn upper_side(&self) -> Linear {
        self.side(Sign::Plus)
    }

    pub fn lower_side(&self) -> Linear {
        self.side(Sign::Minus)
    }

    /// The terms that have this sign, without it.
    fn side(&self, sign: Sign) -> Linear {
        let amount = |number: &BigInt| BigInt::from(number.magnitude().clone());
        let terms = self.terms.iter().filter(|(_, coefficient)| coefficient.sign() == sign);
        Linear {
            terms: terms.map(|(atom, coefficient)| (atom.clone(), amount(coefficient))).collect(),
            constant: if self.constant.sign() == sign {
                amount(&self.constant)
            } else {
                BigInt::ZERO
            },
        }
    }

    /// The greater of the sum and 0.
    pub fn positive_part(self) -> Linear {
        if self.is_obvious() {
            self
        } else if self.negated().is_obvious() {
            Linear::default()
        } else {
            Linear::atom(Atom::Positive(self))
        }
    }

    /// (S-Divide) The quotient and the remainder of two sums, each of which is a natural number.
    pub fn divided(self, by: Linear) -> (Linear, Linear) {
        let number = |constant| Linear { constant, ..Linear::default() };
        if by == Linear::default() {
            (by, self)
        } else if self.terms.is_empty() && by.terms.is_empty() {
            (number(&self.constant / &by.constant), number(self.constant % by.constant))
        } else {
            let quotient = Linear::atom(Atom::Quotient(self.clone(), by.clone()));
            (quotient, Linear::atom(Atom::Remainder(self, by)))
        }
    }

    /// Whether the fact holds whatever the atoms are.
    pub fn is_obvious(&self) -> bool {
        Linear::default().is_at_most(0, self)
    }

    /// Whether the fact fails whatever the atoms are.
    pub fn is_impossible(&self) -> bool {
        self.is_at_most(1, &Linear::default())
    }

    /// Whether `self + spare <= other`, whatever the atoms are.
    pub fn is_at_most(&self, spare: i32, other: &Linear) -> bool {
        let is_covered = |(atom, own): &(Atom, BigInt)| match other.position(atom) {
            Ok(at) => *own <= other.terms[at].1,
            Err(_) => own.sign() == Sign::Minus,
        };
        let is_harmless = |(atom, theirs): &(Atom, BigInt)| {
            theirs.sign() == Sign::Plus || self.position(atom).is_ok()
        };
        self.terms.iter().all(is_covered)
            && other.terms.iter().all(is_harmless)
            && &self.constant + spare <= other.constant
    }

    /// About how many words it takes.
    pub fn weight(&self) -> usize {
        let words = |number: &BigInt| number.bits() as usize / 64;
        let terms = self.terms.iter().map(|(atom, factor)| atom.weight() + words(factor));
        let constant = usize::from(self.constant.sign() != Sign::NoSign) + words(&self.constant);
        terms.sum::<usize>() + constant
    }
}
