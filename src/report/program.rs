//! The verdict on each function of a program.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, FunctionKind};
use unravel_lang::stack::map_in_parallel;
use unravel_lang::text::{Diagnostic, Source, listed};

use super::lemmas::report_lemma;
use super::quote::quote;
use super::reasons::{reasons, with_local_functions};
use super::refusals::Explainer;
use super::verdict::{Finding, Report, Verdict};
use crate::analysis::witness::{self, Witness};
use crate::analysis::{Analysis, Component, Outcome, Refusal};
use crate::codes;

/// In how many refused components of one file a looping input is searched for.
const MOST_SEARCHES: usize = 100;

/// What there is to say of a component that is not proved on its own account.
struct Complaint {
    blamed: Vec<FunId>,
    witness: Option<Witness>,
    diagnostics: Vec<Diagnostic>,
}

impl Complaint {
    /// A complaint that is about each function of the component alike.
    fn of_all(component: &Component, why: Diagnostic) -> Complaint {
        Complaint { blamed: component.functions.to_vec(), witness: None, diagnostics: vec![why] }
    }
}

fn complaints(
    analysis: &Analysis,
    source: &Source,
    budget: u64,
    wanted: impl Fn(usize) -> bool,
) -> HashMap<usize, Complaint> {
    let failed =
        |&(index, component): &(usize, &Component)| component.has_failed() && wanted(index);
    let failed: Vec<_> =
        analysis.components.iter().enumerate().filter(failed).enumerate().collect();
    let complain =
        |(): &mut (), (rank, (index, component)): (usize, (usize, &Component))| match &component
            .outcome
        {
            Outcome::Refused(refusal) => {
                (index, refused(analysis, source, component, refusal, rank < MOST_SEARCHES))
            }
            Outcome::Unconfirmed(why) => (index, Complaint::of_all(component, why.clone())),
            Outcome::Limit => (index, out_of_budget(analysis, component, budget)),
            Outcome::NotRecursive | Outcome::Subterms(_) | Outcome::Facts | Outcome::Lemmas(_) => {
                unreachable!("these have not failed")
            }
        };
    map_in_parallel(failed, 4, || (), complain).into_iter().collect()
}

fn refused(
    analysis: &Analysis,
    source: &Source,
    component: &Component,
    refusal: &Refusal,
    search: bool,
) -> Complaint {
    let mut blamed: Vec<FunId> =
        refusal.blamed().map(|id| analysis.program.outermost(id)).collect();
    let witness =
        search.then(|| witness::find(&analysis.program, &component.functions, &blamed)).flatten();
    let explainer = Explainer { program: &analysis.program, source, refusal };
    let on_cycle = |witness: &Witness| {
        refusal.cycles.iter().position(|cycle| {
            cycle.iter().any(|call| analysis.program.outermost(call.caller) == witness.function)
        })
    };
    let with_witness = witness.as_ref().and_then(on_cycle).unwrap_or(0);
    let cycles =
        refusal.cycles.iter().enumerate().map(|(at, cycle)| {
            explainer.cycle(cycle, witness.as_ref().filter(|_| at == with_witness))
        });
    let diagnostics = cycles
        .chain(refusal.breach.as_ref().map(|breach| explainer.breach(breach, witness.as_ref())))
        .collect();
    blamed.sort_unstable();
    Complaint { blamed, witness, diagnostics }
}

fn out_of_budget(analysis: &Analysis, component: &Component, budget: u64) -> Complaint {
    let program = &analysis.program;
    let names = listed(component.functions.iter().map(|&id| program.mention(id)));
    let limit = Diagnostic::new(
        codes::COMPONENT_BUDGET,
        format!("the budget of {budget} ran out in the size-change test of {names}"),
    );
    let own = component.functions.iter().find(|&&id| !program.in_prelude(id));
    let limit =
        own.into_iter().fold(limit, |limit, &id| limit.at(program[id].span, "in this component"));
    Complaint::of_all(component, limit.with_hint("raise the budget with `--budget`"))
}

