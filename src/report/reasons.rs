//! Why a function terminates, in a few words.

use indexmap::IndexSet;
use unravel_lang::program::{FunId, Program};
use unravel_lang::text::{MOST_LISTED, abridged, listed};

use crate::analysis::calls::Recursion;
use crate::analysis::specialise::origin_of;
use crate::analysis::{Analysis, Component, Outcome, Residual};
use crate::plan::{Method, Node, Plan, Requirement, plan};

/// Words are not worth a long search for a plan.
const PLAN_BUDGET: u64 = 200_000_000;

/// For each function of the component in order, if it is proved.
pub fn reasons(analysis: &Analysis, component: &Component) -> Vec<String> {
    match &component.outcome {
        Outcome::NotRecursive => vec!["as it is not recursive".to_owned()],
        Outcome::Subterms(recursion) => descents(&analysis.program, recursion),
        Outcome::Facts => specialised(analysis, component, component.proved_residual()),
        Outcome::Refused(_) | Outcome::Limit | Outcome::Unconfirmed(_) => Vec::new(),
    }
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
        let level = |level| match covered(&[node], &|bound| bound == level) {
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

fn specialised(analysis: &Analysis, component: &Component, residual: &Residual) -> Vec<String> {
    let program = &analysis.program;
    let origin = |id| origin_of(&residual.copies, id);

    let described: Vec<(FunId, String)> = residual
        .recursions()
        .flat_map(|each| each.functions.iter().copied().zip(descents(program, each)))
        .collect();
    let bounded = residual
        .recursions()
        .flat_map(|each| &each.uses)
        .map(|&bound| format!("`{}`", program.bare_name(analysis.bounds[bound].function)));
    let using = match bounded.collect::<IndexSet<_>>() {
        none if none.is_empty() => String::new(),
        some => format!(", with bounds on {}", listed(some.into_iter())),
    };
    let reason = |&function: &FunId| {
        let own = described.iter().find(|(id, _)| origin(*id) == function);
        match (own, described.first()) {
            _ if !program[function].measure.is_empty() => format!("by its stated measure{using}"),
            (Some((id, descent)), _) if program[*id].name == program[function].name => {
                format!("{descent}{using}")
            }
            (Some((id, descent)), _) => {
                format!("{descent} in its specialised copy `{}`{using}", program[*id].name)
            }
            (None, Some((id, _))) => {
                format!("as its calls only lead on to `{}`", program[origin(*id)].name)
            }
            (None, None) => {
                "as its calls do not repeat once their arguments are followed".to_owned()
            }
        }
    };
    component.functions.iter().map(reason).collect()
}
