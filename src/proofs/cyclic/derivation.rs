//! A regular derivation in a cyclic proof system (Section 2).
//!
//! It is held as a finite graph: a bud is an edge to its sprout. Invariant: node `n` is function
//! `n` of the call system, and that function's calls are the premises of the node's rule, in order.

use indexmap::IndexSet;
use unravel_lang::text::{Diagnostic, Span};

use super::declarations::Declarations;
use super::names::{CallName, FunctionName, Names, shown};
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::proofs::c_ind::{Judgment, Premise, Rule, Sort, System, Variable};

/// A derivation that may or may not be a proof.
#[derive(Clone, Debug)]
pub struct CyclicProof {
    pub(super) name: String,
    span: Option<Span>,
    pub(super) calls: CallSystem,
    pub(super) names: Names,
    /// Which calls are back-links.
    pub(super) buds: Vec<bool>,
    /// The part of the proof system that is used.
    pub system: System,
    /// Each node's rule. The root is node 0.
    pub rules: Vec<u32>,
}

/// A node, as a reader finds it.
pub struct DerivationNode {
    pub rule: u32,
    pub name: String,
    pub span: Span,
    pub premises: Vec<Link>,
}

pub struct Link {
    pub node: usize,
    pub span: Span,
    pub is_bud: bool,
    /// What a bud puts for the variables of its sprout, if it has any, in words.
    pub substitution: String,
}

impl Link {
    /// A premise that is no bud.
    pub fn to(node: usize, span: Span) -> Link {
        Link { node, span, is_bud: false, substitution: String::new() }
    }
}

/// The rules that `nodes` use with their judgments and sorts, each in the order of first use.
fn restrict(system: &System, nodes: &[DerivationNode]) -> (System, Vec<u32>) {
    let number = |used: &mut IndexSet<u32>, old: u32| used.insert_full(old).0 as u32;
    let mut rules = IndexSet::new();
    let mut judgments = IndexSet::new();
    let mut sorts = IndexSet::new();
    let of_nodes = nodes.iter().map(|node| number(&mut rules, node.rule)).collect();
    let rules = rules.iter().map(|&rule| &system.rules[rule as usize]).map(|rule| {
        let conclusion = number(&mut judgments, rule.conclusion);
        let premises = rule.premises.iter().map(|premise| Premise {
            judgment: number(&mut judgments, premise.judgment),
            ..premise.clone()
        });
        let objects = rule.objects.clone();
        Rule { name: shown(&rule.name), conclusion, objects, premises: premises.collect() }
    });
    let rules = rules.collect();
    let judgments = judgments.iter().map(|&at| &system.judgments[at as usize]).map(|judgment| {
        let objects = judgment.objects.iter().map(|object| Variable {
            name: shown(&object.name),
            sort: number(&mut sorts, object.sort),
        });
        Judgment { name: shown(&judgment.name), objects: objects.collect() }
    });
    let judgments = judgments.collect();
    let sorts = sorts.iter().map(|&sort| &system.sorts[sort as usize]);
    let sorts = sorts.map(|sort| Sort { name: shown(&sort.name), ..*sort }).collect();
    (System { sorts, judgments, rules }, of_nodes)
}

impl CyclicProof {
    /// The derivation whose root is the first of `nodes`. Each must fit its rule.
    pub fn new(name: &str, span: Option<Span>, system: &System, nodes: &[DerivationNode]) -> Self {
        let (system, rules) = restrict(system, nodes);
        let mut calls = CallSystem::new();
        let mut names = Names::default();
        let mut buds = Vec::new();
        for (node, &rule) in nodes.iter().zip(&rules) {
            let judgment = &system.judgments[system.rules[rule as usize].conclusion as usize];
            let parameters = judgment.objects.iter().map(|object| object.name.clone()).collect();
            calls.add_function(judgment.objects.len());
            names.functions.push(FunctionName {
                name: shown(&node.name),
                parameters,
                span: node.span,
            });
        }
        for (source, (node, &rule)) in nodes.iter().zip(&rules).enumerate() {
            let premises = node.premises.iter().zip(&system.rules[rule as usize].premises);
            for (position, (link, premise)) in premises.enumerate() {
                let mut graph = SizeChangeGraph::new(calls.arity(source), calls.arity(link.node));
                for edge in &premise.graph {
                    graph.add(edge.from as usize, edge.to as usize, Arc::new(edge.strict));
                }
                calls.add_call(source, link.node, graph);
                let sprout = &names.functions[link.node].name;
                let name = match (link.is_bud, link.substitution.as_str()) {
                    (true, "") => format!("back to {sprout}"),
                    (true, substitution) => format!("back to {sprout} with {substitution}"),
                    (false, _) => format!("premise {}", position + 1),
                };
                names.calls.push(CallName { name, span: link.span });
                buds.push(link.is_bud);
            }
        }
        CyclicProof { name: shown(name), span, calls, names, buds, system, rules }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it concludes.
    pub fn statement(&self) -> String {
        format!("⊢ {}", Declarations::of(&self.system).judgment(self.rule(0).conclusion))
    }

    /// A function for each node, the root first, and a call for each premise.
    pub fn call_system(&self) -> &CallSystem {
        &self.calls
    }

    /// The names of the call system's parts.
    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn rule(&self, node: usize) -> &Rule {
        &self.system.rules[self.rules[node] as usize]
    }

    pub fn judgment(&self, node: usize) -> &Judgment {
        &self.system.judgments[self.rule(node).conclusion as usize]
    }

    /// Points a diagnostic at the proof's name.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.span.into_iter().fold(diagnostic, |found, span| found.at(span, "in this proof"))
    }
}

/// The paper's degenerate sort, for a system that has none of its own.
pub fn only_sort() -> Sort {
    Sort { name: "*".to_owned(), inductive: true }
}
