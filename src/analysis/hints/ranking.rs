//! Chooses, from what the samples show, measures on which every cycle of calls goes down.
//!
//! It looks for a *level*: a candidate for each function, such that no call makes it larger and some
//! make it smaller. It drops those calls, and goes on with the cycles that are left. That gives a
//! lexicographic order (after Bulwahn, Krauss and Nipkow, *Finding lexicographic orders for
//! termination proofs*, 2007).
//!
//! A function that only passes control on may have no candidate that works, as in
//!
//! ```text
//! steps n       = next (isLarge n) n
//! next True  n  = Suc (steps (n - 3))
//! next False _  = 0
//! ```
//!
//! Such a function can be an *intermediate* one, which is looked through: `steps` is compared with the `steps`
//! that it leads to. The intermediate's own measure is then the [largest](super::largest) among its calls.

use hashbrown::HashMap;

use super::part::RecursiveCall;
use super::samples::State;
use crate::call_system::Arc;
use crate::digraph::Components;

/// How many comparisons of two candidates one choice of intermediates may take, and how many levels it may find.
const MOST_COMPARISONS: usize = 60_000;
const MOST_LEVELS: usize = 200;
/// Intermediates are chosen around each of this many functions.
const MOST_CHOICES: usize = 4;

#[derive(Clone)]
pub struct Level {
    /// The candidate of each function that is no intermediate.
    pub chosen: Vec<(usize, usize)>,
    /// Each comes after the intermediates that it calls.
    pub intermediates: Vec<usize>,
    /// Each call among these functions that is still on a cycle, and what it does to the measure.
    pub arcs: Vec<(usize, Arc)>,
}

impl Level {
    pub fn candidate(&self, part: usize) -> Option<usize> {
        self.chosen.iter().find(|(own, _)| *own == part).map(|(_, candidate)| *candidate)
    }
}

pub struct Ranking<'r> {
    pub sites: &'r [RecursiveCall<'r>],
    pub states: &'r [State],
    /// For each function, how many candidates it has, and whether it could be an intermediate.
    pub parts: Vec<(usize, bool)>,
    /// For a site and its caller's candidate, the arc that the tests show but no proof was found of.
    pub unproved: HashMap<(usize, usize), Arc>,
    /// The choices of intermediates that came to nothing.
    pub abandoned: Vec<Vec<usize>>,
}

/// The samples of one call, each with a state of `target` that it leads to by way of intermediates alone.
struct Constraint {
    site: usize,
    target: usize,
    pairs: Vec<(usize, usize)>,
}

/// A search through the ways of giving each function a candidate.
struct Assignment<'a> {
    ranking: &'a Ranking<'a>,
    calls: &'a [usize],
    constraints: Vec<Constraint>,
    level: Level,
    found: Vec<Level>,
    comparisons: usize,
}

