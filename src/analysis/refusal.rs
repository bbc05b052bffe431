//! What to blame in a component that is not proved.

use std::collections::VecDeque;

use unravel_lang::program::{FunId, Program};
use unravel_lang::text::Span;

use super::calls::Recursion;
use crate::call_system::{CallSystem, SizeChangeGraph};
use crate::size_change::{Decision, decide};

/// How many separate cycles are reported for one component.
const MOST_CYCLES: usize = 20;

pub struct Refusal {
    /// The subterm graphs of the source.
    pub subterms: Recursion,
    /// Shortest cycles on which nothing descends. No two have a function in common.
    pub cycles: Vec<Vec<BadCall>>,
    /// Where a hint fails.
    pub breach: Option<Breach>,
    /// A lemma that might help, as a declaration.
    pub wanted: Option<String>,
    /// A call, and in words a measure that passed all tests, but was not proved to go down there.
    pub tested: Option<(Span, String)>,
}

/// The calls that a search for measures stuck on: all that no guess explained, or else one where the
/// proof for this measure failed.
pub struct Blame {
    pub calls: Vec<Span>,
    pub measure: Option<String>,
}

pub struct BadCall {
    pub caller: FunId,
    pub callee: FunId,
    pub span: Span,
    /// Between their parameters, with all that the linear facts show.
    pub graph: SizeChangeGraph,
}

#[derive(Clone)]
pub enum Breach {
    /// This part of a measure is not arithmetic on sizes and norms, and lemmas could not be tried.
    NotLinear { function: FunId, span: Span },
    /// This measure or precondition calls something that cannot be relied on.
    Unusable { function: FunId, span: Span },
    /// At this call, this part is not shown to stay as small, and none before it to shrink.
    Unshown { function: FunId, call: Span, part: usize },
    /// On these values of the parameters, the call changes the measure from the first to the second.
    Refuted { function: FunId, call: Span, values: Vec<String>, change: [Vec<u64>; 2] },
    /// This call starts a cycle on which the measure never grows, but need not shrink.
    Level { function: FunId, call: Span },
    /// This call is not shown to meet the precondition of `callee`, or breaks it on these values.
    Unmet { function: FunId, call: Span, callee: FunId, values: Option<Vec<String>> },
    /// This result is not shown to keep a lemma that has to be proved with the function.
    Unkept { function: FunId, result: Span, lemma: Span },
    /// It has too many paths for a lemma on each.
    TooLarge { function: FunId },
}

impl Breach {
    pub fn function(&self) -> FunId {
        let (Breach::NotLinear { function, .. }
        | Breach::Unusable { function, .. }
        | Breach::Unshown { function, .. }
        | Breach::Refuted { function, .. }
        | Breach::Level { function, .. }
        | Breach::Unmet { function, .. }
        | Breach::Unkept { function, .. }
        | Breach::TooLarge { function }) = self;
        *function
    }
}

impl Refusal {
    /// Shows cycles through the calls that really stand in the way, and not any that sizes do not explain.
    pub(super) fn narrow(
        &mut self,
        program: &Program,
        Blame { calls, measure }: Blame,
        budget: u64,
    ) {
        let is_blamed = |call: &BadCall| calls.contains(&call.span);
        let Recursion { system, sites, .. } = &self.subterms;
        let blamed: Vec<usize> =
            (0..sites.len()).filter(|&at| calls.contains(&sites[at].span)).collect();
        let cycles = match (&measure, &blamed[..]) {
            (None, _) if self.cycles.iter().flatten().all(is_blamed) => Vec::new(),
            (None, _) => bad_cycles_among(program, &self.subterms, blamed, |id| id, budget),
            (Some(_), _) if self.cycles.iter().flatten().any(is_blamed) => Vec::new(),
            (Some(_), [call, ..]) => {
                let bad = |call| bad_call(program, &self.subterms, call, |id| id);
                Vec::from_iter(
                    cycle_through(system, *call).map(|it| it.into_iter().map(bad).collect()),
                )
            }
            (Some(_), []) => Vec::new(),
        };
        if !cycles.is_empty() && self.breach.is_none() {
            self.cycles = cycles;
        }
        self.tested = measure.map(|it| (calls[0], it));
    }

    /// The functions that are to blame, rather than blocked by others of the component.
    pub fn blamed(&self) -> impl Iterator<Item = FunId> {
        let breached = self.breach.as_ref().map(Breach::function);
        self.cycles.iter().flatten().map(|call| call.caller).chain(breached)
    }
}

/// The bad cycles of `recursion`, whose functions are copies of their `origin` with the same
/// parameters.
pub fn bad_cycles(
    program: &Program,
    recursion: &Recursion,
    origin: impl Fn(FunId) -> FunId,
    budget: u64,
) -> Vec<Vec<BadCall>> {
    bad_cycles_among(program, recursion, (0..recursion.sites.len()).collect(), origin, budget)
}

/// A shortest cycle that starts with this call.
fn cycle_through(system: &CallSystem, first: usize) -> Option<Vec<usize>> {
    let calls = system.calls();
    let mut seen = vec![false; system.functions()];
    let mut paths = VecDeque::from([vec![first]]);
    while let Some(path) = paths.pop_front() {
        let end = calls[*path.last()?].target;
        if end == calls[first].source {
            return Some(path);
        }
        if !std::mem::replace(&mut seen[end], true) {
            let onward = (0..calls.len()).filter(|&it| calls[it].source == end);
            paths.extend(onward.map(|it| [&path[..], &[it]].concat()));
        }
    }
    None
}

fn bad_cycles_among(
    program: &Program,
    recursion: &Recursion,
    mut remaining: Vec<usize>,
    origin: impl Fn(FunId) -> FunId,
    budget: u64,
) -> Vec<Vec<BadCall>> {
    let all = recursion.system.calls();
    let mut cycles = Vec::new();
    while cycles.len() < MOST_CYCLES {
        let mut system = CallSystem::new();
        for function in 0..recursion.functions.len() {
            system.add_function(recursion.system.arity(function));
        }
        for call in remaining.iter().map(|&call| &all[call]) {
            system.add_call(call.source, call.target, call.graph.clone());
        }
        let Decision::Fails { cycle } = decide(&system, budget) else { break };
        let mut cycle: Vec<usize> = cycle.into_iter().map(|call| remaining[call]).collect();
        let first = (0..cycle.len()).min_by_key(|&at| recursion.sites[cycle[at]].span);
        cycle.rotate_left(first.unwrap_or(0));
        let mut blamed = vec![false; recursion.functions.len()];
        for &call in &cycle {
            blamed[all[call].source] = true;
        }
        remaining.retain(|&call| !blamed[all[call].source] && !blamed[all[call].target]);
        cycles.push(
            cycle.into_iter().map(|call| bad_call(program, recursion, call, &origin)).collect(),
        );
    }
    cycles
}

fn bad_call(
    program: &Program,
    recursion: &Recursion,
    index: usize,
    origin: impl Fn(FunId) -> FunId,
) -> BadCall {
    let call = &recursion.system.calls()[index];
    let [caller, callee] =
        [call.source, call.target].map(|function| origin(recursion.functions[function]));
    let mut graph = SizeChangeGraph::new(program[caller].arity(), program[callee].arity());
    for (i, j, arc) in call.graph.arcs() {
        if let (Some(i), Some(j)) = (
            recursion.measure(call.source, i).as_param(),
            recursion.measure(call.target, j).as_param(),
        ) {
            graph.add(i, j, arc);
        }
    }
    BadCall { caller, callee, span: recursion.sites[index].span, graph }
}
