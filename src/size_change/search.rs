//! The exact methods, for a part that no shortcut decides.
//!
//! Each is exponentially better than the others on some systems, so they take turns, and the first
//! answer counts. Invariant: turns are measured in work and answers are read in a fixed order, so
//! the outcome does not depend on the threads.

use super::budget::{Budget, Spent};
use super::closure::{Closure, Order, Progress};
use super::part::Part;
use crate::annotation::{Nesting, StateGraph};
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};

const FIRST_TURN: u64 = 1 << 14;
const LONGEST_TURN: u64 = 1 << 24;
/// A shorter turn is not worth a second thread.
const PARALLEL_TURN: u64 = 1 << 20;
/// The search by length is there for short bad cycles, and gets this fraction of the work.
const BY_LENGTH: u64 = 8;
/// What the nesting takes for each state.
const NESTING_BYTES: usize = 64;

/// A strongly connected part as a system, with a call for each link.
pub struct Search {
    system: CallSystem,
    lengths: Vec<usize>,
}

impl Search {
    pub fn new(part: &Part, budget: &mut Budget) -> Result<Search, Spent> {
        for link in &part.links {
            let [from, to] = [link.source, link.target].map(|f| part.parameters(f).len());
            budget.keep(SizeChangeGraph::bytes(from, to))?;
        }
        let lengths = part.links.iter().map(|link| link.length).collect();
        Ok(Search { system: part.to_system(), lengths })
    }

    /// The links of some bad cycle.
    pub fn bad_cycle(&self, budget: &mut Budget) -> Result<Option<Vec<usize>>, Spent> {
        let short = budget.share(2 * BY_LENGTH + 1);
        let half = budget.without(&short).share(2);
        let mut shares = [short, half, half];
        let outcome = self.take_turns(&mut shares);
        budget.work = shares.iter().map(|share| share.work).sum();
        outcome
    }

    fn take_turns(&self, shares: &mut [Budget; 3]) -> Result<Option<Vec<usize>>, Spent> {
        let closure = |order| Closure::new(&self.system, &self.lengths, order, usize::MAX);
        let wider = std::sync::OnceLock::new();
        let mut shortest = closure(Order::Shortest);
        let mut weakest = None;
        let mut states = None;
        let [a, b, c] = shares;
        // Most parts are small, and end in the first turn.
        let mut turn = FIRST_TURN + 512 * self.lengths.len() as u64;
        let mut progress = take_turn(a, turn, |budget, floor| shortest.run(budget, floor));
        loop {
            match progress {
                Progress::Done => return Ok(None),
                Progress::Bad(cycle) => return Ok(Some(cycle)),
                Progress::Open if a.work + b.work + c.work == 0 => return Err(Spent),
                Progress::Open => {}
            }
            let weakest = weakest.get_or_insert_with(|| closure(Order::Weakest));
            let mut closures = || {
                take_turn(b, turn, |budget, floor| weakest.run(budget, floor)).or_else(|| {
                    take_turn(a, turn / BY_LENGTH, |budget, floor| shortest.run(budget, floor))
                })
            };
            let mut annotations = || {
                let system = wider.get_or_init(|| with_an_origin(&self.system));
                let states = states.get_or_insert_with(|| States::new(system));
                take_turn(c, turn, |budget, floor| states.run(budget, floor))
            };
            progress = if turn < PARALLEL_TURN {
                closures().or_else(annotations)
            } else {
                let (first, second) = rayon::join(closures, &mut annotations);
                first.or_else(|| second)
            };
            turn = (2 * turn).min(LONGEST_TURN);
        }
    }

    /// Leaves stretches out of a bad cycle for as long as it stays bad and the budget lasts.
    pub fn trim(&self, cycle: &mut Vec<usize>, budget: &mut Budget) {
        let calls = self.system.calls();
        // Each rotation's shortest bad prefix is tried, until a whole round has found none.
        let mut tried = 0;
        while tried < cycle.len() {
            let first = &calls[cycle[0]];
            let mut graph = first.graph.clone();
            for length in 1..cycle.len() {
                let next = &calls[cycle[length]];
                if budget.spend(400 + 2 * graph.compose_cost(&next.graph)).is_err() {
                    return;
                }
                if next.source == first.source && !graph.descends() {
                    cycle.truncate(length);
                    tried = 0;
                    break;
                }
                graph = graph.compose(&next.graph);
            }
            cycle.rotate_left(1);
            tried += 1;
        }
    }

    /// The links of the shortest bad cycle below `limit` that the budget lets one find.
    pub fn shortest_cycle(&self, limit: usize, budget: &mut Budget) -> Option<Vec<usize>> {
        let mut closure = Closure::new(&self.system, &self.lengths, Order::Shortest, limit);
        let mut shortest = None;
        while let Ok(Progress::Bad(cycle)) = closure.run(budget, 0) {
            shortest = Some(cycle);
        }
        shortest
    }
}

/// A method that runs out of budget may have lost a step, so it never runs again.
fn take_turn(
    budget: &mut Budget,
    turn: u64,
    run: impl FnOnce(&mut Budget, u64) -> Result<Progress, Spent>,
) -> Progress {
    if budget.work == 0 {
        return Progress::Open;
    }
    run(budget, budget.work.saturating_sub(turn)).unwrap_or(Progress::Open)
}

impl Progress {
    fn or_else(self, next: impl FnOnce() -> Progress) -> Progress {
        if matches!(self, Progress::Open) { next() } else { self }
    }
}

/// The system with one more parameter, which never changes and lies above each argument that has
/// no arc. No thread through it descends. In the annotations, such arguments then share its name
/// and do not each get a fresh one, which makes the states much smaller.
fn with_an_origin(system: &CallSystem) -> CallSystem {
    let mut wider = CallSystem::new();
    for function in 0..system.functions() {
        wider.add_function(system.arity(function) + 1);
    }
    for call in system.calls() {
        let (from, to) = call.graph.arities();
        let mut graph = SizeChangeGraph::new(from + 1, to + 1);
        let mut reached = vec![false; to + 1];
        for (i, j, arc) in call.graph.arcs() {
            graph.add(i, j, arc);
            reached[j] = true;
        }
        for j in (0..=to).filter(|&j| !reached[j]) {
            graph.add(from, j, Arc::NonStrict);
        }
        wider.add_call(call.source, call.target, graph);
    }
    wider
}

/// The annotations as a decision method, for a strongly connected system.
struct States<'a> {
    graph: StateGraph<'a>,
    /// How many states there were at the last look for a knot.
    checked: usize,
}

impl<'a> States<'a> {
    fn new(system: &'a CallSystem) -> States<'a> {
        let mut graph = StateGraph::new(system);
        graph.add_root(0);
        States { graph, checked: 0 }
    }

    fn run(&mut self, budget: &mut Budget, floor: u64) -> Result<Progress, Spent> {
        let mut outcome = Ok(Progress::Open);
        while budget.work >= floor && matches!(outcome, Ok(Progress::Open)) {
            outcome = match self.graph.advance() {
                Some((work, bytes)) => budget
                    .spend(work)
                    .and_then(|()| budget.keep(bytes + NESTING_BYTES))
                    .map(|()| Progress::Open),
                None => Ok(Progress::Done),
            };
        }
        if !matches!(outcome, Ok(Progress::Open)) || self.graph.states() > 8 * self.checked {
            self.checked = self.graph.states();
            if let Err(knot) = Nesting::or_knot(&self.graph) {
                return Ok(Progress::Bad(knot.cycle));
            }
        }
        outcome
    }
}
