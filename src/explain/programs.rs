//! The model of a program.

use hashbrown::HashSet;
use indexmap::IndexMap;
use unravel_lang::program::{FunId, FunctionKind, Program};
use unravel_lang::text::Source;

use super::core::Core;
use super::model::{Call, Component, Explanation, Function, Topic};
use crate::analysis::calls::Recursion;
use crate::analysis::{self, Analysis, BadCall, Outcome, Refusal};
use crate::elaborate::{Audience, elaborate};
use crate::plan::Method;
use crate::report::Report;

#[derive(PartialEq, Eq, Hash)]
enum Subject<'a> {
    Component(Option<usize>),
    Lemma(&'a str),
}

/// Explains the components of `functions`, on which `report` has the verdicts.
pub fn of_program(
    analysis: &Analysis,
    source: &Source,
    functions: &[FunId],
    report: Report,
    method: Method,
    budget: u64,
) -> Explanation {
    let program = &analysis.program;
    let mut families = IndexMap::<Subject, Vec<FunId>>::new();
    for id in analysis.with_parts(functions) {
        let subject = match analysis.hinted.lemma_of(id) {
            // The proofs for one lemma all have names that start with its own.
            Some(_) => Subject::Lemma(stem(&program[id].name)),
            None => Subject::Component(analysis.component_index(program.outermost(id))),
        };
        families.entry(subject).or_default().push(id);
    }
    // A lemma with no proof has a section too.
    for &id in functions.iter().filter(|&&id| program[id].kind == FunctionKind::Lemma) {
        families.entry(Subject::Lemma(&program[id].name)).or_default();
    }
    let mut components = Vec::new();
    let mut topics = Vec::new();
    for (subject, family) in &families {
        let first = components.len();
        let mut seen = HashSet::new();
        for &id in family.iter().filter(|&&id| seen.insert(analysis.component_index(id))) {
            components.extend(models(analysis, source, analysis.component(id), method));
        }
        let names = match *subject {
            Subject::Lemma(name) => vec![name.to_owned()],
            Subject::Component(_) => {
                let members =
                    analysis.component(family[0]).functions.iter().map(|&id| &program[id]);
                let declared = members.filter(|it| it.kind == FunctionKind::Declared);
                declared.map(|function| function.name.to_string()).collect()
            }
        };
        let is_lemma = matches!(subject, Subject::Lemma(_));
        topics.push(Topic { names, is_lemma, components: first..components.len() });
    }
    let proved: Vec<FunId> =
        functions.iter().copied().filter(|&id| analysis.is_proved(id)).collect();
    let elaborated = elaborate(analysis, &proved, method, budget, Audience::Person)
        .ok()
        .filter(|_| !proved.is_empty());
    Explanation {
        trees: Vec::new(),
        report,
        components,
        core: elaborated.map(|elaborated| Core::new(analysis, &elaborated)),
        topics,
    }
}

fn stem(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

fn models(
    analysis: &Analysis,
    source: &Source,
    component: &analysis::Component,
    method: Method,
) -> Vec<Component> {
    let proved = |recursion: &Recursion| {
        let (functions, calls) = parts(&analysis.program, source, recursion);
        let used = analysis.bounds_behind(recursion, &mut HashSet::new()).into_iter();
        Component {
            bounds: used.map(|id| analysis.bounds[&id].show(&analysis.program)).collect(),
            ..Component::new(functions, calls, Some(&recursion.system), method)
        }
    };
    match &component.outcome {
        Outcome::Subterms(recursion) | Outcome::Lemmas(recursion) => vec![proved(recursion)],
        Outcome::Facts => component.proved_residual().recursions().map(proved).collect(),
        Outcome::Refused(refusal) => vec![refused(&analysis.program, source, refusal)],
        Outcome::NotRecursive | Outcome::Limit | Outcome::Unconfirmed(_) => Vec::new(),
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
    let position = |bad: &BadCall| calls.iter().position(|call| call.span == bad.span);
    let cycles = refusal.cycles.iter().filter_map(|cycle| cycle.iter().map(position).collect());
    Component { cycles: cycles.collect(), ..Component::new(functions, calls, None, Method::Auto) }
}
