//! Bipartite matching between the parameters and the arguments of a call.

use std::ops::Range;

use super::budget::{Budget, Spent};
use super::part::Strand;

const NONE: u32 = u32::MAX;

/// Matches the parameters of one call with its arguments, by augmenting paths.
pub struct Matching {
    /// By parameter, the strict ones first.
    arcs: Vec<Strand>,
    /// For each argument, the arc that is matched with it.
    owner: Vec<u32>,
    /// For each argument, the last search that reached it.
    seen: Vec<usize>,
    searches: usize,
    /// Each arc that the search has taken, and the entry before it on its path.
    queue: Vec<(usize, Option<usize>)>,
}

impl Matching {
    pub(super) fn new(parameters: usize) -> Matching {
        let owner = vec![NONE; parameters];
        let seen = vec![0; parameters];
        Matching { arcs: Vec::new(), owner, seen, searches: 0, queue: Vec::new() }
    }

    pub(super) fn start(&mut self, arcs: impl Iterator<Item = Strand>, arguments: Range<usize>) {
        self.arcs.clear();
        self.arcs.extend(arcs);
        self.arcs.sort_unstable_by_key(|arc| (arc.from, !arc.strict, arc.to));
        self.owner[arguments].fill(NONE);
    }

    pub(super) fn is_strict(&self, argument: usize) -> bool {
        self.arcs.get(self.owner[argument] as usize).is_some_and(|arc| arc.strict)
    }

    /// Matches one more parameter, if that can be done.
    pub(super) fn extend(&mut self, parameter: usize, budget: &mut Budget) -> Result<bool, Spent> {
        self.searches += 1;
        self.queue.clear();
        let mut from = parameter as u32;
        let mut before = None;
        loop {
            let first = self.arcs.partition_point(|arc| arc.from < from);
            for (index, arc) in self.arcs.iter().enumerate().skip(first) {
                if arc.from != from {
                    break;
                }
                budget.spend(8)?;
                if std::mem::replace(&mut self.seen[arc.to as usize], self.searches)
                    == self.searches
                {
                    continue;
                }
                self.queue.push((index, before));
                if self.owner[arc.to as usize] == NONE {
                    let back = |&entry: &usize| self.queue[entry].1;
                    for entry in std::iter::successors(Some(self.queue.len() - 1), back) {
                        let taken = self.queue[entry].0;
                        self.owner[self.arcs[taken].to as usize] = taken as u32;
                    }
                    return Ok(true);
                }
            }
            let next = before.map_or(0, |entry| entry + 1);
            let Some(&(arc, _)) = self.queue.get(next) else { return Ok(false) };
            let rival = self.owner[self.arcs[arc].to as usize];
            (from, before) = (self.arcs[rival as usize].from, Some(next));
        }
    }
}
