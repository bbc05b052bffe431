//! The derivation that any call system induces.

use indexmap::IndexSet;
use unravel_lang::text::Span;

use crate::call_system::{Arc, CallSystem};
use crate::proofs::c_ind::{Edge, Judgment, Premise, Rule, System, Variable};
use crate::proofs::cyclic::{CyclicProof, DerivationNode, FunctionName, Link, Names, only_sort};

/// A function of each component that no other component calls.
fn sources(calls: &CallSystem) -> Vec<usize> {
    let found = calls.components();
    let mut called = vec![false; found.count()];
    for call in calls.calls() {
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
        let of = calls.calls_by_source();
        let roots = root.map_or_else(|| sources(calls), |root| vec![root]);
        let mut system = System { sorts: vec![only_sort()], ..System::default() };
        // Nodes, judgments and rules are numbered alike, in the order in which they are reached.
        let mut reached = IndexSet::new();
        let mut nodes = Vec::new();
        reached.insert(if let [only] = roots[..] { Some(only) } else { None });
        let all =
            FunctionName { name: "all".to_owned(), parameters: vec![], span: Span::default() };
        while let Some(&function) = reached.get_index(nodes.len()) {
            let own = function.map_or(&all, |function| &names.functions[function]);
            let number = nodes.len();
            let mut premises = Vec::new();
            let mut links = Vec::new();
            let mut premise = |target: usize, span: Span, graph: Vec<Edge>| {
                let node = reached.insert_full(Some(target)).0;
                premises.push(Premise { judgment: node as u32, objects: None, graph });
                links.push(Link { is_bud: node <= number, ..Link::to(node, span) });
            };
            match function {
                None => {
                    for &f in &roots {
                        premise(f, names.functions[f].span, Vec::new());
                    }
                }
                Some(function) => {
                    for at in of.of(function) {
                        let call = &calls.calls()[at];
                        let graph = call.graph.arcs().map(|(from, to, arc)| Edge {
                            from: from as u32,
                            to: to as u32,
                            strict: arc == Arc::Strict,
                        });
                        premise(call.target, names.calls[at].span, graph.collect());
                    }
                }
            }
            let objects =
                own.parameters.iter().map(|name| Variable { name: name.clone(), sort: 0 });
            let name = own.name.clone();
            let rule = number as u32;
            system
                .judgments
                .push(Judgment { name: format!("↓{name}"), objects: objects.collect() });
            system.rules.push(Rule {
                name: name.clone(),
                conclusion: rule,
                objects: None,
                premises,
            });
            nodes.push(DerivationNode { rule, name, span: own.span, premises: links });
        }
        CyclicProof::new(name, None, &system, &nodes)
    }
}
