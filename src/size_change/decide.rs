//! The decision: shrink the system while that is cheap, then search what is left.
//!
//! Invariant: shrinking keeps every bad cycle, and its length. So the verdict is exact, and a
//! shortest bad cycle of what is left is one of the system.

use super::budget::{Budget, Spent};
use super::contract::{Routes, contract};
use super::part::{Link, Part};
use super::search::Search;
use super::{descent, simple};
use crate::call_system::CallSystem;
use crate::digraph::{Components, Groups};

/// The fraction of the budget that may go into making a bad cycle shorter.
const SHORTENING: u64 = 16;

/// The outcome of the size-change test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decision {
    /// Every infinite sequence of calls has a thread that descends for ever.
    Terminates,
    /// The test fails, which does not show that a program loops.
    Fails {
        /// Calls that can be repeated for ever with no thread that descends, from the lowest
        /// function on. No such cycle is shorter, unless finding it would take more than a
        /// sixteenth of the budget.
        cycle: Vec<usize>,
    },
    /// The budget ran out, so there is no verdict.
    OutOfBudget {
        /// The strongly connected component that was too hard, in increasing order.
        functions: Vec<usize>,
    },
}

/// Decides whether a system is size-change terminating.
///
/// The problem is PSPACE-complete, so `budget` limits the work and the memory: see
/// [`DEFAULT_BUDGET`](super::DEFAULT_BUDGET). The outcome is the same on every run.
pub fn decide(system: &CallSystem, budget: u64) -> Decision {
    if simple::terminates(system) {
        return Decision::Terminates;
    }
    let mut cycle = if let Some(flat) = simple::flat_cycle(system) {
        simple::bad_call(system).map_or(flat, |call| vec![call])
    } else {
        let mut test = Test::new(system, budget);
        let found = test.bad_cycle();
        match found.and_then(|links| links.map(|links| test.shorten(links, budget)).transpose()) {
            Ok(None) => return Decision::Terminates,
            Ok(Some(cycle)) => cycle,
            Err(Spent) => return Decision::OutOfBudget { functions: test.blamed() },
        }
    };
    let rank = |&at: &usize| (system.calls()[cycle[at]].source, cycle[at]);
    let start = (0..cycle.len()).min_by_key(rank).unwrap_or(0);
    cycle.rotate_left(start);
    Decision::Fails { cycle }
}

/// The verdict alone, which is cheaper than [`decide`], or nothing if the budget ran out.
pub fn terminates(system: &CallSystem, budget: u64) -> Option<bool> {
    if simple::terminates(system) {
        Some(true)
    } else if simple::flat_cycle(system).is_some() {
        Some(false)
    } else {
        Test::new(system, budget).bad_cycle().ok().map(|cycle| cycle.is_none())
    }
}

struct Test<'a> {
    system: &'a CallSystem,
    budget: Budget,
    routes: Routes,
    /// The parts that may hold a bad cycle, the smallest last.
    open: Vec<Part>,
    /// A route in the part that is being worked on.
    current: usize,
}

