//! Tries each rung on refused components, and keeps the best refusal of those that none proves.
//!
//! The components climb in step. Their next copies are made one after another, since that adds to the
//! program, and are then proved on all cores.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashSet;
use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::map_in_parallel;

use super::graphs::TEST_BUDGET;
use super::rung::{Attempt, CopyGroup, Rejection};
use super::state::{Ladder, copy_groups};
use super::strategies::{LADDER, Rung};
use crate::analysis::bounds::relevant_callees;
use crate::analysis::calls::{BoundId, BoundKind, Subject};
use crate::analysis::measures::norms_of;
use crate::analysis::outcome::{Analysis, Outcome, Residual};
use crate::analysis::refusal::{BadCall, Breach, bad_cycles};
use crate::analysis::specialise::{FunctionCopy, Room};

/// With fewer attempts than this, starting threads takes longer than it saves.
const ENOUGH_ATTEMPTS: usize = 8;
/// With more at once, their copies would only take more memory.
const MOST_ATTEMPTS: usize = 256;

/// How far one component has come.
pub struct Climb {
    index: usize,
    rungs: std::vec::IntoIter<Rung>,
    /// A fingerprint of each attempt so far.
    tried: HashSet<u64>,
    /// The attempts that failed, each with the group to blame if it was for a cycle.
    failed: Vec<(Attempt, Option<usize>)>,
    breach: Option<Breach>,
}

