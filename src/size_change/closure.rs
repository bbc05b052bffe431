//! Closes a set of size-change graphs under composition, shortest paths first.

use hashbrown::HashMap;

use super::{Arc, Budget, CallSystem, SizeChangeGraph, Spent};
use crate::components::Components;
use crate::groups::Groups;

/// Whether some thread descends for ever when the loop `graph` is repeated.
pub fn descends(graph: &SizeChangeGraph) -> bool {
    let found = Components::new(graph.arities().0, |i| graph.arcs_from(i).map(|(j, _)| j));
    graph.arcs().any(|(i, j, arc)| arc == Arc::Strict && found.of[i] == found.of[j])
}

/// A shortest cycle on which nothing descends.
pub fn bad_cycle(system: &CallSystem, budget: &mut Budget) -> Result<Option<Vec<usize>>, Spent> {
    let calls = system.calls();
    let out = Groups::new(system.functions(), calls.iter().map(|call| call.source));
    let mut paths: Vec<(usize, Option<usize>, usize, SizeChangeGraph)> = Vec::new();
    let mut known: HashMap<(usize, usize), Vec<usize>> = HashMap::new();
    let (mut before, mut next): (Option<usize>, Vec<usize>) = (None, (0..calls.len()).collect());
    loop {
        for last in next {
            let call = &calls[last];
            let (source, graph) = match before {
                Some(path) => (paths[path].0, paths[path].3.compose(&call.graph)),
                None => (call.source, call.graph.clone()),
            };
            let others = known.entry((source, call.target)).or_default();
            budget.spend((others.len() + 8) * (graph.size() + 1))?;
            if call.target < source || others.iter().any(|&o| paths[o].3.is_within(&graph)) {
                continue;
            }
            if source == call.target && !descends(&graph) {
                let earlier = std::iter::successors(before, |&path| paths[path].1);
                let mut cycle: Vec<usize> = earlier.map(|path| paths[path].2).collect();
                cycle.reverse();
                cycle.push(last);
                return Ok(Some(cycle));
            }
            budget.keep(graph.size() * 8 + 128)?;
            others.push(paths.len());
            paths.push((source, before, last, graph));
        }
        let path = before.map_or(0, |path| path + 1);
        let Some(&(_, _, last, _)) = paths.get(path) else { return Ok(None) };
        (before, next) = (Some(path), out.of(calls[last].target).collect());
    }
}
