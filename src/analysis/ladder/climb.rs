//! Tries each rung on a refused component, and keeps the best refusal if none proves it.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashSet;
use unravel_lang::program::Program;

use super::graphs::TEST_BUDGET;
use super::rung::Failure;
use super::state::Ladder;
use super::strategies::{LADDER, Rung};
use crate::analysis::calls::Subject;
use crate::analysis::measures::norms_of;
use crate::analysis::outcome::{Analysis, Outcome, Residual};
use crate::analysis::refusal::{BadCall, Breach, bad_cycles};
use crate::analysis::specialise::{FunctionCopy, Room, origin_of};

impl<'a> Ladder<'a> {
    pub(super) fn climb(&mut self, index: usize, rungs: impl Fn(&Rung) -> bool) {
        let (functions, program) =
            (self.analysis.components[index].functions.clone(), &self.analysis.program);
        // A larger component gets subterm graphs alone.
        let small = functions.iter().map(|&id| program[id].body.node_count()).sum::<usize>()
            <= Room::of(program, &functions).nodes;
        // A copy would lose the precondition.
        let has_condition = functions.iter().any(|&id| program[id].requires.is_some());
        let stated = functions.iter().any(|&id| !program[id].measure.is_empty());
        let has_norms = functions
            .iter()
            .flat_map(|&id| program[id].param_types())
            .any(|ty| !norms_of(program, &self.ranked_norms, Subject::Result, ty).is_empty());
        let (mut tried, mut cycles, mut breach) = (HashSet::new(), Vec::new(), None);
        for mut rung in LADDER
            .into_iter()
            .filter(|it| small && !has_condition && rungs(it) && (has_norms || !it.with_norms))
        {
            rung.with_norms |= stated && has_norms;
            let strategy = rung.strategy;
            let Some(copies) = self.specialise(&functions, strategy) else { continue };
            let made = fingerprint(&self.analysis.program, &copies, tried.hasher());
            if !tried.insert((made, rung.with_norms, rung.with_preconditions)) {
                continue;
            }
            match self.prove(&copies, rung) {
                Ok(groups) => {
                    let component = &mut self.analysis.components[index];
                    (component.outcome, component.residual) =
                        (Outcome::Facts, Some(Box::new(Residual { copies, groups })));
                    return;
                }
                Err(Failure::Breach(found)) => breach = Some(found),
                // The calls of these copies are the source's own, so their cycles can be shown.
                Err(Failure::Cycle(recursion)) if strategy.depth == 0 && !strategy.unfolds => {
                    let origin = |id| origin_of(&copies, id);
                    cycles = bad_cycles(&self.analysis.program, &recursion, origin, TEST_BUDGET);
                }
                Err(Failure::Cycle(_)) => {}
            }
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
fn fingerprint(program: &Program, copies: &[FunctionCopy], hashing: &impl BuildHasher) -> u64 {
    let mut hasher = hashing.build_hasher();
    for copy in copies {
        (copy.origin, &copy.shapes).hash(&mut hasher);
        program[copy.id]
            .body
            .walk(&mut |expr| (std::mem::discriminant(&expr.kind), expr.span).hash(&mut hasher));
    }
    hasher.finish()
}
