//! Why a function terminates, in a few words.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use indexmap::IndexSet;
use unravel_lang::program::{FunId, Program};
use unravel_lang::text::{MOST_LISTED, abridged, listed};

use super::lemmas::{helpers_behind, lemmas_behind};
use crate::analysis::calls::{Recursion, Subject};
use crate::analysis::specialise::origin_of;
use crate::analysis::{Analysis, Component, Outcome, Residual};
use crate::plan::{Method, Node, Plan, Requirement, plan};

/// Words are not worth a long search for a plan.
const PLAN_BUDGET: u64 = 200_000_000;

/// Why one function terminates.
pub struct Reason {
    text: String,
    /// Whether the function is on a cycle of calls. If not, its local functions have more to say.
    is_recursive: bool,
}

impl Reason {
    fn of_cycle(text: String) -> Reason {
        Reason { text, is_recursive: true }
    }

    fn no_cycle(text: impl Into<String>) -> Reason {
        Reason { text: text.into(), is_recursive: false }
    }
}

/// The reason for each declared function, by its number, with those of its local functions added.
pub fn with_local_functions(
    program: &Program,
    reasons: impl Iterator<Item = (FunId, Reason)>,
) -> Vec<Option<String>> {
    let mut texts = vec![None; program.functions.len()];
    let mut is_recursive = vec![false; program.functions.len()];
    let mut inside = BTreeMap::<FunId, BTreeMap<FunId, String>>::new();
    for (id, reason) in reasons {
        if !program.is_local(id) {
            is_recursive[id.index()] = reason.is_recursive;
            texts[id.index()] = Some(reason.text);
        } else if reason.is_recursive {
            let text = format!("in `{}` {}", program[id].name, reason.text);
            inside.entry(program.outermost(id)).or_default().insert(id, text);
        }
    }
    for (parent, local) in inside {
        let own = texts[parent.index()].take().filter(|_| is_recursive[parent.index()]);
        let all: Vec<String> = own.into_iter().chain(local.into_values()).collect();
        texts[parent.index()] = Some(abridged(all.into_iter(), MOST_LISTED).join("; "));
    }
    texts
}

/// For each function of the component in order, if it is proved.
pub fn reasons(analysis: &Analysis, component: &Component) -> Vec<Reason> {
    match &component.outcome {
        Outcome::NotRecursive => vec![Reason::no_cycle("as it is not recursive")],
        Outcome::Subterms(recursion) => {
            descents(&analysis.program, recursion).into_iter().map(Reason::of_cycle).collect()
        }
        Outcome::Lemmas(_) => by_lemmas(analysis, component, |id| vec![id]),
        Outcome::Facts if analysis.measures_of(component).next().is_some() => {
            let copies = &component.proved_residual().copies;
            by_lemmas(analysis, component, |_| copies.iter().map(|it| it.id).collect())
        }
        Outcome::Facts => specialised(analysis, component, component.proved_residual()),
        Outcome::Refused(_) | Outcome::Limit | Outcome::Unconfirmed(_) => Vec::new(),
    }
}

/// `proofs` are the functions or the copies that the lemmas are written into.
fn by_lemmas(
    analysis: &Analysis,
    component: &Component,
    proofs: impl Fn(FunId) -> Vec<FunId>,
) -> Vec<Reason> {
    let reason = |&id: &FunId| {
        let proofs = proofs(id);
        let mut using = lemmas_behind(analysis, &proofs);
        let measure = match analysis.hinted.guessed.get(&id) {
            None if !analysis.program[id].measure.is_empty() => "its stated measure".to_owned(),
            Some(parts) if !parts.is_empty() => {
                if using.is_empty() {
                    using = after(", with lemmas about", helpers_behind(analysis, &proofs));
                }
                parts.join(", then ")
            }
            _ => return Reason::no_cycle("as it is not recursive"),
        };
        Reason::of_cycle(format!("by {measure}{using}"))
    };
    component.functions.iter().map(reason).collect()
}

fn descents(program: &Program, recursion: &Recursion) -> Vec<String> {
    let Ok(plan) = plan(&recursion.system, Method::Auto, PLAN_BUDGET) else {
        return vec!["by size-change".to_owned(); recursion.functions.len()];
    };
    (0..recursion.functions.len())
        .map(|function| descent(program, recursion, &plan, function))
        .collect()
}

