//! Gives each component its final outcome, callees first.
//!
//! A local function is first judged alone, like any other. If that fails it joins the component of
//! the function that it is written in, where all its calls can be seen.

use hashbrown::HashSet;
use unravel_lang::program::FunId;

use super::climb::Climb;
use super::state::Ladder;
use super::strategies::Rung;
use crate::analysis::call_graph::{CallGraph, Functions};
use crate::analysis::outcome::Outcome;
use crate::analysis::plain::by_subterms;

impl Ladder<'_> {
    pub fn settle_all(&mut self, graph: &CallGraph) {
        for wave in self.waves(graph) {
            let climbs = wave.into_iter().filter_map(|index| self.settle(index, graph)).collect();
            self.climb_together(climbs);
        }
        self.analysis.drop_empty_components();
    }

    /// The components in batches, so that each that may need the ladder is in an earlier one than its callers.
    fn waves(&self, graph: &CallGraph) -> Vec<Vec<usize>> {
        let analysis = &*self.analysis;
        let mut waves: Vec<Vec<usize>> = Vec::new();
        let mut wave_of = vec![0; analysis.components.len()];
        let mut may_climb = vec![false; analysis.components.len()];
        for (index, component) in analysis.components.iter().enumerate() {
            may_climb[index] = component.has_failed();
            for callee in graph.callees_of(index) {
                let at = analysis.component_of[callee.index()];
                if at != index {
                    wave_of[index] = wave_of[index].max(wave_of[at] + usize::from(may_climb[at]));
                    may_climb[index] |= may_climb[at] && analysis.program.is_local(callee);
                }
            }
            waves.resize_with(waves.len().max(wave_of[index] + 1), Vec::new);
            waves[wave_of[index]].push(index);
        }
        waves
    }

    /// Gives the start of its climb, unless its outcome is final.
    fn settle(&mut self, index: usize, graph: &CallGraph) -> Option<Climb> {
        let (inner, blocker) = self.unproved_callees(index, graph);
        let analysis = &mut *self.analysis;
        analysis.components[index].blocked_by = blocker;
        let is_local = |&id: &FunId| analysis.program.is_local(id);
        let functions = &analysis.components[index].functions;
        let is_inner = functions.iter().all(is_local);
        // Only with its parent are all the calls of a local function in sight.
        let has_all_calls = !is_inner && functions.iter().any(is_local);
        let merges = !is_inner && inner.iter().any(|&at| analysis.components[at].has_failed());
        if merges {
            self.merge(index, &inner);
        }
        let allows =
            |rung: &Rung| if rung.with_preconditions { merges || has_all_calls } else { !merges };
        let is_refused = matches!(self.analysis.components[index].outcome, Outcome::Refused(_));
        is_refused.then(|| self.start_climb(index, allows))
    }

    /// The components of local functions alone that a component leads to and that are not proved,
    /// and a function that blocks it. For a parent, that is never one of its own local functions.
    fn unproved_callees(&self, index: usize, graph: &CallGraph) -> (Vec<usize>, Option<FunId>) {
        let analysis = &*self.analysis;
        let is_inner = |at: usize| {
            analysis.components[at].functions.iter().all(|&id| analysis.program.is_local(id))
        };
        let mut inner = Vec::new();
        let mut blocker = None;
        let mut seen = HashSet::new();
        let mut pending = vec![index];
        while let Some(caller) = pending.pop() {
            for callee in graph.callees_of(caller) {
                let at = analysis.component_of[callee.index()];
                if at == index || analysis.components[at].is_proved() || !seen.insert(at) {
                    continue;
                }
                if is_inner(at) && !is_inner(index) {
                    inner.push(at);
                    pending.push(at);
                } else {
                    blocker = blocker.or(Some(callee));
                }
            }
        }
        (inner, blocker)
    }

    /// Moves the functions of the `inner` components into this one, which is then judged anew.
    fn merge(&mut self, index: usize, inner: &[usize]) {
        let analysis = &mut *self.analysis;
        let mut functions = Functions::new();
        for &at in inner.iter().chain([&index]) {
            functions.append(&mut analysis.components[at].functions);
        }
        functions.sort_unstable();
        for id in &functions {
            analysis.component_of[id.index()] = index;
        }
        let component = &mut analysis.components[index];
        component.outcome = by_subterms(&analysis.program, &functions, self.budget);
        component.functions = functions;
    }
}