impl<'a> Test<'a> {
    fn new(system: &'a CallSystem, budget: u64) -> Test<'a> {
        let routes = Routes::new(system.calls().len());
        Test { system, budget: Budget::new(budget), routes, open: Vec::new(), current: 0 }
    }

    /// The links of a bad cycle in the part that is then the last open one.
    fn bad_cycle(&mut self) -> Result<Option<Vec<usize>>, Spent> {
        self.shrink()?;
        let flat = |at: usize| Some((at, flat_cycle(&self.open[at])?));
        if let Some((at, links)) = (0..self.open.len()).rev().find_map(flat) {
            self.open[at..].rotate_left(1);
            return Ok(Some(links));
        }
        while let Some(part) = self.open.last() {
            self.current = part.links[0].route;
            if let Some(links) = Search::new(part, &mut self.budget)?.bad_cycle(&mut self.budget)? {
                return Ok(Some(links));
            }
            self.open.pop();
        }
        Ok(None)
    }

    /// Contracts, prunes and cuts calls until none of that changes anything.
    fn shrink(&mut self) -> Result<(), Spent> {
        let functions = self.system.functions();
        let calls = self.system.calls().len();
        let numbers: Vec<usize> = (0..functions.max(calls)).collect();
        let mut todo = vec![Part::new(self.system, &numbers[..functions], &numbers[..calls])];
        while let Some(mut whole) = todo.pop() {
            contract(&mut whole, &mut self.routes);
            for mut part in whole.split() {
                self.current = part.links[0].route;
                self.budget.spend(16 * part.size())?;
                part.prune();
                // On a single cycle, a thread can stay in any class for ever.
                if part.classes > 0 && part.links.len() == part.functions() {
                    continue;
                }
                let cuts = match part.classes {
                    0 => Vec::new(),
                    _ => descent::anchors(&part, &mut self.budget)?,
                };
                let mut left = vec![true; part.links.len()];
                for &(link, _) in &cuts {
                    left[link] = false;
                }
                let mut left = left.into_iter();
                part.links.retain(|_| left.next() == Some(true));
                if cuts.is_empty() {
                    self.open.push(part);
                } else if !part.links.is_empty() {
                    todo.push(part);
                }
            }
        }
        self.open.sort_by_cached_key(|part| std::cmp::Reverse(part.size()));
        Ok(())
    }

    /// The calls of the shortest bad cycle that can be found.
    fn shorten(&self, mut links: Vec<usize>, whole: u64) -> Result<Vec<usize>, Spent> {
        let mut budget = Budget::new(whole / SHORTENING);
        let mut home = &self.open[self.open.len() - 1];
        let length = |part: &Part, links: &[usize]| {
            links.iter().map(|&l| part.links[l].length).sum::<usize>()
        };
        for part in self.open.iter().rev() {
            let limit = length(home, &links);
            if part.links.iter().all(|link| link.length >= limit) {
                continue;
            }
            let Ok(search) = Search::new(part, &mut budget) else { break };
            // Trimming helps even where the search for the shortest is too hard.
            if std::ptr::eq(part, home) {
                search.trim(&mut links, &mut budget.share(4));
            }
            if let Some(shorter) = search.shortest_cycle(length(home, &links), &mut budget) {
                (home, links) = (part, shorter);
            }
        }
        // Even a shortest cycle can be exponentially long.
        let extra = length(home, &links).saturating_sub(self.system.calls().len());
        Budget::new(whole).keep(extra * size_of::<usize>())?;
        Ok(self.routes.calls(links.iter().map(|&link| home.links[link].route)))
    }

    /// The system's component around the current part.
    fn blamed(&self) -> Vec<usize> {
        let found = self.system.components();
        let calls = self.system.calls();
        let call = self.routes.calls(std::iter::once(self.current))[0];
        found.members(found.of[calls[call].source]).to_vec()
    }
}

/// The links of a cycle with no strict arc that can matter.
fn flat_cycle(part: &Part) -> Option<Vec<usize>> {
    let is_flat = |link: &Link| part.arcs(link).iter().all(|arc| !arc.strict);
    if !part.links.iter().any(is_flat) {
        return None;
    }
    let links = &part.links;
    let rest = part.functions();
    let out = Groups::new(rest + 1, links.iter().map(|l| if is_flat(l) { l.source } else { rest }));
    let found = Components::new(part.functions(), |f| out.of(f).map(|link| links[link].target));
    let onward = |function: usize| {
        let inside = out.of(function).filter(|&l| found.of[links[l].target] == found.of[function]);
        inside.min_by_key(|&link| (links[link].target != function, links[link].length))
    };
    // A walk inside a component comes back to a function that it has left.
    let mut walk = Vec::new();
    let mut left_at = vec![None; part.functions()];
    let mut link = (0..part.functions()).find_map(onward)?;
    loop {
        left_at[links[link].source] = Some(walk.len());
        walk.push(link);
        match left_at[links[link].target] {
            Some(start) => return Some(walk.split_off(start)),
            None => link = onward(links[link].target)?,
        }
    }
}
