//! The exact methods, for a part that no shortcut decides.
//!
//! Each is exponentially better than the others on some systems, so they take turns, and the first
//! answer counts. Invariant: turns are measured in work and answers are read in a fixed order, so
//! the outcome does not depend on the threads.

use super::closure::{Closure, Order, Progress};
use super::part::Part;
use super::{Budget, CallSystem, SizeChangeGraph, Spent};
use crate::annotation::{Nesting, StateGraph};

const FIRST_TURN: u64 = 1 << 14;
const LONGEST_TURN: u64 = 1 << 24;
/// A shorter turn is not worth a second thread.
const PARALLEL_TURN: u64 = 1 << 20;
/// The search by length is there for short bad cycles, and gets this fraction of the work.
const BY_LENGTH: u64 = 8;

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
        let share = budget.0 / (2 * BY_LENGTH + 1);
        let mut shares = [1, BY_LENGTH, BY_LENGTH].map(|parts| Budget(parts * share));
        let outcome = self.take_turns(&mut shares);
        budget.0 = shares.iter().map(|share| share.0).sum();
        outcome
    }

    fn take_turns(&self, shares: &mut [Budget; 3]) -> Result<Option<Vec<usize>>, Spent> {
        let closure = |order| Closure::new(&self.system, &self.lengths, order, usize::MAX);
        let (mut shortest, mut weakest, mut states) = (closure(Order::Shortest), None, None);
        let [a, b, c] = shares;
        // Most parts are small, and end in the first turn.
        let mut turn = FIRST_TURN + 4096 * self.lengths.len() as u64;
        let mut progress = take_turn(a, turn, |budget, floor| shortest.run(budget, floor));
        loop {
            match progress {
                Progress::Done => return Ok(None),
                Progress::Bad(cycle) => return Ok(Some(cycle)),
                Progress::Open if a.0 + b.0 + c.0 == 0 => return Err(Spent),
                Progress::Open => {}
            }
            let weakest = weakest.get_or_insert_with(|| closure(Order::Weakest));
            let mut closures = || {
                take_turn(b, turn, |budget, floor| weakest.run(budget, floor)).or_else(|| {
                    take_turn(a, turn / BY_LENGTH, |budget, floor| shortest.run(budget, floor))
                })
            };
            let mut annotations = || {
                let states = states.get_or_insert_with(|| States::new(&self.system));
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
    if budget.0 == 0 {
        return Progress::Open;
    }
    run(budget, budget.0.saturating_sub(turn)).unwrap_or(Progress::Open)
}

impl Progress {
    fn or_else(self, next: impl FnOnce() -> Progress) -> Progress {
        if matches!(self, Progress::Open) { next() } else { self }
    }
}

/// The annotations as a decision method.
struct States<'a> {
    graph: StateGraph<'a>,
    /// What a state costs, at most, with its edges.
    cost: usize,
    allowed: usize,
    /// How many states there were at the last look for a knot.
    checked: usize,
}

impl<'a> States<'a> {
    fn new(system: &'a CallSystem) -> States<'a> {
        let mut costs: Vec<_> =
            (0..system.functions()).map(|f| 1000 + 64 * system.arity(f)).collect();
        for call in system.calls() {
            costs[call.source] +=
                200 + 20 * system.arity(call.target) + 3 * call.graph.arcs().count();
        }
        let cost = costs.into_iter().max().unwrap_or(1);
        States { graph: StateGraph::new(system), cost, allowed: 0, checked: 0 }
    }

    fn run(&mut self, budget: &mut Budget, floor: u64) -> Result<Progress, Spent> {
        let more = (budget.0 - floor) as usize / self.cost + 1;
        let paid = budget.spend(more * self.cost);
        self.allowed += more;
        let complete = self.graph.explore(0, self.allowed).is_some();
        if complete || paid.is_err() || self.graph.states() > 4 * self.checked {
            self.checked = self.graph.states();
            if let Err(knot) = Nesting::or_knot(&self.graph) {
                return Ok(Progress::Bad(knot.cycle));
            }
        }
        if complete { Ok(Progress::Done) } else { paid.map(|()| Progress::Open) }
    }
}
