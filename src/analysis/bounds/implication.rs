//! Tells when one guess follows from another by its form alone, as `r <= x + 1` does from `r < x`.
//!
//! Most true guesses are such weaker forms. They need be neither assumed nor proved while the stronger stands.

use unravel_lang::program::{FunId, Program, Relation};

use crate::analysis::calls::*;
use crate::analysis::sizes::Linear;

/// A bound as a sum that is at least 0, over unknown arguments and results.
pub struct NormalForm {
    sum: Linear,
    /// It holds if one of these is at least 0.
    sufficient: [Linear; 2],
}

impl NormalForm {
    /// One for each of the bounds on a function, but for those with `/=`.
    pub fn of_each(program: &Program, id: FunId, bounds: &[Bound]) -> Vec<Option<NormalForm>> {
        let mut values = Values::new(program);
        let params: Vec<ValueId> = (0..program[id].arity()).map(|_| values.unknown()).collect();
        let widest = bounds.iter().flat_map(|it| &it.head).map(|head| head.arity(program)).max();
        let fields: Vec<ValueId> = (0..widest.unwrap_or(0)).map(|_| values.unknown()).collect();
        let subjects = Subjects { params: &params, result: values.unknown(), fields: &fields };
        bounds.iter().map(|bound| NormalForm::of(bound, &mut values, subjects)).collect()
    }

    fn of(bound: &Bound, values: &mut Values, subjects: Subjects) -> Option<NormalForm> {
        let offset = match bound.relation {
            Relation::LessEqual => 0,
            Relation::Less => -1,
            _ => return None,
        };
        let left = values.term(&bound.left, subjects);
        let right = values.term(&bound.right, subjects);
        let sum = values.size(right)?.plus(-1, &values.size(left)?)?.offset(offset)?;
        Some(NormalForm { sufficient: values.lower_bounds(&sum)?, sum })
    }

    /// Both must be about results with the same head.
    pub fn implies(&self, other: &NormalForm) -> bool {
        let mut goals = [&other.sum].into_iter().chain(&other.sufficient);
        goals.any(|goal| goal.least_gap(&self.sum) >= Some(0))
    }

    /// In this order, a bound comes before those that it implies.
    pub fn rank(&self) -> (bool, Option<i64>) {
        (self.sum != self.sufficient[0], self.sum.evaluate(&1, |_| Some(1)))
    }
}
