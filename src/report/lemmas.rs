//! The verdict on each lemma of a program.

use indexmap::IndexSet;
use unravel_lang::program::{FunId, FunctionKind};
use unravel_lang::text::{Diagnostic, listed};

use super::verdict::{Finding, Verdict};
use crate::analysis::Analysis;
use crate::analysis::hinted::{Stated, Status};
use crate::analysis::lemmas::Head;
use crate::codes;

/// The hint that shows a declaration which might help. An editor offers to insert its last line.
pub fn suggestion(declaration: &str) -> String {
    format!("the search stuck where this would help, and it passed the tests:\n{declaration}")
}

/// The finding, and the refusal if the lemma is false or the search found no proof.
pub fn report_lemma(analysis: &Analysis, stated: &Stated) -> (Finding, Option<Diagnostic>) {
    let program = &analysis.program;
    let lemma = &program[stated.function];
    let finding = |verdict, reason| Finding::new(lemma.name.as_str(), verdict, reason);
    let blocked = |by: Option<FunId>| {
        finding(Verdict::Blocked, by.map(|it| format!("by {}", program.mention(it))))
    };
    match &stated.status {
        Status::Holds(_) => {
            let proofs = analysis.hinted.proofs(stated);
            match proofs.iter().map(|&id| analysis.component(id)).find(|it| !it.is_proved()) {
                None => (finding(Verdict::Holds, Some(reason(analysis, &proofs))), None),
                // The kernel did not accept it, and the component says why.
                Some(_) => (finding(Verdict::Unproved, None), None),
            }
        }
        Status::False(values) => {
            let names = (lemma.hidden_params()..lemma.arity()).map(|at| lemma.param_name(at));
            let shown =
                listed(names.zip(values).map(|(name, value)| format!("`{name} = {value}`")));
            let reason = (!values.is_empty()).then(|| format!("for {shown}"));
            let refusal =
                Diagnostic::new(codes::LEMMA_FALSE, format!("the lemma `{}` is false", lemma.name))
                    .at(
                        lemma.body.span,
                        format!(
                            "this gives `False` {}",
                            reason.as_deref().unwrap_or("when it is run")
                        ),
                    );
            (
                Finding { counterexample: Some(values.clone()), ..finding(Verdict::False, reason) },
                Some(refusal),
            )
        }
        Status::Unproved(wanted) => {
            let refusal = Diagnostic::new(
                codes::LEMMA_NOT_PROVED,
                format!("could not prove the lemma `{}`", lemma.name),
            )
            .at(lemma.body.span, "no test refutes this");
            let hint = wanted.as_deref().map_or(
                "state a more general lemma above it, or one about a helper".into(),
                suggestion,
            );
            (finding(Verdict::Unproved, None), Some(refusal.with_hint(hint)))
        }
        Status::Blocked => match analysis.component(stated.function) {
            component if component.has_failed() => (finding(Verdict::Unproved, None), None),
            component => (blocked(component.blocked_by), None),
        },
    }
}

fn reason(analysis: &Analysis, proofs: &[FunId]) -> String {
    let reached =
        analysis.reached(proofs, |it| analysis.hinted.lemma_of(it.functions[0]).is_some());
    let is_cyclic = analysis
        .components
        .iter()
        .zip(reached)
        .any(|(it, is_used)| is_used && it.recursion().is_some());
    let how = if is_cyclic { "by induction" } else { "by unfolding" };
    format!("{how}{}", lemmas_behind(analysis, proofs))
}

/// The user's other lemmas that some functions use, as the end of a reason.
pub fn lemmas_behind(analysis: &Analysis, functions: &[FunId]) -> String {
    let hinted = &analysis.hinted;
    let is_own = |id: &FunId| functions.contains(id);
    let stated: Vec<(FunId, Vec<FunId>)> =
        hinted.stated.iter().map(|it| (it.function, hinted.proofs(it))).collect();
    let mut used = Vec::new();
    let mut seen = functions.to_vec();
    let mut pending = functions.to_vec();
    while let Some(id) = pending.pop() {
        analysis.annotated(id).body.each_call(|call| {
            let callee = call.function;
            match stated.iter().find(|(_, proofs)| proofs.contains(&callee)) {
                _ if seen.contains(&callee) || hinted.lemma_of(callee).is_none() => return,
                Some((lemma, _)) if !is_own(&callee) => used.push(*lemma),
                _ => pending.push(callee),
            }
            seen.push(callee);
        });
    }
    used.sort_unstable();
    used.dedup();
    match &used[..] {
        [] => String::new(),
        _ => format!(
            ", with {}",
            listed(used.iter().map(|&id| format!("`{}`", analysis.program[id].name)))
        ),
    }
}

/// The functions of the source that were found to keep some fact, for the proofs of these.
pub fn helpers_behind(analysis: &Analysis, functions: &[FunId]) -> IndexSet<String> {
    let (program, hinted) = (&analysis.program, &analysis.hinted);
    let mut reached: IndexSet<FunId> = functions.iter().copied().collect();
    let mut helpers = IndexSet::new();
    let mut done = 0;
    while let Some(&id) = reached.get_index(done) {
        done += 1;
        analysis.annotated(id).body.each_call(|call| {
            if hinted.lemma_of(call.function).is_some()
                && !hinted.about_copies.contains(&call.function)
            {
                reached.insert(call.function);
            }
        });
        let Some(lemma) = hinted.lemma_of(id) else { continue };
        for (term, _) in lemma.statement.literals() {
            term.walk(&mut |part| {
                if let Head::Function(id, _) = part.head
                    && program[id].kind == FunctionKind::Declared
                    && !analysis.norms.contains(&id)
                    && !part.is_partial(program)
                {
                    helpers.insert(format!("`{}`", program.known_name(id)));
                }
            });
        }
    }
    helpers
}
