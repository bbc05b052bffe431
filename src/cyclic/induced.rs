//! The cyclic proof system that a call system induces, and its one derivation (Section 2).
//!
//! Each function `f` gives a judgment `↓f`, "`f` terminates", and a rule with a premise per call.

use indexmap::IndexSet;
use unravel_lang::text::Span;

use super::derivation::{CallName, CyclicProof, FunctionName, Link, Names, Node};
use crate::c_ind::{Edge, Judgment, Premise, Rule, Sort, System, Variable};
use crate::components::Components;
use crate::groups::Groups;
use crate::size_change::{Arc, CallSystem};
use crate::sloped::SlopedGraph;

/// The paper's degenerate sort, for a system that has none of its own.
pub(crate) fn only_sort() -> Sort {
    Sort { name: "*".to_owned(), inductive: true }
}

/// A function of each component that no other component calls.
fn sources(calls: &CallSystem, of: &Groups) -> Vec<usize> {
    let all = calls.calls();
    let found = Components::new(calls.functions(), |f| of.of(f).map(|call| all[call].target));
    let mut called = vec![false; found.count()];
    for call in all {
        called[found.of[call.target]] |= found.of[call.source] != found.of[call.target];
    }
    let uncalled = found.iter().zip(called).filter(|(_, called)| !called);
    let mut sources: Vec<usize> = uncalled.map(|(members, _)| members[0]).collect();
    sources.sort_unstable();
    sources
}

impl CyclicProof {
    /// The derivation of "`root` terminates". With no root it covers every function: where no one
    /// function reaches all others, a first rule `all` has enough of them as its premises.
    ///
    /// # Panics
    /// If `names` does not name every function, parameter and call of `calls`.
    pub fn induced(name: &str, calls: &CallSystem, names: &Names, root: Option<usize>) -> Self {
        let of = Groups::new(calls.functions(), calls.calls().iter().map(|call| call.source));
        let roots = root.map_or_else(|| sources(calls, &of), |root| vec![root]);
        let mut system = System { sorts: vec![only_sort()], ..System::default() };
        // Nodes, judgments and rules are numbered alike, in the order in which they are reached.
        let (mut reached, mut nodes) = (IndexSet::new(), Vec::new());
        reached.insert(if let [only] = roots[..] { Some(only) } else { None });
        let all =
            FunctionName { name: "all".to_owned(), parameters: vec![], span: Span::default() };
        while let Some(&function) = reached.get_index(nodes.len()) {
            let own = function.map_or(&all, |function| &names.functions[function]);
            let (number, mut premises, mut links) = (nodes.len(), Vec::new(), Vec::new());
            let mut premise = |target: usize, span: Span, graph: Vec<Edge>| {
                let node = reached.insert_full(Some(target)).0;
                premises.push(Premise { judgment: node as u32, graph });
                links.push(Link { node, span, is_bud: node <= number });
            };
            match function {
                None => roots.iter().for_each(|&f| premise(f, names.functions[f].span, Vec::new())),
                Some(function) => of.of(function).for_each(|at| {
                    let call = &calls.calls()[at];
                    let graph = call.graph.arcs().map(|(from, to, arc)| Edge {
                        from: from as u32,
                        to: to as u32,
                        strict: arc == Arc::Strict,
                    });
                    premise(call.target, names.calls[at].span, graph.collect());
                }),
            }
            let objects =
                own.parameters.iter().map(|name| Variable { name: name.clone(), sort: 0 });
            let (name, rule) = (own.name.clone(), number as u32);
            system
                .judgments
                .push(Judgment { name: format!("↓{name}"), objects: objects.collect() });
            system.rules.push(Rule { name: name.clone(), conclusion: rule, premises });
            nodes.push(Node { rule, name, span: own.span, premises: links });
        }
        CyclicProof::new(name, None, &system, &nodes)
    }

    /// The derivation that covers a sloped graph. Node 3 is `n3`, and height 5 is `h5`.
    pub fn of_sloped_graph(name: &str, graph: &SlopedGraph) -> CyclicProof {
        let nodes = graph.nodes.iter().zip(&graph.heights).zip(&graph.node_spans);
        let functions = nodes.map(|((node, heights), &span)| FunctionName {
            name: format!("n{node}"),
            parameters: heights.iter().map(|height| format!("h{height}")).collect(),
            span,
        });
        let calls = graph.edge_spans.iter().map(|&span| CallName { name: "edge".to_owned(), span });
        let names = Names { functions: functions.collect(), calls: calls.collect() };
        CyclicProof::induced(name, &graph.system, &names, None)
    }
}