fn in_file_order(
    mut diagnostics: Vec<Diagnostic>,
    complaints: HashMap<usize, Complaint>,
) -> Vec<Diagnostic> {
    let mut complaints: Vec<_> = complaints.into_iter().collect();
    complaints.sort_by_key(|(index, _)| *index);
    diagnostics.extend(complaints.into_iter().flat_map(|(_, complaint)| complaint.diagnostics));
    diagnostics.sort_by_key(|each| each.labels().first().map(|label| label.span.start));
    diagnostics
}

/// The refusals and limits among what `roots` reach. With none, all of that is proved.
pub fn why_not_proved(
    analysis: &Analysis,
    source: &Source,
    roots: &[FunId],
    budget: u64,
) -> Vec<Diagnostic> {
    let all = [roots, &analysis.with_proofs(roots)].concat();
    let reached = analysis.reached(&all, |component| !component.is_proved());
    let lemmas =
        roots.iter().filter_map(|&id| report_lemma(analysis, analysis.hinted.stated(id)?).1);
    in_file_order(lemmas.collect(), complaints(analysis, source, budget, |index| reached[index]))
}

pub fn report_program(
    analysis: &Analysis,
    source: &Source,
    warnings: Vec<Diagnostic>,
    budget: u64,
) -> Report {
    let program = &analysis.program;
    let complaints = complaints(analysis, source, budget, |_| true);
    let is_users = |id| !program.in_prelude(id) && program[id].kind != FunctionKind::Erased;
    let proved = |it: &&Component| it.is_proved() && is_users(it.functions[0]);
    let components: Vec<&Component> = analysis.components.iter().filter(proved).collect();
    let found = map_in_parallel(components.clone(), 1024, || (), |(), it| reasons(analysis, it));
    let functions = components.iter().flat_map(|component| &component.functions).copied();
    let mut reasons = with_local_functions(program, functions.zip(found.into_iter().flatten()));
    let findings = analysis.own_functions().map(|id| {
        let complaint = analysis.component_index(id).and_then(|index| complaints.get(&index));
        let requires = program[id].requires.as_ref().map(|it| source.slice(it.span));
        let given = requires.map_or(String::new(), |it| format!(", where `{}`", quote(it)));
        let reason = reasons[id.index()].take().map(|reason| reason + &given);
        Finding {
            requires: requires.map(str::to_owned),
            ..finding(analysis, id, complaint, reason)
        }
    });
    let findings = findings.collect();
    let (lemmas, refusals): (Vec<_>, Vec<_>) =
        analysis.hinted.stated.iter().map(|it| report_lemma(analysis, it)).unzip();
    let diagnostics = warnings.into_iter().chain(refusals.into_iter().flatten()).collect();
    Report::new(source.name(), findings, in_file_order(diagnostics, complaints)).with_lemmas(lemmas)
}

fn finding(
    analysis: &Analysis,
    id: FunId,
    complaint: Option<&Complaint>,
    reason: Option<String>,
) -> Finding {
    let name = analysis.program[id].name.as_str();
    let component = analysis.component(id);
    if let Some(witness) = complaint
        .and_then(|complaint| complaint.witness.as_ref())
        .filter(|witness| witness.function == id)
    {
        let finding =
            Finding::new(name, Verdict::Loops, Some(format!("on `{}`", witness.expression)));
        return Finding { witness: Some(witness.expression.clone()), ..finding };
    }
    let blocker = match complaint {
        Some(complaint) if complaint.blamed.binary_search(&id).is_ok() => {
            return Finding::new(name, Verdict::after(&complaint.diagnostics), None);
        }
        Some(complaint) => complaint.blamed.first().copied(),
        None => component.blocked_by,
    };
    match blocker {
        Some(blocker) => Finding::new(
            name,
            Verdict::Blocked,
            Some(format!("by {}", analysis.program.mention(blocker))),
        ),
        None => Finding::new(name, Verdict::Terminates, reason),
    }
}
