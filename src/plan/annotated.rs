//! The plan of a strongly connected system by the annotations: a node for each state.
//!
//! Invariant: a name's bound is at least every parameter whose stack holds it, and strictly above
//! the bounds of the names over it. That stays true when some names are left out, provided that
//! no name which remains takes its bound from one of them.

use unravel_lang::stack::one_level_down;

use super::ids::{BoundIx, NodeId};
use super::merge::merge;
use super::shape::{BoundValue, Item, Node, Plan, Requirement, Step};
use crate::annotation::{Carrier, Nest, Nesting, StateGraph, step};
use crate::call_system::CallSystem;

/// The states, from as few roots as give each function one that a call from outside can enter.
pub struct States<'a> {
    system: &'a CallSystem,
    graph: StateGraph<'a>,
    entries: Vec<Option<usize>>,
    seen: usize,
    /// How many functions have all their states.
    explored: usize,
}

impl<'a> States<'a> {
    pub fn new(system: &'a CallSystem) -> States<'a> {
        let entries = vec![None; system.functions()];
        States { system, graph: StateGraph::new(system), entries, seen: 0, explored: 0 }
    }

    /// Goes on exploring, and says whether there are at most `max_states` in all.
    pub fn fit_in(&mut self, max_states: usize) -> bool {
        // It starts where it stopped, since the states found there may still lack their edges.
        for function in self.explored..self.entries.len() {
            if self.entries[function].is_none()
                && self.graph.explore(function, max_states).is_none()
            {
                return false;
            }
            for index in std::mem::replace(&mut self.seen, self.graph.states())..self.seen {
                let state = self.graph.state(index);
                if state.is_flat() {
                    self.entries[state.function].get_or_insert(index);
                }
            }
            self.explored += 1;
        }
        true
    }

    /// The plan, once the states fit, or nothing if the system does not terminate. Unless
    /// `every_name` is set, a name whose bound no induction ever gets is left out.
    pub fn plan(&self, every_name: bool) -> Option<Plan> {
        let graph = &self.graph;
        let nesting = Nesting::new(&self.graph)?;
        let states: Vec<_> = (0..graph.states()).map(|state| graph.state(state)).collect();
        let carriers = |source: usize| {
            let calls = graph.edges(source).iter().map(|edge| &self.system.calls()[edge.call()]);
            calls.map(|call| step(&states[source], call).bounds).collect()
        };
        let carriers: Vec<Vec<_>> = (0..states.len()).map(carriers).collect();

        // For each state, the names that get a bound, those of its inductions first.
        let around = |state| nesting.around(state).into_iter().map(|(_, name)| name).collect();
        let mut names: Vec<Vec<usize>> = (0..states.len()).map(around).collect();
        let depths: Vec<usize> = names.iter().map(Vec::len).collect();
        let mut needed: Vec<_> = states.iter().map(|s| vec![every_name; s.names()]).collect();
        self.mark_needed(&names, &carriers, &mut needed);
        let mut bound_of: Vec<Vec<Option<BoundIx>>> = Vec::new();
        for (names, needed) in names.iter_mut().zip(&needed) {
            let mut bounds = vec![None; needed.len()];
            let of_inductions = names.clone();
            names.extend(
                (0..needed.len()).filter(|name| needed[*name] && !of_inductions.contains(name)),
            );
            for (bound, &name) in names.iter().enumerate() {
                bounds[name] = Some(BoundIx(bound));
            }
            bound_of.push(bounds);
        }

        let node = |source: usize| {
            let bound = |name: usize| bound_of[source][name];
            let value = |carrier| match carrier {
                Carrier::Name(name) => BoundValue::Bound(bound(name).expect("a carrier is needed")),
                Carrier::Argument(position) => BoundValue::Sum(vec![position]),
            };
            let steps =
                graph.edges(source).iter().zip(&carriers[source]).map(|(edge, from)| Step {
                    call: edge.call(),
                    target: NodeId(edge.target()),
                    hypothesis: nesting.hypothesis(source, edge).map(BoundIx),
                    bounds: names[edge.target()].iter().map(|&name| value(from[name])).collect(),
                });
            let in_bounds = |stack: Vec<usize>| stack.into_iter().filter_map(bound).collect();
            let stacks: Vec<_> = states[source].stacks().into_iter().map(in_bounds).collect();
            Node {
                function: states[source].function,
                depth: depths[source],
                bounds: names[source].len(),
                requires: requirements(&stacks, names[source].len()),
                stacks,
                steps: steps.collect(),
            }
        };
        let nodes: Vec<Node> = (0..states.len()).map(node).collect();
        let entry = |state: &Option<usize>| {
            let state = state.expect("the states fit");
            let mut values = vec![BoundValue::Sum(Vec::new()); nodes[state].bounds];
            for (position, stack) in nodes[state].stacks.iter().enumerate() {
                for &bound in stack {
                    values[bound] = BoundValue::Sum(vec![position]);
                }
            }
            (NodeId(state), values)
        };
        let entries = self.entries.iter().map(entry).collect();
        let mut plan = Plan { items: items(&nesting.nests), nodes, entries };
        if !every_name {
            merge(&mut plan);
        }
        Some(plan)
    }

    /// Marks the names of the inductions, and every name that hands its bound on to a marked one.
    fn mark_needed(
        &self,
        inductions: &[Vec<usize>],
        carriers: &[Vec<Vec<Carrier>>],
        needed: &mut [Vec<bool>],
    ) {
        let mut into = vec![Vec::new(); needed.len()];
        let mut todo = Vec::new();
        for (source, names) in inductions.iter().enumerate() {
            todo.extend(names.iter().map(|&name| (source, name)));
            for (edge, from) in self.graph.edges(source).iter().zip(&carriers[source]) {
                into[edge.target()].push((source, from));
            }
        }
        while let Some((state, name)) = todo.pop() {
            if !std::mem::replace(&mut needed[state][name], true) {
                todo.extend(into[state].iter().filter_map(|&(source, from)| match from[name] {
                    Carrier::Name(name) => Some((source, name)),
                    Carrier::Argument(_) => None,
                }));
            }
        }
    }
}

fn requirements(stacks: &[Vec<BoundIx>], bounds: usize) -> Vec<Requirement> {
    let mut requires = Vec::new();
    let mut placed = vec![false; bounds];
    for (position, stack) in stacks.iter().enumerate() {
        for pair in stack.windows(2) {
            if !std::mem::replace(&mut placed[pair[1]], true) {
                requires.push(Requirement::Above { high: pair[0], low: pair[1] });
            }
        }
        let covers = |&bound| Requirement::Covers { bound, sum: vec![position] };
        requires.extend(stack.last().map(covers));
    }
    requires
}

fn items(nests: &[Nest]) -> Vec<Item> {
    let item = |nest: &Nest| match nest {
        Nest::State(state) => Item::Node(NodeId(*state)),
        Nest::Induction { inner, .. } => Item::Induction(one_level_down(|| items(inner))),
    };
    nests.iter().map(item).collect()
}