impl Ranking<'_> {
    /// The levels, outermost first; or else the calls on which the search stuck.
    pub fn levels(&self) -> Result<Vec<Level>, Vec<usize>> {
        let mut levels = Vec::new();
        let mut pending = self.cycles(&Vec::from_iter(0..self.sites.len()));
        while let Some(calls) = pending.pop() {
            let Some(level) = self.best_level(&calls) else { return Err(calls) };
            pending.extend(self.cycles(&level_calls(&level)));
            levels.push(level);
        }
        Ok(levels)
    }

    fn components(&self, calls: &[usize]) -> Components {
        Components::of_edges(self.parts.len(), calls, |&it| {
            (self.sites[it].source, self.sites[it].target)
        })
    }

    /// Those of the calls that are on a cycle, by their strongly connected component.
    fn cycles(&self, calls: &[usize]) -> Vec<Vec<usize>> {
        let components = self.components(calls);
        let mut inside = vec![Vec::new(); components.count()];
        for &call in calls {
            let RecursiveCall { source, target, .. } = self.sites[call];
            if components.of[source] == components.of[target] {
                inside[components.of[source]].push(call);
            }
        }
        inside.retain(|it| !it.is_empty());
        inside
    }

    /// The one that leaves the fewest calls, and of those the simplest.
    fn best_level(&self, calls: &[usize]) -> Option<Level> {
        let mut functions: Vec<usize> = calls.iter().map(|&it| self.sites[it].source).collect();
        functions.dedup();
        let mut choices = vec![Vec::new()];
        for &kept in functions.iter().take(MOST_CHOICES) {
            let intermediates = self.intermediates(calls, &functions, kept);
            if !choices.contains(&intermediates) && !self.abandoned.contains(&intermediates) {
                choices.push(intermediates);
            }
        }
        let mut best: Option<((usize, usize), Level)> = None;
        for intermediates in choices {
            for level in self.search(calls, &functions, intermediates) {
                let left = self.cycles(&level_calls(&level)).concat();
                let left = left
                    .iter()
                    .filter(|&&it| !level.intermediates.contains(&self.sites[it].source));
                let cost = (left.count(), level.chosen.iter().map(|(_, it)| it).sum());
                if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                    best = Some((cost, level));
                }
            }
            if let Some(((0, _), _)) = best {
                break;
            }
        }
        best.map(|(_, level)| level)
    }

    /// As many functions as can be intermediates, with no cycle through two of them.
    fn intermediates(&self, calls: &[usize], functions: &[usize], kept: usize) -> Vec<usize> {
        let among = |intermediates: &[usize]| {
            let is_among = |&it: &usize| {
                intermediates.contains(&self.sites[it].source)
                    && intermediates.contains(&self.sites[it].target)
            };
            self.components(&calls.iter().copied().filter(is_among).collect::<Vec<_>>())
        };
        let mut intermediates = Vec::new();
        for &function in functions.iter().rev().filter(|&&it| it != kept && self.parts[it].1) {
            intermediates.push(function);
            if among(&intermediates).count() < self.parts.len() {
                intermediates.pop();
            }
        }
        let order = among(&intermediates);
        intermediates.sort_by_key(|&it| order.of[it]);
        intermediates
    }

    fn search(
        &self,
        calls: &[usize],
        functions: &[usize],
        intermediates: Vec<usize>,
    ) -> Vec<Level> {
        let mut constraints: Vec<Constraint> = Vec::new();
        for (from, state) in self.states.iter().enumerate() {
            if state.values.is_empty() || intermediates.contains(&state.part) {
                continue;
            }
            for &(site, next) in state.calls.iter().filter(|(site, _)| calls.contains(site)) {
                let mut pending = vec![next];
                while let Some(to) = pending.pop() {
                    let State { part: target, calls: onward, values, .. } = &self.states[to];
                    if intermediates.contains(target) {
                        pending.extend(
                            onward.iter().filter(|(it, _)| calls.contains(it)).map(|it| it.1),
                        );
                    } else if !values.is_empty() {
                        match constraints
                            .iter_mut()
                            .find(|it| (it.site, it.target) == (site, *target))
                        {
                            Some(constraint) => constraint.pairs.push((from, to)),
                            None => constraints.push(Constraint {
                                site,
                                target: *target,
                                pairs: vec![(from, to)],
                            }),
                        }
                    }
                }
            }
        }
        let ranked: Vec<usize> =
            functions.iter().copied().filter(|it| !intermediates.contains(it)).collect();
        let level = Level { chosen: Vec::new(), intermediates, arcs: Vec::new() };
        let mut assignment = Assignment {
            ranking: self,
            calls,
            constraints,
            level,
            found: Vec::new(),
            comparisons: 0,
        };
        assignment.extend(&ranked);
        assignment.found
    }
}

/// The calls that keep the measure level.
fn level_calls(level: &Level) -> Vec<usize> {
    level.arcs.iter().filter(|(_, arc)| *arc == Arc::NonStrict).map(|(call, _)| *call).collect()
}

impl Assignment<'_> {
    fn extend(&mut self, functions: &[usize]) {
        let [function, rest @ ..] = functions else {
            let arcs = self.calls.iter().map(|&call| Some((call, self.arc(call)?)));
            let arcs: Option<Vec<(usize, Arc)>> = arcs.collect();
            let arcs = arcs.filter(|it| it.iter().any(|(_, arc)| *arc == Arc::Strict));
            self.found.extend(arcs.map(|arcs| Level { arcs, ..self.level.clone() }));
            return;
        };
        for candidate in 0..self.ranking.parts[*function].0 {
            if self.comparisons > MOST_COMPARISONS || self.found.len() >= MOST_LEVELS {
                return;
            }
            self.comparisons += self.constraints.len() + 1;
            self.level.chosen.push((*function, candidate));
            let is_new = |it: &&Constraint| {
                it.target == *function || self.ranking.sites[it.site].source == *function
            };
            if self.constraints.iter().filter(is_new).all(|it| self.tested(it).is_some()) {
                self.extend(rest);
            }
            self.level.chosen.pop();
        }
    }

    /// The arc that all the samples show. Any will do while one end has no candidate yet.
    fn tested(&self, constraint: &Constraint) -> Option<Arc> {
        let source = self.ranking.sites[constraint.site].source;
        let Some((old, new)) =
            self.level.candidate(source).zip(self.level.candidate(constraint.target))
        else {
            return Some(Arc::Strict);
        };
        let mut arc = Arc::Strict;
        for &(from, to) in &constraint.pairs {
            match self.ranking.states[to].values[new].cmp(&self.ranking.states[from].values[old]) {
                std::cmp::Ordering::Less => {}
                std::cmp::Ordering::Equal => arc = Arc::NonStrict,
                std::cmp::Ordering::Greater => return None,
            }
        }
        Some(arc)
    }

    fn arc(&self, call: usize) -> Option<Arc> {
        // An intermediate's measure is at least that of each of its calls, by how it is made.
        let Some(candidate) = self.level.candidate(self.ranking.sites[call].source) else {
            return Some(Arc::NonStrict);
        };
        let mut constraints = self.constraints.iter().filter(|it| it.site == call);
        let is_strict = constraints.all(|it| self.tested(it) == Some(Arc::Strict));
        match self.ranking.unproved.get(&(call, candidate)) {
            Some(Arc::NonStrict) => None,
            None if is_strict => Some(Arc::Strict),
            _ => Some(Arc::NonStrict),
        }
    }
}
