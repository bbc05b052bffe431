//! Refutes facts together with choices between two facts, splitting a choice only when a
//! solution of the rest breaks it.
//!
//! With the facts `1 <= x` and `x <= 1`, and the choice of `x <= 0` or `2 <= x`, the solution `x = 1` breaks
//! the choice. Each side is then added in turn, and each is refuted.

use super::linear::{Coefficient, Linear};
use super::simplex::{Answer, Model, Tableau};

/// What is left of a budget. It counts cells of the tableau, so it is the same on every run.
pub type Work = u64;

#[derive(Clone, Default)]
pub struct Knowledge<N = i64> {
    pub facts: Vec<Linear<N>>,
    /// Pairs of facts of which at least one holds.
    pub choices: Vec<[Linear<N>; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Premise {
    Fact(usize),
    /// One side of a choice that is being split.
    Side {
        choice: usize,
        side: usize,
    },
}

#[derive(Debug)]
pub enum Refutation<N> {
    Sum(Vec<(Premise, N)>),
    Cases(usize, Box<[Refutation<N>; 2]>),
}

impl<N> Refutation<N> {
    pub fn each_premise(&self, visit: &mut impl FnMut(Premise)) {
        match self {
            Refutation::Sum(terms) => {
                for (premise, _) in terms {
                    visit(*premise);
                }
            }
            Refutation::Cases(_, cases) => {
                for case in cases.iter() {
                    case.each_premise(visit);
                }
            }
        }
    }

    fn uses(&self, wanted: Premise) -> bool {
        let mut found = false;
        self.each_premise(&mut |premise| found |= premise == wanted);
        found
    }
}

impl<N: Coefficient> Knowledge<N> {
    /// Shows that all this cannot hold, or else gives a model of it if one was found in time.
    pub fn refute(&self, work: &mut Work) -> Result<Refutation<N>, Option<Model<N>>> {
        self.refute_from(&Tableau::default(), work)
    }

    /// The same, given a tableau of the first facts.
    pub fn refute_from(
        &self,
        start: &Tableau<N>,
        work: &mut Work,
    ) -> Result<Refutation<N>, Option<Model<N>>> {
        let tableau = start.with(&self.facts[start.facts()..], work).ok_or(None)?;
        self.search(tableau, &mut Vec::new(), work)
    }

    /// The tableau has all the facts, and after them these `sides`.
    fn search(
        &self,
        mut tableau: Tableau<N>,
        sides: &mut Vec<Premise>,
        work: &mut Work,
    ) -> Result<Refutation<N>, Option<Model<N>>> {
        let model = match tableau.solve(work).ok_or(None)? {
            Answer::Impossible(sum) => {
                let premise = |at: usize| {
                    at.checked_sub(self.facts.len()).map_or(Premise::Fact(at), |side| sides[side])
                };
                return Ok(Refutation::Sum(
                    sum.into_iter().map(|(at, weight)| (premise(at), weight)).collect(),
                ));
            }
            Answer::Possible(model) => model,
        };
        // The latest choices are those of the goal, which are the likeliest to matter.
        let broken =
            self.choices.iter().rposition(|pair| pair.iter().all(|side| model.violates(side)));
        let choice = broken.ok_or(Some(model))?;
        let mut cases = Vec::new();
        for side in 0..2 {
            let assumed = Premise::Side { choice, side };
            if sides.contains(&assumed) {
                return Err(None);
            }
            let fact = std::slice::from_ref(&self.choices[choice][side]);
            let longer = tableau.with(fact, work).ok_or(None)?;
            sides.push(assumed);
            let case = self.search(longer, sides, work);
            sides.pop();
            match case? {
                case if case.uses(assumed) => cases.push(case),
                case => return Ok(case),
            }
        }
        Ok(Refutation::Cases(choice, cases.try_into().map_err(|_| None)?))
    }
}
