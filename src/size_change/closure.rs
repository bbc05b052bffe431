//! Closes a set of size-change graphs under composition, in search of a bad cycle.
//!
//! Let `f x y` call `f y (x - 1)`. Its graph `{x > y, y >= x}` has no arc from a parameter to itself,
//! but composed with itself it is `{x > x, y > y}`. Every loop of the closure descends, so `f` ends.
//! With a second call `f x (y + 1)`, the graph `{x >= x}` is a loop that does not: a bad cycle.
//!
//! A loop is tested for a strict arc on a cycle of arcs, not only when it is idempotent. A graph
//! with more arcs then passes whenever one with fewer does, so only the weakest graphs between two
//! functions are kept (Ben-Amram and Lee, 2007). Every cycle can be rotated to end at its lowest
//! function, so a path visits nothing below its end.
//!
//! Invariant: for each such path, the queue or the index holds one that is no stronger. When the
//! search is for a shortest cycle, that one is also no longer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::antichain::Antichain;
use super::budget::{Budget, Spent};
use crate::call_system::{CallSystem, SizeChangeGraph};

/// Which paths are extended first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Shortest,
    /// Weak graphs make most others needless, and are the closest to failing.
    Weakest,
}

/// How far a search has come.
pub enum Progress {
    Open,
    /// There is no bad cycle, or none below the limit.
    Done,
    Bad(Vec<usize>),
}

pub struct Closure<'a> {
    system: &'a CallSystem,
    /// How long each call counts as.
    lengths: &'a [usize],
    order: Order,
    /// The length of the shortest bad cycle that is known.
    limit: usize,
    /// The calls that have yet to be taken as paths, the most promising last.
    unread: Vec<usize>,
    /// For each function, the calls to it that no weaker call makes needless.
    callers: Vec<Vec<usize>>,
    paths: Vec<Path>,
    queue: BinaryHeap<Reverse<((usize, usize), usize)>>,
    /// For each pair of functions, the graphs between them, tagged with their paths.
    known: HashMap<(usize, usize), Antichain>,
    bits: Vec<u64>,
    found: Option<Vec<usize>>,
}

/// Paths grow at the front, since composing is cheapest with the sparse graph first.
struct Path {
    first: usize,
    rest: Option<usize>,
    end: usize,
    length: usize,
    /// Until the path has been extended.
    graph: Option<SizeChangeGraph>,
}

impl<'a> Closure<'a> {
    /// A search among the cycles that are shorter than `limit`.
    pub fn new(system: &'a CallSystem, lengths: &'a [usize], order: Order, limit: usize) -> Self {
        let mut unread: Vec<usize> = (0..lengths.len()).collect();
        unread.sort_by_cached_key(|&call| {
            let own = &system.calls()[call];
            Reverse((own.source != own.target, priority(order, &own.graph, lengths[call]), call))
        });
        Closure {
            system,
            lengths,
            order,
            limit,
            unread,
            callers: vec![Vec::new(); system.functions()],
            paths: Vec::new(),
            queue: BinaryHeap::new(),
            known: HashMap::new(),
            bits: Vec::new(),
            found: None,
        }
    }

    /// Goes on until the budget is below `floor`. After a bad cycle, a search for the shortest
    /// can be run again, and gives a shorter one.
    pub fn run(&mut self, budget: &mut Budget, floor: u64) -> Result<Progress, Spent> {
        while budget.work >= floor {
            if let Some(call) = self.unread.pop() {
                if self.add(call, None, self.system.calls()[call].graph.clone(), budget)? {
                    self.callers[self.system.calls()[call].target].push(call);
                }
            } else if let Some(Reverse((_, path))) = self.queue.pop() {
                self.extend(path, budget)?;
            } else {
                return Ok(Progress::Done);
            }
            if let Some(cycle) = self.found.take() {
                return Ok(Progress::Bad(cycle));
            }
        }
        Ok(Progress::Open)
    }

    fn extend(&mut self, path: usize, budget: &mut Budget) -> Result<(), Spent> {
        let Path { first, end, length, ref mut graph, .. } = self.paths[path];
        let start = self.system.calls()[first].source;
        let calls = self.system.calls();
        let Some(graph) = graph.take().filter(|_| length + 1 < self.limit) else { return Ok(()) };
        if self.is_needless((start, end), &graph, length, path + 1, budget)? {
            let known = self.known.get_mut(&(start, end)).expect("the path is there");
            known.remove(&self.bits, path as u64);
            return Ok(());
        }
        budget.spend(self.callers[start].len())?;
        for index in 0..self.callers[start].len() {
            let call = self.callers[start][index];
            let source = calls[call].source;
            let longer = length + self.lengths[call];
            if source >= end && longer + usize::from(source != end) < self.limit {
                budget.spend(calls[call].graph.compose_cost(&graph))?;
                self.add(call, Some(path), calls[call].graph.compose(&graph), budget)?;
            }
        }
        Ok(())
    }

    /// Takes in the path that is the call `first` and then `rest`, and says whether it is kept.
    fn add(
        &mut self,
        first: usize,
        rest: Option<usize>,
        graph: SizeChangeGraph,
        budget: &mut Budget,
    ) -> Result<bool, Spent> {
        let call = &self.system.calls()[first];
        let start = call.source;
        let end = rest.map_or(call.target, |rest| self.paths[rest].end);
        let length = self.lengths[first] + rest.map_or(0, |rest| self.paths[rest].length);
        if length >= self.limit || self.is_needless((start, end), &graph, length, 0, budget)? {
            return Ok(false);
        }
        if start == end && !graph.descends() {
            let rest = std::iter::successors(rest, |&path| self.paths[path].rest);
            let calls = std::iter::once(first).chain(rest.map(|path| self.paths[path].first));
            (self.found, self.limit) = (Some(calls.collect()), length);
            return Ok(false);
        }
        let (path, (from, to)) = (self.paths.len(), graph.arities());
        budget.keep(
            size_of::<Path>() + 64 + SizeChangeGraph::bytes(from, to) + 16 * self.bits.len(),
        )?;
        let known = self.known.entry((start, end));
        known.or_insert_with(|| Antichain::new(self.bits.len())).insert(&self.bits, path as u64);
        if start >= end {
            self.queue.push(Reverse((priority(self.order, &graph, length), path)));
        }
        self.paths.push(Path { first, rest, end, length, graph: (start >= end).then_some(graph) });
        Ok(true)
    }

    /// Whether a path from `since` on stands for this one. Leaves the graph packed in `bits`.
    fn is_needless(
        &mut self,
        ends: (usize, usize),
        graph: &SizeChangeGraph,
        length: usize,
        since: usize,
        budget: &mut Budget,
    ) -> Result<bool, Spent> {
        graph.pack(&mut self.bits);
        let counts =
            |tag: u64| self.order == Order::Weakest || self.paths[tag as usize].length <= length;
        let mut tried = 0;
        let known = self.known.get(&ends);
        let needless = known
            .is_some_and(|known| known.has_subset(&self.bits, since as u64, counts, &mut tried));
        budget.spend(40 + 4 * self.bits.len() + tried * (3 + self.bits.len() / 4))?;
        Ok(needless)
    }
}

fn priority(order: Order, graph: &SizeChangeGraph, length: usize) -> (usize, usize) {
    match order {
        Order::Shortest => (length, 0),
        Order::Weakest => graph.strength(),
    }
}
