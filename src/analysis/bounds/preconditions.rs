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

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, Program, Relation, Type};

use super::candidates::numbers;
use super::examine::Examiner;
use super::infer::WORK;
use crate::analysis::calls::*;
use crate::analysis::measures::{has_size, norms_of, pairs};
use crate::analysis::sizes::Work;

/// How many parameters, and how many of the numbers in the bodies, are looked at.
const MOST_PARAMS: usize = 10;
const MOST_NUMBERS: usize = 6;

/// The simplest come first.
fn candidates(program: &Program, id: FunId, norms: &[FunId], numbers: &[u64]) -> Vec<Bound> {
    let sized: Vec<_> =
        program[id].param_types().enumerate().filter(|(_, ty)| has_size(program, ty)).collect();
    let mut guesses = Vec::new();
    let mut counts = Vec::new();
    // The function's own parameters are last, and matter most.
    for &(position, ty) in sized.iter().rev().take(MOST_PARAMS).rev() {
        let size = SizeTerm::param(position);
        guesses.push((SizeTerm::Constant(0), Relation::Less, size.clone()));
        if *ty == Type::NAT {
            counts.push(size);
        }
        counts.extend(norms_of(program, norms, Subject::Param(position), ty).into_iter().take(1));
    }
    for count in &counts {
        for &number in numbers {
            guesses.push((SizeTerm::Constant(number), Relation::LessEqual, count.clone()));
            guesses.push((SizeTerm::Constant(number), Relation::Less, count.clone()));
            guesses.push((count.clone(), Relation::LessEqual, SizeTerm::Constant(number)));
        }
    }
    for (x, y) in pairs(&counts).flat_map(|(x, y)| [(x.clone(), y.clone()), (y, x)]) {
        guesses.push((x.clone(), Relation::LessEqual, y.clone()));
        guesses.push((x.clone(), Relation::Less, y.clone()));
        guesses.push((x, Relation::LessEqual, y.plus(SizeTerm::Constant(1))));
    }
    let bound = |(position, (left, relation, right))| Bound {
        id: BoundId { function: id, kind: BoundKind::Precondition, position },
        head: None,
        left,
        relation,
        right,
        uses: Vec::new(),
    };
    (0..).zip(guesses).map(bound).collect()
}

/// `groups` are the components of some copies, callees first, and they have all the calls of the `local`
/// functions among them. `outside` has the bounds of other functions, and the guesses may use these `norms`.
pub fn infer_preconditions(
    program: &Program,
    groups: &[&[FunId]],
    local: &[FunId],
    norms: &[FunId],
    outside: Assumptions,
) -> Vec<Bound> {
    let mut known = vec![2, 1];
    for number in groups.iter().copied().flatten().flat_map(|&id| numbers(&program[id])) {
        if known.len() < MOST_NUMBERS && !known.contains(&number) {
            known.push(number);
        }
    }
    let mut alive: Vec<Bound> =
        local.iter().flat_map(|&id| candidates(program, id, norms, &known)).collect();
    for group in groups.iter().rev() {
        let mut work = WORK;
        let mut uses = HashMap::new();
        let mut is_settled = false;
        while !is_settled {
            uses.clear();
            is_settled = true;
            for &caller in *group {
                let results = |id| (outside.results)(id);
                let assumptions =
                    Assumptions { results: &results, preconditions: &alive, norms: outside.norms };
                let unmet = unmet(program, caller, assumptions, &mut uses, &mut work);
                is_settled &= alive
                    .iter()
                    .all(|it| !(unmet.contains(&it.id) && group.contains(&it.id.function)));
                alive.retain(|it| !unmet.contains(&it.id));
            }
        }
        for bound in &mut alive {
            bound.uses.extend(uses.remove(&bound.id).unwrap_or_default());
            bound.uses.sort_unstable();
            bound.uses.dedup();
        }
    }
    alive
}

/// The preconditions that some call in `caller` does not meet. `uses` gets what the proofs of the others use.
fn unmet(
    program: &Program,
    caller: FunId,
    assumptions: Assumptions,
    uses: &mut HashMap<BoundId, Vec<BoundId>>,
    work: &mut Work,
) -> HashSet<BoundId> {
    let mut unmet = HashSet::new();
    walk(program, caller, Some(assumptions), |values, _, event| {
        let Event::Call { call, args, .. } = event else { return };
        let is_open = |it: &&Bound| it.id.function == call.function && !unmet.contains(&it.id);
        let open: Vec<&Bound> = assumptions.preconditions.iter().filter(is_open).collect();
        if open.is_empty() {
            return;
        }
        let mut examiner = Examiner::new(values, Subjects { params: args, ..Subjects::default() });
        for bound in open {
            if let Some(more) = examiner.proof(bound, work) {
                uses.entry(bound.id).or_default().extend(more);
            } else {
                unmet.insert(bound.id);
            }
        }
    });
    unmet
}