fn descent(program: &Program, recursion: &Recursion, plan: &Plan, function: usize) -> String {
    let node = &plan.nodes[plan.entries[function].0];
    // Most functions have one induction, and a long file has very many functions.
    if let ([Requirement::Covers { sum, .. }], 1, []) =
        (&node.requires[..], node.depth, &node.stacks[..])
        && let [position] = sum[..]
    {
        return ["by `", &recursion.show_measure(program, function, position), "`"].concat();
    }
    let covered = |nodes: &[&Node], wanted: &dyn Fn(usize) -> bool| -> IndexSet<String> {
        let requirements = nodes.iter().flat_map(|node| &node.requires);
        let covered = requirements.filter_map(Requirement::covered);
        let mut sums: Vec<_> = covered.filter(|it| wanted(it.0.0)).map(|(_, sum)| sum).collect();
        sums.sort();
        let show = |&position: &usize| recursion.show_measure(program, function, position);
        sums.into_iter()
            .map(|sum| format!("`{}`", abridged(sum.iter().map(show), MOST_LISTED).join(" + ")))
            .collect()
    };
    if node.stacks.is_empty() {
        let multiset = |level| {
            node.requires.iter().find_map(|requirement| match requirement {
                Requirement::Powers { bound, sum, .. } if bound.0 == level => Some(sum),
                _ => None,
            })
        };
        let level = |level| match covered(&[node], &|bound| bound == level) {
            _ if let Some(sum) = multiset(level) => {
                let show =
                    |&at: &usize| format!("`{}`", recursion.show_measure(program, function, at));
                format!("the multiset of {}", listed(sum.iter().map(show)))
            }
            one if one.len() == 1 => one.into_iter().collect(),
            several => format!("the largest of {}", listed(several.into_iter())),
        };
        format!("by {}", abridged((0..node.depth).map(level), MOST_LISTED).join(", then "))
    } else {
        let states: Vec<&Node> =
            plan.nodes.iter().filter(|state| state.function == function).collect();
        format!("by size-change on {}", listed(covered(&states, &|_| true).into_iter()))
    }
}

fn specialised(analysis: &Analysis, component: &Component, residual: &Residual) -> Vec<Reason> {
    let program = &analysis.program;
    let origin = |id| origin_of(&residual.copies, id);

    let described: Vec<(FunId, String)> = residual
        .recursions()
        .flat_map(|each| each.functions.iter().copied().zip(descents(program, each)))
        .collect();
    let used = residual.recursions().flat_map(|each| &each.uses).filter(|id| !id.is_precondition());
    let mut bounded: Vec<FunId> = used.map(|id| analysis.origin(id.function)).collect();
    bounded.sort_unstable();
    let names = bounded.into_iter().map(|id| format!("`{}`", program.known_name(id)));
    let using = after(", with bounds on", names.collect());
    let mut seen = HashSet::new();
    let behind: Vec<_> =
        residual.recursions().flat_map(|it| analysis.bounds_behind(it, &mut seen)).collect();
    let reason = |&function: &FunId| {
        let own = behind.iter().map(|id| &analysis.bounds[id]);
        let own =
            own.filter(|bound| bound.id.is_precondition() && origin(bound.id.function) == function);
        let given =
            after(", given", own.map(|it| format!("`{}`", it.show_fact(program))).collect());
        let own = described.iter().find(|(id, _)| origin(*id) == function);
        let descent = match (own, described.first()) {
            _ if !program[function].measure.is_empty() => "by its stated measure".to_owned(),
            (Some((id, descent)), _) if program[*id].name == program[function].name => {
                descent.clone()
            }
            (Some((id, _)), _) => by_parts(program, residual, *id),
            (None, Some((id, _))) => {
                let next = program.known_name(origin(*id));
                return Reason::no_cycle(format!("as its calls only lead on to `{next}`"));
            }
            (None, None) => {
                return Reason::no_cycle(
                    "as its calls do not repeat once their arguments are followed",
                );
            }
        };
        Reason::of_cycle(format!("{descent}{given}{using}"))
    };
    component.functions.iter().map(reason).collect()
}

/// The parameters of a copy are parts of its origin's, and have no names that the user knows.
fn by_parts(program: &Program, residual: &Residual, id: FunId) -> String {
    let mut holes = Vec::new();
    for recursion in residual.recursions() {
        let Ok(function) = recursion.functions.binary_search(&id) else { continue };
        for position in 0..recursion.system.arity(function) {
            recursion
                .measure(function, position)
                .each_subject(&mut |subject, _| holes.push(subject));
        }
    }
    let mut names = IndexSet::new();
    for copy in residual.copies.iter().filter(|it| it.id == id) {
        let origin = &program[copy.origin];
        let mut first = 0;
        for (position, shape) in copy.shapes.iter().enumerate().take(origin.arity()) {
            let own = first..first + shape.holes();
            first = own.end;
            if own.map(Subject::Param).any(|it| holes.contains(&it)) {
                let part = if shape.is_hole() { "" } else { "the parts of " };
                names.insert(format!("{part}`{}`", origin.param_name(position)));
            }
        }
    }
    format!("{}, once the constructors in its arguments are followed", after("by", names))
        .trim_start_matches(", ")
        .to_owned()
}

/// The items as a list after these words, or nothing if there are none.
fn after(words: &str, items: IndexSet<String>) -> String {
    if items.is_empty() { String::new() } else { format!("{words} {}", listed(items.into_iter())) }
}
