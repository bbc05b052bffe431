//! What is kept of an analysis, for each component of the file's functions.

use hashbrown::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};
use unravel_lang::program::{Name, Program};
use unravel_lang::text::Span;

use super::functions::{Anchor, Anchored};
use super::graph::Graph;
use crate::analysis::calls::Recursion;
use crate::analysis::{Analysis, Outcome};
use crate::call_system::{Arc, SizeChangeGraph};
use crate::report::{Finding, Verdict, report_program};

#[derive(Default)]
pub struct Judgement {
    pub findings: HashMap<Name, Finding>,
    pub refusals: Vec<Anchored>,
    /// Whether a lemma could change the verdict or its reason.
    pub may_use_lemmas: bool,
    /// Whether it, or a local function in it, is recursive.
    pub is_recursive: bool,
    /// Each recursive call, with what happens to sizes there.
    pub calls: Vec<(Anchor, String)>,
    /// The bounds that its proof rests on, each after the function that it is about.
    pub bounds: IndexSet<(Name, String)>,
}

/// The judgement on each of the `wanted` components of the graph.
pub fn judgements(
    analysis: &Analysis,
    graph: &Graph,
    wanted: &[usize],
    budget: u64,
) -> HashMap<usize, Judgement> {
    let program = &analysis.program;
    let functions = graph.functions;
    let mut found: HashMap<usize, Judgement> =
        wanted.iter().map(|&component| (component, Judgement::default())).collect();
    let component_of =
        |function: Option<usize>| function.map_or(usize::MAX, |at| graph.components.of[at]);
    let report = report_program(analysis, functions.source, Vec::new(), budget);
    for (findings, is_lemma) in [(report.functions, false), (report.lemmas, true)] {
        for finding in findings {
            let position = functions.find(&finding.name, is_lemma);
            if let Some(own) = found.get_mut(&component_of(position)) {
                own.may_use_lemmas |= finding.verdict != Verdict::Terminates;
                own.findings.insert(finding.name.as_str().into(), finding);
            }
        }
    }
    let mut unconfirmed = Vec::new();
    for component in &analysis.components {
        let function = functions.position_of(program, component.functions[0]);
        let own = found.get_mut(&component_of(function));
        // The place of this message can be in a function that the component calls.
        if let (Some(_), Outcome::Unconfirmed(why)) = (function, &component.outcome) {
            unconfirmed.push(why);
        }
        let Some(own) = own else { continue };
        own.is_recursive |= !matches!(component.outcome, Outcome::NotRecursive);
        own.may_use_lemmas |= matches!(component.outcome, Outcome::Lemmas(_));
        let mut calls = IndexMap::<Span, IndexSet<String>>::new();
        let recursions: Vec<&Recursion> = match &component.outcome {
            Outcome::Subterms(recursion) | Outcome::Lemmas(recursion) => vec![recursion],
            Outcome::Facts => component.proved_residual().recursions().collect(),
            Outcome::Refused(refusal) => vec![&refusal.subterms],
            Outcome::Unconfirmed(why) => {
                own.refusals.push(functions.anchor_diagnostic(why));
                Vec::new()
            }
            Outcome::NotRecursive | Outcome::Limit => Vec::new(),
        };
        for recursion in recursions {
            for (call, site) in recursion.system.calls().iter().zip(&recursion.sites) {
                let words = changes(program, recursion, (call.source, call.target), &call.graph);
                calls.entry(site.span).or_default().insert(words);
            }
            for id in analysis.bounds_behind(recursion, &mut HashSet::new()) {
                let bound = &analysis.bounds[&id];
                own.bounds
                    .insert((program.bare_name(bound.id.function).into(), bound.show(program)));
            }
        }
        for (span, cases) in calls {
            let words = Vec::from_iter(cases).join("\n\nIn another case: ");
            own.calls.extend(functions.anchor(span).map(|anchor| (anchor, words)));
        }
    }
    for refusal in report.diagnostics.iter().filter(|it| !unconfirmed.contains(it)) {
        if let Some(own) = found.get_mut(&component_of(functions.owner(refusal))) {
            own.refusals.push(functions.anchor_diagnostic(refusal));
        }
    }
    found
}

/// A size-change graph in words, with what gets smaller first.
fn changes(
    program: &Program,
    recursion: &Recursion,
    (caller, callee): (usize, usize),
    graph: &SizeChangeGraph,
) -> String {
    let mut arcs: Vec<_> = graph.arcs().collect();
    arcs.sort_by_key(|&(.., arc)| arc != Arc::Strict);
    let is_strict = arcs.first().is_some_and(|&(.., arc)| arc == Arc::Strict);
    let mut words =
        Vec::from_iter((!is_strict).then(|| "nothing is known to get smaller".to_owned()));
    for (from, to, arc) in arcs {
        let old = recursion.show_measure(program, caller, from);
        let new = recursion.show_measure(program, callee, to);
        words.push(match (old == new, arc == Arc::Strict) {
            (true, true) => format!("`{new}` gets smaller"),
            (true, false) => format!("`{new}` does not grow"),
            (false, true) => format!("the new `{new}` is smaller than the old `{old}`"),
            (false, false) => format!("the new `{new}` is at most the old `{old}`"),
        });
    }
    words.join("; ") + "."
}
