//! Sums of multiples of natural numbers. An operation that would overflow gives `None`.

use smallvec::SmallVec;

/// An unknown natural number.
pub type Atom = u32;

/// As a fact, it says that the sum is at least 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Sorted by atom, with no coefficient 0.
    terms: SmallVec<[(Atom, i64); 3]>,
    pub constant: i64,
}

impl Linear {
    pub fn constant(constant: i64) -> Linear {
        Linear { terms: SmallVec::new(), constant }
    }

    pub fn atom(atom: Atom) -> Linear {
        Linear { terms: SmallVec::from_slice(&[(atom, 1)]), constant: 0 }
    }

    pub fn terms(&self) -> &[(Atom, i64)] {
        &self.terms
    }

    pub fn add_term(&mut self, atom: Atom, coefficient: i64) -> Option<()> {
        match self.terms.binary_search_by_key(&atom, |term| term.0) {
            Ok(at) => match self.terms[at].1.checked_add(coefficient)? {
                0 => _ = self.terms.remove(at),
                sum => self.terms[at].1 = sum,
            },
            Err(at) if coefficient != 0 => self.terms.insert(at, (atom, coefficient)),
            Err(_) => {}
        }
        Some(())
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
        let mut own = self.terms.iter().peekable();
        for &(atom, needed) in &other.terms {
            while let Some(&(_, spare)) = own.next_if(|term| term.0 < atom) {
                (spare > 0).then_some(())?;
            }
            (own.next_if(|term| term.0 == atom).map_or(0, |term| term.1) >= needed).then_some(())?;
        }
        own.all(|term| term.1 > 0).then(|| self.constant.checked_sub(other.constant))?
    }

    pub fn evaluate(&self, mut value: impl FnMut(Atom) -> Option<i64>) -> Option<i64> {
        let mut terms = self.terms.iter();
        terms.try_fold(self.constant, |sum, &(atom, coefficient)| {
            sum.checked_add(value(atom)?.checked_mul(coefficient)?)
        })
    }
}
