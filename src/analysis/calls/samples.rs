//! The values of one number in several cases at once, to refute a guess without any proof.
//!
//! Behind the test `y <= 5`, take `x = 9, y = 0` and `x = 0, y = 0`. The guess `x <= y` fails in the first
//! case, and `y < x` in the second. Only a guess that passes them all, such as `y <= x + 5`, is worth a simplex.

use unravel_lang::program::{Operator, Relation};

use crate::analysis::sizes::Atom;

const CASES: usize = 8;

#[derive(Clone, Copy)]
pub struct Samples([i64; CASES]);

impl Samples {
    pub fn constant(number: i64) -> Samples {
        Samples([number; CASES])
    }

    /// Gives nothing if some case has no value, as on overflow.
    pub fn from_cases(mut value: impl FnMut(usize) -> Option<i64>) -> Option<Samples> {
        let mut samples = Samples::constant(0);
        for (case, sample) in samples.0.iter_mut().enumerate() {
            *sample = value(case)?;
        }
        Some(samples)
    }

    pub fn operation(self, operator: Operator, other: Samples) -> Option<Samples> {
        Samples::from_cases(|case| {
            let (a, b) = (self.0[case], other.0[case]);
            match operator {
                Operator::Add => a.checked_add(b),
                Operator::Monus => Some(a.checked_sub(b)?.max(0)),
                Operator::Multiply => a.checked_mul(b),
                Operator::Divide => Some(a.checked_div(b).unwrap_or(0)),
                Operator::Remainder => Some(a.checked_rem(b).unwrap_or(a)),
            }
        })
    }

    /// Whether `self relation other` fails in some case.
    pub fn refute(self, relation: Relation, other: Samples) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| !relation.holds(a, b))
    }
}

/// By how much an atom that nothing limits is raised in each case. In the first it is not. The amounts
/// differ widely, so that any one atom is likely to outweigh the others in some case.
pub(super) fn raise(atom: Atom, case: usize) -> i64 {
    const AMOUNTS: [i64; 8] = [0, 0, 1, 3, 10, 40, 200, 1000];
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    if case == 0 {
        return 0;
    }
    let mixed = (u64::from(atom) * CASES as u64 + case as u64).wrapping_mul(GOLDEN_RATIO);
    AMOUNTS[((mixed ^ mixed >> 32).wrapping_mul(GOLDEN_RATIO) >> 61) as usize]
}
