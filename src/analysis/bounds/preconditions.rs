//! Infers what holds of a local function's arguments at every call that it gets.
//!
//! In
//!
//! ```text
//! factors n = from 2 n
//!   where from d m | … = d :: from d (div m d)
//!                  | … = from (d + 1) m
//! ```
//!
//! the first call leaves `1 <= d` and `2 <= d` of all the guesses, and each recursive call keeps them
//! if it may assume them. As for results, all guesses are assumed, and those that some call does not
//! keep are dropped until none is.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Program, Relation, Type};

use super::candidates::numbers;
use super::infer::{Inference, WORK, shows};
use crate::analysis::calls::*;
use crate::analysis::measures::{has_size, norms_of, pairs};
use crate::analysis::sizes::Work;

/// How many parameters, and how many of the numbers in the bodies, are looked at.
const MOST_PARAMS: usize = 10;
const MOST_NUMBERS: usize = 6;

/// The bounds that the proof of each precondition uses, at the calls that some functions make.
type Uses = HashMap<BoundId, Vec<BoundId>>;

/// The simplest come first.
fn candidates(program: &Program, id: FunId, norms: &[FunId], numbers: &[u64]) -> Vec<Bound> {
    let sized: Vec<_> =
        program[id].param_types().enumerate().filter(|(_, ty)| has_size(program, ty)).collect();
    let mut guesses = Vec::new();
    let mut counts = Vec::new();
    // The function's own parameters are last, and matter most.
    for &(position, ty) in sized.iter().rev().take(MOST_PARAMS).rev() {
        let size = Term::param(position);
        guesses.push((Term::Constant(0), Relation::Less, size.clone()));
        if *ty == Type::NAT {
            counts.push(size);
        }
        counts.extend(norms_of(program, norms, Subject::Param(position), ty).into_iter().take(1));
    }
    for count in &counts {
        for &number in numbers {
            guesses.push((Term::Constant(number), Relation::LessEqual, count.clone()));
            guesses.push((Term::Constant(number), Relation::Less, count.clone()));
            guesses.push((count.clone(), Relation::LessEqual, Term::Constant(number)));
        }
    }
    for (x, y) in pairs(&counts).flat_map(|(x, y)| [(x.clone(), y.clone()), (y, x)]) {
        guesses.push((x.clone(), Relation::LessEqual, y.clone()));
        guesses.push((x.clone(), Relation::Less, y.clone()));
        guesses.push((x, Relation::LessEqual, y.plus(Term::Constant(1))));
    }
    let bound = |(left, relation, right)| Bound {
        function: id,
        is_precondition: true,
        head: None,
        left,
        relation,
        right,
        uses: Vec::new(),
    };
    guesses.into_iter().map(bound).collect()
}

impl Inference<'_> {
    /// `groups` are the components of some copies, callees first, and they have all the calls of
    /// the `local` functions among them.
    pub fn infer_preconditions(&mut self, groups: &[Vec<FunId>], local: &[FunId]) {
        let mut known = vec![2, 1];
        for number in groups.iter().flatten().flat_map(|&id| numbers(&self.program[id])) {
            if known.len() < MOST_NUMBERS && !known.contains(&number) {
                known.push(number);
            }
        }
        for &id in local {
            let first = self.table.len();
            self.table.extend(candidates(self.program, id, self.norms.1, &known));
            self.preconditions.insert(id, (first..self.table.len()).collect());
        }
        for group in groups.iter().rev() {
            let mut work = WORK;
            let count = |this: &Self| {
                group.iter().flat_map(|id| this.preconditions.get(id)).flatten().count()
            };
            let uses = loop {
                let before = count(self);
                let uses = self.check_calls(group, &mut work);
                if count(self) == before {
                    break uses;
                }
            };
            for (bound, uses) in uses {
                let all = &mut self.table[bound].uses;
                all.extend(uses);
                all.sort_unstable();
                all.dedup();
            }
        }
    }

    /// Drops the preconditions that some call in `callers` does not meet.
    fn check_calls(&mut self, callers: &[FunId], work: &mut Work) -> Uses {
        let mut uses = Uses::new();
        for &caller in callers {
            let mut kept = Known::new();
            let assumptions = Assumptions {
                table: self.table,
                known: self.known,
                preconditions: self.preconditions,
                norms: self.norms.0,
            };
            walk(self.program, caller, Some(&assumptions), |values, _, event| {
                let Event::Call { call, args, .. } = event else { return };
                let Some(all) = assumptions.preconditions.get(&call.function) else { return };
                let mut condition = PathCondition::new(values);
                let subjects = Subjects { params: args, ..Subjects::default() };
                kept.entry(call.function).or_insert_with(|| all.clone()).retain(|&bound| {
                    let proof = shows(&mut condition, values, &self.table[bound], subjects, work);
                    proof.map(|more| uses.entry(bound).or_default().extend(more)).is_some()
                });
            });
            self.preconditions.extend(kept);
        }
        uses
    }
}
