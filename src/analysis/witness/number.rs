//! Numbers with unknowns in them: `3 + x + 2 * y`, where each unknown is any natural number.
//!
//! A witness is a proof and nothing checks it, so these are exact at any size. The sums of
//! [`sizes`](crate::analysis::sizes) are signed words, and give up on overflow.

use num_bigint::BigUint;
use num_traits::{CheckedSub, One, Zero};

/// A value that a run does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Number {
    pub constant: BigUint,
    /// In increasing order of unknown, with no coefficient 0.
    pub terms: Vec<(Unknown, BigUint)>,
}

impl From<BigUint> for Number {
    fn from(constant: BigUint) -> Number {
        Number { constant, terms: Vec::new() }
    }
}

impl From<Unknown> for Number {
    fn from(unknown: Unknown) -> Number {
        Number { constant: BigUint::ZERO, terms: vec![(unknown, BigUint::one())] }
    }
}

impl Number {
    pub fn one() -> Number {
        BigUint::one().into()
    }

    /// The `x` of `c + x`.
    pub fn lone_unknown(&self) -> Option<Unknown> {
        match &self.terms[..] {
            [(unknown, coefficient)] if coefficient.is_one() => Some(*unknown),
            _ => None,
        }
    }

    pub fn without_constant(&self) -> Number {
        Number { constant: BigUint::ZERO, terms: self.terms.clone() }
    }

    /// The machine words that it takes, as a measure of the work of handling it.
    pub fn size(&self) -> usize {
        let words = |number: &BigUint| number.iter_u64_digits().len();
        words(&self.constant) + self.terms.iter().map(|(_, each)| words(each)).sum::<usize>()
    }

    pub fn plus(mut self, other: &Number) -> Number {
        self.constant += &other.constant;
        for (unknown, coefficient) in &other.terms {
            match self.terms.binary_search_by_key(unknown, |&(each, _)| each) {
                Ok(index) => self.terms[index].1 += coefficient,
                Err(index) => self.terms.insert(index, (*unknown, coefficient.clone())),
            }
        }
        self
    }

    pub fn times(&self, factor: &BigUint) -> Number {
        let terms = self.terms.iter().filter(|_| !factor.is_zero());
        let terms = terms.map(|(unknown, coefficient)| (*unknown, coefficient * factor)).collect();
        Number { constant: &self.constant * factor, terms }
    }

    /// The quotient and the remainder, if they are sums too, whatever the unknowns are.
    pub fn divided(&self, by: &Number) -> Option<(Number, Number)> {
        if *by == Number::default() || self.below(by) {
            return Some((Number::default(), self.clone()));
        }
        let divisor = by.terms.is_empty().then_some(&by.constant)?;
        let exact = |(unknown, coefficient): &(Unknown, BigUint)| {
            (coefficient % divisor).is_zero().then(|| (*unknown, coefficient / divisor))
        };
        let terms = self.terms.iter().map(exact).collect::<Option<_>>()?;
        Some((
            Number { constant: &self.constant / divisor, terms },
            (&self.constant % divisor).into(),
        ))
    }

    /// What is left once all that it has in common with `other` is taken away.
    pub fn beyond(&self, other: &Number) -> Number {
        let left = |(unknown, coefficient): &(Unknown, BigUint)| {
            let Ok(index) = other.terms.binary_search_by_key(unknown, |&(each, _)| each) else {
                return Some((*unknown, coefficient.clone()));
            };
            let rest = coefficient.checked_sub(&other.terms[index].1)?;
            (!rest.is_zero()).then_some((*unknown, rest))
        };
        let constant = self.constant.checked_sub(&other.constant).unwrap_or_default();
        Number { constant, terms: self.terms.iter().filter_map(left).collect() }
    }

    /// Whether `self <= other`, whatever the unknowns are.
    pub fn at_most(&self, other: &Number) -> bool {
        self.constant <= other.constant && self.beyond(other).terms.is_empty()
    }

    /// Whether `self < other`, whatever the unknowns are.
    pub fn below(&self, other: &Number) -> bool {
        self.constant < other.constant && self.at_most(other)
    }
}
