//! Puts a bound to the facts at one point: first to a test on samples, and then to a proof.

use crate::analysis::calls::*;
use crate::analysis::sizes::Work;

/// The facts at one result or call, with the values that a bound would be about there.
pub struct Examiner<'e, 'p> {
    values: &'e mut Values<'p>,
    subjects: Subjects<'e>,
    condition: PathCondition,
    /// Those of each size and norm that has been asked for.
    sampled: Vec<(SizeTerm, Option<Samples>)>,
}

impl<'e, 'p> Examiner<'e, 'p> {
    pub fn new(values: &'e mut Values<'p>, subjects: Subjects<'e>) -> Examiner<'e, 'p> {
        Examiner { condition: PathCondition::new(values), values, subjects, sampled: Vec::new() }
    }

    /// If not, it does not follow. If so, it may still not.
    pub fn passes_samples(&mut self, bound: &Bound, work: &mut Work) -> bool {
        let sides = self.samples(&bound.left, work).zip(self.samples(&bound.right, work));
        sides.is_none_or(|(left, right)| !left.refute(bound.relation, right))
    }

    /// If it follows, the bounds that show it.
    pub fn proof(&mut self, bound: &Bound, work: &mut Work) -> Option<Vec<BoundId>> {
        if !self.passes_samples(bound, work) {
            return None;
        }
        let left = self.values.term(&bound.left, self.subjects);
        let right = self.values.term(&bound.right, self.subjects);
        self.condition.shows(self.values, (left, bound.relation, right), work)
    }

    fn samples(&mut self, term: &SizeTerm, work: &mut Work) -> Option<Samples> {
        match term {
            SizeTerm::Constant(number) => Some(Samples::constant((*number).try_into().ok()?)),
            SizeTerm::Arithmetic(operator, sides) => {
                self.samples(&sides[0], work)?.operation(*operator, self.samples(&sides[1], work)?)
            }
            _ => {
                if let Some((_, known)) = self.sampled.iter().find(|(other, _)| other == term) {
                    return *known;
                }
                let value = self.values.term(term, self.subjects);
                let size = self.values.size(value);
                let found = size.and_then(|size| self.condition.samples(self.values, &size, work));
                self.sampled.push((term.clone(), found));
                found
            }
        }
    }
}
