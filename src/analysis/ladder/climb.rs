//! Tries each rung on a refused component, and keeps the best refusal if none proves it.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::HashSet;
use unravel_lang::program::Program;

use super::graphs::TEST_BUDGET;
use super::prover::Prover;
use super::rung::Failure;
use super::strategies::LADDER;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::calls::Subject;
use crate::analysis::measures::norms_of;
use crate::analysis::outcome::{Analysis, Outcome, Residual};
use crate::analysis::refusal::{BadCall, Breach, bad_cycles};
use crate::analysis::specialise::{FunctionCopy, origin_of};

/// A component with more nodes than this gets subterm graphs alone.
const MOST_NODES: usize = 40_000;

impl<'a> Prover<'a> {
    /// Gives a component its final outcome. Its callees must have theirs. The first `unwanted`
    /// proofs are passed over.
    pub fn settle(&mut self, index: usize, graph: &CallGraph, unwanted: usize) {
        let analysis = &*self.analysis;

        let blocker = graph.callees_of(index).find(|&callee| {
            analysis.component_index(callee) != Some(index)
                && !analysis.component(callee).is_proved()
        });
        self.analysis.components[index].blocked_by = blocker;
        if let Outcome::Refused(_) = self.analysis.components[index].outcome {
            self.climb(index, unwanted);
        }
    }

    fn climb(&mut self, index: usize, mut unwanted: usize) {
        let (functions, program) =
            (self.analysis.components[index].functions.clone(), &self.analysis.program);
        let small =
            functions.iter().map(|&id| program[id].body.node_count()).sum::<usize>() <= MOST_NODES;
        let stated = functions.iter().any(|&id| !program[id].measure.is_empty());
        let has_norms = functions
            .iter()
            .flat_map(|&id| program[id].param_types())
            .any(|ty| !norms_of(program, &self.ranked_norms, Subject::Result, ty).is_empty());
        let (mut tried, mut cycles, mut breach) = (HashSet::new(), Vec::new(), None);
        for (strategy, with_norms) in
            LADDER.into_iter().filter(|&(_, with_norms)| small && (has_norms || !with_norms))
        {
            let with_norms = with_norms || stated && has_norms;
            let Some(copies) = self.specialise(&functions, strategy) else { continue };
            if !tried
                .insert((fingerprint(&self.analysis.program, &copies, tried.hasher()), with_norms))
            {
                continue;
            }
            match self.prove(&copies, with_norms) {
                Ok(_) if unwanted > 0 => unwanted -= 1,
                Ok(groups) => {
                    let component = &mut self.analysis.components[index];
                    (component.outcome, component.residual) =
                        (Outcome::Facts, Some(Box::new(Residual { copies, groups })));
                    return;
                }
                Err(Failure::Breach(found)) => breach = Some(found),
                // These copies still match the source call for call, and see the most that such copies can.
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