impl Ladder<'_> {
    pub(super) fn start_climb(&self, index: usize, allows: impl Fn(&Rung) -> bool) -> Climb {
        let functions = &self.analysis.components[index].functions;
        let program = &self.analysis.program;
        // A larger component gets subterm graphs alone.
        let size: usize = functions.iter().map(|&id| program[id].body.node_count()).sum();
        let is_small = size <= Room::of(program, functions).nodes;
        // A copy would lose the precondition.
        let has_condition = functions.iter().any(|&id| program[id].requires.is_some());
        let is_stated = functions.iter().any(|&id| !program[id].measure.is_empty());
        let norms = &self.table.norms(BoundKind::Norms).ranked;
        let mut types = functions.iter().flat_map(|&id| program[id].param_types());
        let has_norms = types.any(|ty| !norms_of(program, norms, Subject::Result, ty).is_empty());

        let mut rungs = LADDER.to_vec();
        rungs
            .retain(|it| is_small && !has_condition && allows(it) && (has_norms || !it.with_norms));
        for rung in &mut rungs {
            rung.with_norms |= is_stated && has_norms;
        }
        Climb {
            index,
            rungs: rungs.into_iter(),
            tried: HashSet::new(),
            failed: Vec::new(),
            breach: None,
        }
    }

    /// None of the components may call another.
    pub(super) fn climb_together(&mut self, all: Vec<Climb>) {
        let mut waiting = all.into_iter();
        let mut climbs: Vec<Climb> = waiting.by_ref().take(MOST_ATTEMPTS).collect();
        while !climbs.is_empty() {
            let mut attempts = Vec::new();
            for mut climb in climbs.drain(..) {
                match self.next_attempt(&mut climb) {
                    Some(attempt) => attempts.push((climb, attempt)),
                    None => self.give_up(climb),
                }
            }
            let analysis = &*self.analysis;
            let table = &self.table;
            let prove =
                |(): &mut (), (_, attempt): &(Climb, Attempt)| attempt.prove(analysis, table);
            let outcomes =
                map_in_parallel(attempts.iter().collect(), ENOUGH_ATTEMPTS, || (), prove);
            for ((mut climb, attempt), outcome) in attempts.into_iter().zip(outcomes) {
                match outcome {
                    Ok(groups) => {
                        self.accept(climb.index, Residual { copies: attempt.copies, groups });
                        for (attempt, _) in &climb.failed {
                            self.discard(&attempt.copies);
                        }
                        continue;
                    }
                    Err(Rejection::Cycle(group)) => climb.failed.push((attempt, Some(group))),
                    Err(Rejection::Breach(breach)) => {
                        climb.breach = Some(breach);
                        climb.failed.push((attempt, None));
                    }
                }
                climbs.push(climb);
            }
            climbs.extend(waiting.by_ref().take(MOST_ATTEMPTS - climbs.len()));
        }
    }

    fn next_attempt(&mut self, climb: &mut Climb) -> Option<Attempt> {
        let functions = self.analysis.components[climb.index].functions.clone();
        for rung in climb.rungs.by_ref() {
            // Copies that failed on sizes serve again with norms, unless they have preconditions in sizes.
            let serves = |(it, _): &(Attempt, _)| {
                it.rung.strategy == rung.strategy
                    && !it.rung.with_norms
                    && rung.with_norms
                    && !rung.with_preconditions
            };
            let earlier = climb.failed.iter().position(serves);
            let copies = match earlier {
                Some(at) => Some(climb.failed[at].0.copies.clone()),
                None => self.specialise(&functions, rung.strategy),
            };
            let Some(copies) = copies else { continue };
            let made = fingerprint(&self.analysis.program, rung, &copies, climb.tried.hasher());
            match (climb.tried.insert(made), earlier) {
                (true, Some(at)) => return Some(Attempt { rung, ..climb.failed.remove(at).0 }),
                (true, None) => return Some(self.new_attempt(rung, copies)),
                (false, Some(_)) => {}
                (false, None) => self.discard(&copies),
            }
        }
        None
    }

    fn new_attempt(&mut self, rung: Rung, copies: Vec<FunctionCopy>) -> Attempt {
        let mut groups = Vec::new();
        for (functions, is_recursive) in copy_groups(&self.analysis.program, &copies) {
            self.table.add_group(&functions);
            let relevant = relevant_callees(&self.analysis.program, &functions);
            groups.push(CopyGroup { functions, is_recursive, relevant });
        }
        // Any call can bear on a precondition.
        let all = copies.iter().map(|copy| &copy.id).filter(|_| rung.with_preconditions);
        for &id in groups.iter().flat_map(|it| &it.relevant).chain(all) {
            self.prepare_bounds(id, 0);
        }
        Attempt { rung, copies, groups }
    }

    fn accept(&mut self, index: usize, residual: Residual) {
        let mut used: Vec<BoundId> =
            residual.recursions().flat_map(|it| &it.uses).copied().collect();
        while let Some(id) = used.pop() {
            if !self.analysis.bounds.contains_key(&id) {
                let bound = self.table.get(id);
                used.extend(&bound.uses);
                self.analysis.bounds.insert(id, bound.clone());
            }
        }
        let component = &mut self.analysis.components[index];
        component.outcome = Outcome::Facts;
        component.residual = Some(Box::new(residual));
    }

    fn give_up(&mut self, Climb { index, failed, breach, .. }: Climb) {
        let origin = |id: FunId| self.analysis.origin(id);
        // Only where the calls of the copies are the source's own can their cycles be shown.
        let is_like_source =
            |it: &Attempt| it.rung.strategy.depth == 0 && !it.rung.strategy.unfolds;
        let shown =
            failed.iter().rfind(|(attempt, group)| group.is_some() && is_like_source(attempt));
        let graphs = shown
            .and_then(|(attempt, group)| attempt.all_graphs(self.analysis, &self.table, (*group)?));
        let cycles = graphs
            .map_or(Vec::new(), |it| bad_cycles(&self.analysis.program, &it, origin, TEST_BUDGET));
        for (attempt, _) in &failed {
            self.discard(&attempt.copies);
        }
        let Analysis { program, components, .. } = &mut *self.analysis;
        let Outcome::Refused(refusal) = &mut components[index].outcome else { return };
        let all_stated = |cycle: &&Vec<BadCall>| {
            cycle.iter().all(|call| !program[call.caller].measure.is_empty())
        };
        let level = cycles
            .iter()
            .find(all_stated)
            .map(|cycle| Breach::Level { function: cycle[0].caller, call: cycle[0].span });
        let breach = breach.or(level);
        refusal.cycles = match breach {
            Some(_) => Vec::new(),
            None if cycles.is_empty() => {
                bad_cycles(program, &refusal.subterms, |id| id, self.budget)
            }
            None => cycles,
        };
        refusal.breach = breach;
        if refusal.blamed().next().is_none() {
            components[index].outcome = Outcome::Limit;
        }
    }
}

/// Tells whether two rungs made the same copies, so that the second need not be tried.
fn fingerprint(
    program: &Program,
    rung: Rung,
    copies: &[FunctionCopy],
    hashing: &impl BuildHasher,
) -> u64 {
    let mut hasher = hashing.build_hasher();
    (rung.with_norms, rung.with_preconditions).hash(&mut hasher);
    for copy in copies {
        (copy.origin, &copy.shapes).hash(&mut hasher);
        program[copy.id]
            .body
            .walk(&mut |expr| (std::mem::discriminant(&expr.kind), expr.span).hash(&mut hasher));
    }
    hasher.finish()
}
