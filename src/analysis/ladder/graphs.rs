//! Chooses, among many measures, a few on which the size-change test passes.
//!
//! It starts with none. While the test finds a bad cycle, it adds the simplest measures that give that
//! cycle a thread, and fails if there are none. For
//!
//! ```text
//! f (Suc x) y       = f x (y + 5)
//! f x       (Suc y) = f x y
//! ```
//!
//! the first call is a bad cycle until `x` is tracked, and then the second is until `y` is. A measure such
//! as `x + y` is never looked at.

use unravel_lang::program::{FunId, Program};

use super::arcs::{CallArcs, calls_of};
use crate::analysis::calls::*;
use crate::analysis::sizes::Work;
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::digraph::Components;
use crate::size_change::{Decision, decide, terminates};

/// The budget of the size-change test on these graphs, which are only one try among several.
pub const TEST_BUDGET: u64 = 2_000_000;
/// After this many bad cycles, all the measures are tracked at once.
const MOST_CYCLES: usize = 1_000;
/// How many measures and arcs are tried for removal.
const MOST_TRIMS: usize = 200;

pub struct Graphs<'a> {
    functions: &'a [FunId],
    measures: Vec<Vec<SizeTerm>>,
    /// For each function, the positions of the measures that are tracked, in increasing order.
    tracked: Vec<Vec<usize>>,
    values: Vec<Values<'a>>,
    pub calls: Vec<CallArcs>,
    work: &'a mut Work,
}

