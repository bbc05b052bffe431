//! The model of a program.

use std::collections::BTreeSet;

use unravel_lang::matching::Head;
use unravel_lang::program::{FunId, Prim, Program};
use unravel_lang::text::Source;

use super::Explanation;
use super::model::{Call, Component, Function};
use crate::analysis::{self, Analysis, Outcome, Refusal};
use crate::calls::{Bound, Recursion, Subject};
use crate::elaborate::elaborate;
use crate::ind;
use crate::plan::Method;
use crate::report::Report;

/// Explains the components of `functions`, on which `report` has the verdicts.
pub fn of_program(
    analysis: &Analysis,
    source: &Source,
    functions: &[FunId],
    report: Report,
    method: Method,
    budget: u64,
) -> Explanation {
    let mut seen = hashbrown::HashSet::new();
    let distinct = functions.iter().filter(|&&id| seen.insert(analysis.component_index(id)));
    let components =
        distinct.flat_map(|&id| models(analysis, source, analysis.component(id), method)).collect();
    let proved: Vec<FunId> =
        functions.iter().copied().filter(|&id| analysis.component(id).is_proved()).collect();
    let elaborated =
        elaborate(analysis, &proved, method, budget).ok().filter(|_| !proved.is_empty());
    Explanation {
        report,
        components,
        core: elaborated.map(|elaborated| ind::print(elaborated.checked.program())),
    }
}

fn models(
    analysis: &Analysis,
    source: &Source,
    component: &analysis::Component,
    method: Method,
) -> Vec<Component> {
    let proved = |recursion: &Recursion| {
        let (functions, calls) = parts(&analysis.program, source, recursion);
        Component {
            bounds: bounds_used(analysis, recursion),
            ..Component::new(functions, calls, Some(&recursion.system), method)
        }
    };
    match (&component.outcome, &component.residual) {
        (Outcome::Subterms(recursion), _) => vec![proved(recursion)],
        (Outcome::Facts, Some(residual)) => {
            residual.groups.iter().flat_map(|group| &group.recursion).map(proved).collect()
        }
        (Outcome::Refused(refusal), _) => vec![refused(&analysis.program, source, refusal)],
        _ => Vec::new(),
    }
}

fn parts(program: &Program, source: &Source, recursion: &Recursion) -> (Vec<Function>, Vec<Call>) {
    let function = |(index, &id): (usize, &FunId)| {
        let show = |position| recursion.show_measure(program, index, position);
        Function {
            name: program[id].name.to_string(),
            tracked: (0..recursion.system.arity(index)).map(show).collect(),
        }
    };
    let calls = recursion.system.calls().iter().zip(&recursion.sites);
    let calls = calls.map(|(call, site)| {
        Call::new(
            source,
            (call.source, call.target),
            &call.graph,
            source.slice(site.span),
            site.span,
        )
    });
    (recursion.functions.iter().enumerate().map(function).collect(), calls.collect())
}

fn refused(program: &Program, source: &Source, refusal: &Refusal) -> Component {
    let (functions, mut calls) = parts(program, source, &refusal.subterms);
    for (number, bad) in refusal.cycles.iter().flat_map(|cycle| (1..).zip(cycle)) {
        if let Some(call) = calls.iter_mut().find(|call| call.span == bad.span) {
            let better =
                Call::new(source, (call.caller, call.callee), &bad.graph, &call.text, call.span);
            *call = Call { on_bad_cycle: Some(number), ..better };
        }
    }
    Component::new(functions, calls, None, Method::Auto)
}

/// The bounds in the graphs, and those that their proofs use in turn.
fn bounds_used(analysis: &Analysis, recursion: &Recursion) -> Vec<String> {
    let (mut used, mut pending) = (BTreeSet::new(), recursion.uses.clone());
    while let Some(id) = pending.pop() {
        if used.insert(id) {
            pending.extend(&analysis.bounds[id].uses);
        }
    }
    used.into_iter().map(|id| show_bound(&analysis.program, &analysis.bounds[id])).collect()
}

fn show_bound(program: &Program, bound: &Bound) -> String {
    let function = &program[bound.function];
    let name = |subject: Subject| subject.show(function);
    let call: String = (0..function.arity())
        .map(|position| format!(" {}", function.param_name(position)))
        .collect();
    let fields = |head: &Head| {
        (0..head.arity(program)).map(|position| name(Subject::Field(position))).collect::<Vec<_>>()
    };
    let result = match &bound.head {
        Some(head @ Head::Con(id)) => {
            [vec![program[*id].name.to_string()], fields(head)].concat().join(" ")
        }
        Some(head) => format!("({})", fields(head).join(", ")),
        None => name(Subject::Result),
    };
    let relation = match bound.relation {
        Prim::Less => "<",
        Prim::LessEqual => "≤",
        _ => "≠",
    };
    let [left, right] = [&bound.left, &bound.right].map(|side| side.show(program, function));
    format!(
        "if {}{call} = {result}, then {left} {relation} {right}",
        function.name.trim_start_matches('_')
    )
}
