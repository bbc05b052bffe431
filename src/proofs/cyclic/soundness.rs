//! The soundness condition: a derivation is a proof exactly when its call system terminates.

use hashbrown::HashSet;
use unravel_lang::text::{Diagnostic, abridged, without_middle};

use super::derivation::CyclicProof;
use super::names::{CallName, FunctionName};
use crate::call_system::{Arc, SizeChangeGraph};
use crate::size_change::{Decision, decide};

use crate::codes;

/// How many links and traces of a cycle are shown.
const MOST_SHOWN: usize = 12;

/// A named derivation from a file, and whether it is a proof.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub proof: CyclicProof,
    /// What it concludes, in full.
    pub statement: String,
    pub verdict: Soundness,
}

#[derive(Clone, Debug)]
pub enum Soundness {
    Sound,
    /// The diagnostic shows a cycle with no progressing trace.
    Unsound(Diagnostic),
    /// Its own cycles are sound, but it uses a lemma that is not proved.
    Blocked(Diagnostic),
    /// The budget ran out.
    Limit(Diagnostic),
}

impl Soundness {
    /// Why the theorem is not proved, if it is not.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Soundness::Sound => None,
            Soundness::Unsound(why) | Soundness::Blocked(why) | Soundness::Limit(why) => Some(why),
        }
    }
}

impl CyclicProof {
    /// Decides the soundness condition, with the size-change test's `budget`.
    pub fn check(&self, budget: u64) -> Soundness {
        match decide(&self.calls, budget) {
            Decision::Terminates => Soundness::Sound,
            Decision::Fails { cycle } => Soundness::Unsound(self.unsound(&cycle)),
            Decision::OutOfBudget { .. } => self.out_of_budget(budget),
        }
    }

    pub fn out_of_budget(&self, budget: u64) -> Soundness {
        let title = format!("the budget of {budget} ran out before `{}` was decided", self.name);
        let limit = self.locate(Diagnostic::new(codes::PROOF_BUDGET, title));
        Soundness::Limit(limit.with_hint("raise the budget with `--budget`"))
    }

    /// Shows a cycle of calls on which no trace progresses for ever.
    pub fn unsound(&self, cycle: &[usize]) -> Diagnostic {
        // Start at a sprout, so that the cycle ends with a back-link.
        let after = cycle.iter().rposition(|&call| self.buds[call]).map_or(0, |last| last + 1);
        let cycle = [&cycle[after..], &cycle[..after]].concat();
        let title = format!("`{}` is not a proof: a cycle has no progressing trace", self.name);
        let mut diagnostic = Diagnostic::new(codes::NO_PROGRESSING_TRACE, title);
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
        let path = without_middle(&path, 2 * MOST_SHOWN, |name| name.to_string());
        diagnostic = diagnostic.with_note(format!("the cycle is {}", path.join(" -> ")));

        // The traces so far, from the sprout's objects to those of the node that is reached.
        let arity = sprout.parameters.len();
        let mut so_far = SizeChangeGraph::new(arity, arity);
        for object in 0..arity {
            so_far.add(object, object, Arc::NonStrict);
        }
        let mut links_passed = 0;
        for (&at, call) in cycle.iter().zip(calls()) {
            let next = so_far.compose(&call.graph);
            links_passed += usize::from(self.buds[at]);
            let lost = lost(&so_far, &next, &sprout.parameters, &self.names.functions[call.source]);
            if !lost.is_empty() {
                let name = &self.names.calls[at].name;
                let [from, to] =
                    [call.source, call.target].map(|node| &self.names.functions[node].name);
                let place = if self.buds[at] {
                    format!("link {links_passed}, {name},")
                } else {
                    format!("the step from {from} to {to}")
                };
                let traces = if lost.len() == 1 { "trace" } else { "traces" };
                let note = format!("{place} loses the {traces} of {}", lost.join(", "));
                diagnostic = diagnostic.with_note(note);
            }
            so_far = next;
        }
        let traces = so_far.arcs().map(|(i, j, arc)| {
            let sign = if arc == Arc::Strict { ">" } else { "≥" };
            format!("{} {sign} the new {}", sprout.parameters[i], sprout.parameters[j])
        });
        let traces: Vec<String> = traces.collect();
        diagnostic.with_note(match abridged(traces.into_iter(), MOST_SHOWN).join(", ") {
            none if none.is_empty() => "no trace gets all the way round it".to_owned(),
            some => format!("once round it gives {some}, and no trace progresses for ever"),
        })
    }
}

/// The traces that reach the node `here` and get no further, each by the object that it started at.
fn lost(
    before: &SizeChangeGraph,
    after: &SizeChangeGraph,
    started: &[String],
    here: &FunctionName,
) -> Vec<String> {
    let mut seen: HashSet<usize> = after.arcs().map(|(start, ..)| start).collect();
    let mut lost = Vec::new();
    for (start, reached, _) in before.arcs().filter(|&(start, ..)| seen.insert(start)) {
        lost.push(match (&started[start], &here.parameters[reached]) {
            (then, now) if then == now => format!("`{then}`"),
            (then, now) => format!("`{then}` (by then at `{now}`)"),
        });
    }
    lost
}
