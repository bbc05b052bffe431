//! What the tests hold everything against: the textbook closure, and systems to feed it.

use std::collections::BTreeSet;

use fastrand::Rng;
use indexmap::IndexMap;

use super::graph::{Arc, SizeChangeGraph};
use super::system::CallSystem;

/// The textbook test: every idempotent loop in the closure has a strict arc to itself.
pub fn terminates(system: &CallSystem) -> bool {
    let idempotent = |graph: &SizeChangeGraph| graph.compose(graph) == *graph;
    loops(system).all(|(graph, _)| !idempotent(&graph) || has_strict_loop(&graph))
}

/// The length of a shortest cycle on which nothing descends.
pub fn shortest_bad_cycle(system: &CallSystem) -> Option<usize> {
    loops(system).find(|(graph, _)| !some_power_descends(graph)).map(|(_, length)| length)
}

/// Whether the calls form a cycle on which nothing descends.
pub fn is_bad(system: &CallSystem, cycle: &[usize]) -> bool {
    let calls = cycle.iter().map(|&call| &system.calls()[call]);
    let graph = || calls.clone().map(|call| call.graph.clone()).reduce(|a, b| a.compose(&b));
    calls.clone().zip(calls.clone().cycle().skip(1)).all(|(a, b)| a.target == b.source)
        && graph().is_some_and(|graph| !some_power_descends(&graph))
}

/// The loops in the closure, each with the length of its shortest path, in order of that.
fn loops(system: &CallSystem) -> impl Iterator<Item = (SizeChangeGraph, usize)> {
    let calls = system.calls().iter();
    let mut paths: IndexMap<_, _> =
        calls.map(|call| ((call.source, call.target, call.graph.clone()), 1)).collect();
    let closure = (0..).map_while(move |next| {
        let (path, &length) = paths.get_index(next)?;
        let (source, target, graph) = path.clone();
        for call in system.calls().iter().filter(|call| call.source == target) {
            paths.entry((source, call.target, graph.compose(&call.graph))).or_insert(length + 1);
        }
        Some((source == target).then_some((graph, length)))
    });
    closure.flatten()
}

/// Whether some thread descends for ever when the loop is repeated.
pub fn some_power_descends(graph: &SizeChangeGraph) -> bool {
    let powers = std::iter::successors(Some(graph.clone()), |power| Some(power.compose(graph)));
    powers.take(graph.arities().0).any(|power| has_strict_loop(&power))
}

fn has_strict_loop(graph: &SizeChangeGraph) -> bool {
    graph.arcs().any(|(i, j, arc)| i == j && arc == Arc::Strict)
}

/// A call is written `0 1 0>1 1=0`: from function 0 to function 1, parameter 0 is above
/// argument 1, and parameter 1 is at least argument 0.
pub fn system(arities: &[usize], calls: &[&str]) -> CallSystem {
    let mut system = with_functions(arities.iter().copied());
    let number = |text: &str| text.parse::<usize>().unwrap();
    for call in calls {
        let words: Vec<&str> = call.split(' ').collect();
        let arcs = words[2..].iter().map(|word| {
            let (i, j) = word.split_once(['>', '=']).unwrap();
            (number(i), number(j), word.contains('>'))
        });
        add(&mut system, number(words[0]), number(words[1]), arcs);
    }
    system
}

pub fn with_functions(arities: impl IntoIterator<Item = usize>) -> CallSystem {
    let mut system = CallSystem::new();
    for arity in arities {
        system.add_function(arity);
    }
    system
}

pub fn add(
    system: &mut CallSystem,
    source: usize,
    target: usize,
    arcs: impl IntoIterator<Item = (usize, usize, bool)>,
) {
    let mut graph = SizeChangeGraph::new(system.arity(source), system.arity(target));
    for (i, j, strict) in arcs {
        graph.add(i, j, Arc::new(strict));
    }
    system.add_call(source, target, graph);
}

/// A small system. Its graphs are noise laid over one of the shapes that the shortcuts look for,
/// so that each shortcut meets both systems that it decides and near misses.
pub fn random_system(random: &mut Rng) -> CallSystem {
    let width = random.usize(1..=4);
    let even = random.bool();
    let functions = random.usize(1..=4);
    let arity = |_| if even { width } else { random.usize(width / 2..=width) };
    let mut system = with_functions((0..functions).map(arity));
    let shape = random.u8(..5);
    let noise = if shape == 0 { 45 } else { random.u8(..20) };
    let strict = random.u8(15..70);
    let lost = random.u8(..12);
    for _ in 0..random.usize(1..=functions + 3) {
        let (source, target) = (random.usize(..functions), random.usize(..functions));
        let (from, to) = (system.arity(source), system.arity(target));
        let mut order: Vec<usize> = (0..to).collect();
        random.shuffle(&mut order);
        let mut pairs: BTreeSet<(usize, usize)> = match shape {
            1 => (0..from).zip(order).collect(),
            2 => (0..from.min(to)).map(|i| (i, i)).collect(),
            3 if to > 0 => (0..from).map(|i| (i, random.usize(..to))).collect(),
            4 if from > 0 => (0..to).map(|j| (random.usize(..from), j)).collect(),
            _ => BTreeSet::new(),
        };
        pairs.retain(|_| random.u8(..100) >= lost);
        let all = (0..from).flat_map(|i| (0..to).map(move |j| (i, j)));
        pairs.extend(all.filter(|_| random.u8(..100) < noise));
        let arcs = pairs.into_iter().map(|(i, j)| (i, j, random.u8(..100) < strict));
        add(&mut system, source, target, arcs);
    }
    system
}
