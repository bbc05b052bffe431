//! A plan as an induction principle on numbers.
//!
//! The principle has a predicate for each function, over the measures that the plan uses, and a
//! step for each, with a hypothesis for each size-change graph: it is the paper's `C`-rule.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use crate::call_system::{Arc, CallSystem};
use crate::plan::{BoundValue, Node, Plan, Requirement};

/// A graph between the positions in use: its target, and its arcs with whether each is strict.
pub type Graph = (usize, Vec<(usize, usize, bool)>);

pub struct Principle<'a> {
    pub(super) plan: &'a Plan,
    /// For each function, the positions of its graphs that the plan uses.
    pub positions: Vec<Vec<usize>>,
    /// For each function, its distinct graphs, each with the first call that has it.
    pub graphs: Vec<IndexMap<Graph, usize>>,
    /// For each call, its graph among those of its source.
    pub graph_of: Vec<usize>,
}

impl<'a> Principle<'a> {
    pub fn new(system: &CallSystem, plan: &'a Plan) -> Principle<'a> {
        let mut used = vec![BTreeSet::new(); system.functions()];
        let summed = |values: &'a [BoundValue]| values.iter().flat_map(BoundValue::arguments);
        for node in &plan.nodes {
            for (_, sum) in node.requires.iter().filter_map(Requirement::covered) {
                used[node.function].extend(sum);
            }
            for step in &node.steps {
                used[plan.nodes[step.target].function].extend(summed(&step.bounds));
            }
        }
        for (used, (_, bounds)) in used.iter_mut().zip(&plan.entries) {
            used.extend(summed(bounds));
        }
        let mut graphs = vec![IndexMap::new(); used.len()];
        let mut graph_of = Vec::new();
        for (index, call) in system.calls().iter().enumerate() {
            let arcs = call.graph.arcs().map(|(from, to, arc)| (from, to, arc == Arc::Strict));
            let arcs = arcs.filter(|(from, to, _)| {
                used[call.source].contains(from) && used[call.target].contains(to)
            });
            let entry = graphs[call.source].entry((call.target, arcs.collect()));
            graph_of.push(entry.index());
            entry.or_insert(index);
        }
        let positions = used.into_iter().map(Vec::from_iter).collect();
        Principle { plan, positions, graphs, graph_of }
    }

    /// About how many nodes the proof has. A hypothesis is a conjunction over the plan's nodes.
    pub fn size(&self) -> usize {
        let nodes = &self.plan.nodes;
        let each = |node: &Node| {
            self.graphs[node.function].len() * (10 * node.requires.len() + nodes.len() / 4)
        };
        nodes.iter().map(each).sum()
    }
}