impl<'a> Graphs<'a> {
    pub fn new(
        program: &'a Program,
        functions: &'a [FunId],
        measures: Vec<Vec<SizeTerm>>,
        assumptions: Assumptions,
        work: &'a mut Work,
    ) -> Graphs<'a> {
        let mut calls = Vec::new();
        let mut values = Vec::new();
        for source in 0..functions.len() {
            let (own, known) = calls_of(program, functions, source, &measures, assumptions);
            calls.extend(own);
            values.push(known);
        }
        Graphs {
            functions,
            measures,
            tracked: vec![Vec::new(); functions.len()],
            values,
            calls,
            work,
        }
    }

    fn arc(&mut self, call: usize, from: usize, to: usize) -> Option<Arc> {
        let call = &mut self.calls[call];
        call.arc(&self.values[call.source], from, to, self.work)
    }

    /// Keeps the arcs by which a call goes down in the lexicographic order of its first `parts`, or
    /// stays level. Fails with the first part that may grow.
    pub fn keep_lexicographic(&mut self, call: usize, parts: usize) -> Result<(), usize> {
        let mut arcs = Vec::new();
        while arcs.len() < parts && arcs.last() != Some(&Arc::Strict) {
            let part = arcs.len();
            arcs.push(self.arc(call, part, part).ok_or(part)?);
        }
        self.calls[call].keep_diagonal(&arcs);
        Ok(())
    }

    fn system(&mut self) -> CallSystem {
        let mut system = CallSystem::new();
        for tracked in &self.tracked {
            system.add_function(tracked.len());
        }
        for call in &mut self.calls {
            let (old, new) = (&self.tracked[call.source], &self.tracked[call.target]);
            let mut graph = SizeChangeGraph::new(old.len(), new.len());
            for (i, &from) in old.iter().enumerate() {
                for (j, &to) in new.iter().enumerate() {
                    if let Some(arc) = call.arc(&self.values[call.source], from, to, self.work) {
                        graph.add(i, j, arc);
                    }
                }
            }
            system.add_call(call.source, call.target, graph);
        }
        system
    }

    fn terminate(&mut self) -> bool {
        terminates(&self.system(), TEST_BUDGET) == Some(true)
    }

    pub fn track_all(&mut self) {
        self.tracked = self.measures.iter().map(|all| (0..all.len()).collect()).collect();
    }

    /// Says whether there are measures on which the test passes, and if so tracks just those.
    pub fn choose(&mut self) -> bool {
        let is_proved = self.grow().unwrap_or_else(|| {
            self.track_all();
            self.terminate()
        });
        if is_proved {
            self.trim();
        }
        is_proved
    }

    /// Gives nothing past a limit.
    fn grow(&mut self) -> Option<bool> {
        for _ in 0..MOST_CYCLES {
            match decide(&self.system(), TEST_BUDGET) {
                Decision::Terminates => return Some(true),
                Decision::Fails { cycle } if self.track_thread(&cycle) => {}
                Decision::Fails { .. } => return Some(false),
                Decision::OutOfBudget { .. } => break,
            }
        }
        None
    }

    /// Tracks measures that give the cycle a descending thread, and says whether there are any.
    fn track_thread(&mut self, cycle: &[usize]) -> bool {
        let functions: Vec<usize> = cycle.iter().map(|&call| self.calls[call].source).collect();
        let most = functions.iter().map(|&it| self.measures[it].len()).max().unwrap_or(0);
        let mut width = 0;
        while width < most {
            width = most.min(width + 1 + width / 2);
            let thread = self.thread(cycle, width);
            for &(step, position) in &thread {
                let tracked = &mut self.tracked[functions[step]];
                if let Err(at) = tracked.binary_search(&position) {
                    tracked.insert(at, position);
                }
            }
            if !thread.is_empty() {
                return true;
            }
        }
        false
    }

    /// Among the first `width` measures at each step of the cycle, some that a thread can pass for
    /// ever while it descends. Each is a step and a position.
    fn thread(&mut self, cycle: &[usize], width: usize) -> Vec<(usize, usize)> {
        let mut arcs = Vec::new();
        for (step, &call) in cycle.iter().enumerate() {
            let next = (step + 1) % cycle.len();
            let CallArcs { source, target, .. } = self.calls[call];
            for from in 0..width.min(self.measures[source].len()) {
                for to in 0..width.min(self.measures[target].len()) {
                    let ends = (step * width + from, next * width + to);
                    arcs.extend(self.arc(call, from, to).map(|arc| (ends, arc)));
                }
            }
        }
        let found = Components::of_edges(cycle.len() * width, &arcs, |(ends, _)| *ends);
        let descending = arcs
            .iter()
            .find(|((from, to), arc)| *arc == Arc::Strict && found.of[*from] == found.of[*to]);
        let members = descending.map_or(&[][..], |((from, _), _)| found.members(found.of[*from]));
        members.iter().map(|node| (node / width, node % width)).collect()
    }

    /// Drops the measures that the proof can do without, the most involved first, and then the
    /// arcs that would only bring in more bounds.
    fn trim(&mut self) {
        let mut trims = 0..MOST_TRIMS;
        let mut measures = Vec::new();
        for (function, tracked) in self.tracked.iter().enumerate() {
            measures.extend(tracked.iter().map(|&position| (position, function)));
        }
        measures.sort_by_key(|&(position, _)| std::cmp::Reverse(position));
        for (position, function) in measures {
            // Each function is on a cycle, so it needs some measure.
            if self.tracked[function].len() > 1 && trims.next().is_some() {
                let all = self.tracked[function].clone();
                self.tracked[function].retain(|&it| it != position);
                if !self.terminate() {
                    self.tracked[function] = all;
                }
            }
        }
        for call in 0..self.calls.len() {
            for (from, to) in self.arcs_with_bounds(call).into_iter().rev().take(trims.len()) {
                trims.next();
                let arc = self.arc(call, from, to);
                self.calls[call].set(from, to, None);
                if self.terminate() {
                    self.calls[call].uses.remove(&(from, to));
                } else {
                    self.calls[call].set(from, to, arc);
                }
            }
        }
    }

    /// Those between tracked measures, in increasing order.
    fn arcs_with_bounds(&self, call: usize) -> Vec<(usize, usize)> {
        let CallArcs { source, target, uses, .. } = &self.calls[call];
        let mut arcs: Vec<(usize, usize)> = uses.keys().copied().collect();
        arcs.retain(|(from, to)| {
            self.tracked[*source].contains(from) && self.tracked[*target].contains(to)
        });
        arcs.sort_unstable();
        arcs
    }

    pub fn into_recursion(mut self) -> Recursion {
        let system = self.system();
        let mut uses = Vec::new();
        for (index, call) in self.calls.iter().enumerate() {
            uses.extend(self.arcs_with_bounds(index).iter().flat_map(|arc| &call.uses[arc]));
        }
        uses.sort_unstable();
        uses.dedup();
        let kept = |(all, tracked): (&Vec<SizeTerm>, &Vec<usize>)| {
            tracked.iter().map(|&at| all[at].clone()).collect()
        };
        Recursion {
            functions: self.functions.into(),
            measures: Some(self.measures.iter().zip(&self.tracked).map(kept).collect()),
            by_subterms: false,
            system,
            sites: self.calls.into_iter().map(|call| call.site).collect(),
            uses,
        }
    }
}
