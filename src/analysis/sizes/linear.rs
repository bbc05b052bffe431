//! Sums of multiples of natural numbers.
//!
//! The search counts in machine words, for speed, and an operation that would overflow gives `None`.
//! The proofs that it leads to are worked out with exact numbers, by the same code.

use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, Signed};
use smallvec::{SmallVec, smallvec};

/// An unknown natural number.
pub type Atom = u32;

/// A machine word, or an integer of any size.
pub trait Coefficient:
    Integer + Signed + CheckedAdd + CheckedSub + CheckedMul + Clone + Default
{
    fn negated(&self) -> Option<Self> {
        Self::zero().checked_sub(self)
    }
}

impl Coefficient for i64 {}
impl Coefficient for num_bigint::BigInt {}

/// As a fact, it says that the sum is at least 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear<N = i64> {
    /// Sorted by atom, with no coefficient 0.
    terms: SmallVec<[(Atom, N); 4]>,
    pub constant: N,
}

impl<N: Coefficient> Linear<N> {
    pub fn constant(constant: N) -> Linear<N> {
        Linear { terms: SmallVec::new(), constant }
    }

    pub fn terms(&self) -> &[(Atom, N)] {
        &self.terms
    }

    pub fn add_term(&mut self, atom: Atom, coefficient: N) -> Option<()> {
        match self.terms.binary_search_by_key(&atom, |term| term.0) {
            Ok(at) => {
                self.terms[at].1 = self.terms[at].1.checked_add(&coefficient)?;
                if self.terms[at].1.is_zero() {
                    self.terms.remove(at);
                }
            }
            Err(at) if !coefficient.is_zero() => self.terms.insert(at, (atom, coefficient)),
            Err(_) => {}
        }
        Some(())
    }

    /// The sum with `value` for each atom, and with `scale` for the number 1.
    pub fn evaluate(&self, scale: &N, mut value: impl FnMut(Atom) -> Option<N>) -> Option<N> {
        let mut sum = self.constant.checked_mul(scale)?;
        for (atom, coefficient) in &self.terms {
            sum = sum.checked_add(&value(*atom)?.checked_mul(coefficient)?)?;
        }
        Some(sum)
    }
}

impl Linear {
    pub fn atom(atom: Atom) -> Linear {
        Linear { terms: smallvec![(atom, 1)], constant: 0 }
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: i64, other: &Linear) -> Option<Linear> {
        for &(atom, coefficient) in &other.terms {
            self.add_term(atom, coefficient.checked_mul(factor)?)?;
        }
        self.offset(other.constant.checked_mul(factor)?)
    }

    pub fn minus(&self, other: &Linear) -> Option<Linear> {
        self.clone().plus(-1, other)
    }

    pub fn offset(mut self, by: i64) -> Option<Linear> {
        self.constant = self.constant.checked_add(by)?;
        Some(self)
    }

    /// The fact that holds just when this one does not.
    pub fn negation(&self) -> Option<Linear> {
        Linear::constant(-1).plus(-1, self)
    }

    /// The terms that are positive.
    pub fn upper_side(&self) -> Linear {
        let terms = self.terms.iter().copied().filter(|term| term.1 > 0).collect();
        Linear { terms, constant: self.constant.max(0) }
    }

    /// Whether the fact holds whatever the atoms are.
    pub fn is_obvious(&self) -> bool {
        self.constant >= 0 && self.terms.iter().all(|term| term.1 > 0)
    }

    /// The least that `self - other` can be, if it has a least value.
    pub fn least_gap(&self, other: &Linear) -> Option<i64> {
        let mut own = &self.terms[..];
        for &(atom, needed) in &other.terms[..] {
            let mut found = 0;
            while let [(next, coefficient), rest @ ..] = own
                && *next <= atom
            {
                if *next == atom {
                    found = *coefficient;
                } else if *coefficient < 0 {
                    return None;
                }
                own = rest;
            }
            if found < needed {
                return None;
            }
        }
        if own.iter().any(|term| term.1 < 0) {
            return None;
        }
        self.constant.checked_sub(other.constant)
    }
}
