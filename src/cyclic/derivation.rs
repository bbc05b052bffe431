//! A regular derivation in a cyclic proof system, and its soundness condition (Section 2).
//!
//! It is held as a finite graph: a bud is an edge to its sprout. Invariant: node `n` is function
//! `n` of the call system, and that function's calls are the premises of the node's rule, in order.
//! The derivation is a proof exactly when the call system terminates.

use indexmap::IndexSet;
use unravel_lang::text::{Diagnostic, Span};

use crate::c_ind::{Judgment, Premise, Rule, Sort, System, Variable};
use crate::size_change::{Arc, CallSystem, Decision, SizeChangeGraph, decide};

/// How many characters of a name are shown, and how many steps of a cycle.
const LONGEST_NAME: usize = 120;
const MOST_SHOWN: usize = 12;

/// What to call the parts of a call system.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub functions: Vec<FunctionName>,
    pub calls: Vec<CallName>,
}

#[derive(Clone, Debug)]
pub struct FunctionName {
    pub name: String,
    pub parameters: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct CallName {
    pub name: String,
    pub span: Span,
}

/// A derivation that may or may not be a proof.
#[derive(Clone, Debug)]
pub struct CyclicProof {
    name: String,
    span: Option<Span>,
    calls: CallSystem,
    names: Names,
    /// Which calls are back-links.
    buds: Vec<bool>,
    /// The part of the proof system that is used.
    pub(crate) system: System,
    /// Each node's rule. The root is node 0.
    pub(super) rules: Vec<u32>,
}

/// A named derivation from a file, and whether it is a proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Theorem {
    pub proof: CyclicProof,
    pub verdict: Verdict,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    Sound,
    /// The diagnostic shows a cycle with no progressing trace.
    Unsound(Diagnostic),
    /// Its own cycles are sound, but it uses a lemma that is not proved.
    Blocked(Diagnostic),
    /// The budget ran out.
    Limit(Diagnostic),
}

impl Verdict {
    /// Why the theorem is not proved, if it is not.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Verdict::Sound => None,
            Verdict::Unsound(why) | Verdict::Blocked(why) | Verdict::Limit(why) => Some(why),
        }
    }
}

/// A node, as a reader finds it.
pub(crate) struct Node {
    pub rule: u32,
    pub name: String,
    pub span: Span,
    pub premises: Vec<Link>,
}

pub(crate) struct Link {
    pub node: usize,
    pub span: Span,
    pub is_bud: bool,
}

/// A name that is safe to print, and short enough to print at every node.
pub(crate) fn shown(name: &str) -> String {
    let mut chars = name.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let start: String = chars.by_ref().take(LONGEST_NAME).collect();
    start + if chars.next().is_some() { "…" } else { "" }
}

/// The rules that `nodes` use with their judgments and sorts, each in the order of first use.
fn restrict(system: &System, nodes: &[Node]) -> (System, Vec<u32>) {
    let number = |used: &mut IndexSet<u32>, old: u32| used.insert_full(old).0 as u32;
    let (mut rules, mut judgments, mut sorts) = Default::default();
    let of_nodes = nodes.iter().map(|node| number(&mut rules, node.rule)).collect();
    let rules = rules.iter().map(|&rule| &system.rules[rule as usize]).map(|rule| {
        let conclusion = number(&mut judgments, rule.conclusion);
        let premises = rule.premises.iter().map(|premise| Premise {
            judgment: number(&mut judgments, premise.judgment),
            graph: premise.graph.clone(),
        });
        Rule { name: shown(&rule.name), conclusion, premises: premises.collect() }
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
    pub(crate) fn new(name: &str, span: Option<Span>, system: &System, nodes: &[Node]) -> Self {
        let (system, rules) = restrict(system, nodes);
        let (mut calls, mut names, mut buds) = (CallSystem::new(), Names::default(), Vec::new());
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
                    let arc = if edge.strict { Arc::Strict } else { Arc::NonStrict };
                    graph.add(edge.from as usize, edge.to as usize, arc);
                }
                calls.add_call(source, link.node, graph);
                let name = match link.is_bud {
                    true => format!("back to {}", names.functions[link.node].name),
                    false => format!("premise {}", position + 1),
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

    /// A function for each node, the root first, and a call for each premise.
    pub fn call_system(&self) -> &CallSystem {
        &self.calls
    }

    /// The names of the call system's parts.
    pub fn names(&self) -> &Names {
        &self.names
    }

    pub(super) fn rule(&self, node: usize) -> &Rule {
        &self.system.rules[self.rules[node] as usize]
    }

    pub(super) fn judgment(&self, node: usize) -> &Judgment {
        &self.system.judgments[self.rule(node).conclusion as usize]
    }

    /// Points a diagnostic at the proof's name.
    pub(crate) fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.span.into_iter().fold(diagnostic, |found, span| found.at(span, "in this proof"))
    }

    /// Decides the soundness condition, with the size-change test's `budget`.
    pub fn check(&self, budget: u64) -> Verdict {
        match decide(&self.calls, budget) {
            Decision::Terminates => Verdict::Sound,
            Decision::Fails { cycle } => Verdict::Unsound(self.unsound(&cycle)),
            Decision::OutOfBudget { .. } => {
                let title =
                    format!("the budget of {budget} ran out before `{}` was decided", self.name);
                let limit = self.locate(Diagnostic::new("L505", title));
                Verdict::Limit(limit.hint("raise the budget with `--budget`"))
            }
        }
    }

    fn unsound(&self, cycle: &[usize]) -> Diagnostic {
        // Start at a sprout, so that the cycle ends with a back-link.
        let after = cycle.iter().rposition(|&call| self.buds[call]).map_or(0, |last| last + 1);
        let cycle = [&cycle[after..], &cycle[..after]].concat();
        let title = format!("`{}` is not a proof: a cycle has no progressing trace", self.name);
        let mut diagnostic = Diagnostic::new("T500", title);
        let links: Vec<usize> = cycle.iter().copied().filter(|&call| self.buds[call]).collect();
        for (at, &call) in links.iter().enumerate().take(MOST_SHOWN) {
            let CallName { name, span } = &self.names.calls[call];
            let label = format!("link {} of {} on the cycle: {name}", at + 1, links.len());
            diagnostic = diagnostic.at(*span, label);
        }
        let calls = || cycle.iter().map(|&call| &self.calls.calls()[call]);
        let sprout = &self.names.functions[self.calls.calls()[cycle[0]].source];
        let mut path = vec![sprout.name.as_str()];
        path.extend(calls().map(|call| self.names.functions[call.target].name.as_str()));
        if path.len() > 2 * MOST_SHOWN {
            path.splice(MOST_SHOWN..path.len() - MOST_SHOWN, ["..."]);
        }
        let around =
            calls().map(|call| call.graph.clone()).reduce(|so_far, next| so_far.compose(&next));
        let traces =
            around.iter().flat_map(SizeChangeGraph::arcs).take(MOST_SHOWN).map(|(i, j, arc)| {
                let sign = if arc == Arc::Strict { ">" } else { "≥" };
                format!("{} {sign} the new {}", sprout.parameters[i], sprout.parameters[j])
            });
        let traces = match traces.collect::<Vec<_>>().join(", ") {
            none if none.is_empty() => "no trace gets all the way round it".to_owned(),
            some => format!("once round it gives {some}, and no trace progresses for ever"),
        };
        diagnostic.note(format!("the cycle is {}", path.join(" -> "))).note(traces)
    }
}
