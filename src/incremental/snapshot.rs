//! Puts together what is known of each component, as the verdicts and the diagnostics of the file.

use std::sync::Arc;

use unravel_lang::index::{Declaration, Kind};
use unravel_lang::program::Name;
use unravel_lang::text::{Diagnostic, Span};

use super::functions::Position;
use super::graph::{Graph, Help};
use super::judgement::Judgement;
use crate::report::{Finding, Verdict};

/// What is known of one version of a file.
#[derive(Default)]
pub struct Snapshot {
    /// In the order of the file.
    pub diagnostics: Vec<Diagnostic>,
    /// Those that have a verdict, in the order of the file.
    pub functions: Vec<Judged>,
    pub lemmas: Vec<Judged>,
    /// Whether a function whose own text has changed is still to be judged. One that waits only
    /// because of what it calls has no verdict, but keeps its last refusals for now.
    pub lacks_edited: bool,
    /// Each recursive call, with the judgement and the position there of its words.
    calls: Vec<(Span, Arc<Judgement>, usize)>,
}

pub struct Judged {
    pub finding: Finding,
    /// The name in its signature.
    pub span: Span,
    judgement: Option<Arc<Judgement>>,
}

/// How far the work on a component has come.
pub enum Progress {
    /// It needs this function, which has an error.
    Broken(Position),
    Untested,
    Unsearched(Search),
    /// Its own recursion is fine, so all depends on what it calls.
    Plain(Arc<Judgement>),
    Searched(Arc<Judgement>),
}

/// A search that is still to be made.
pub struct Search {
    pub help: Help,
    pub needed: Vec<Position>,
    /// The fingerprint of what is needed.
    pub key: u64,
    /// What the last one found, if the component's own text has not changed since.
    pub last: Option<Arc<Judgement>>,
}

pub fn snapshot(graph: &Graph, states: &[Progress]) -> Snapshot {
    let functions = graph.functions;
    let mut snapshot = Snapshot { diagnostics: graph.diagnostics.clone(), ..Snapshot::default() };
    // Callees come first. `None` is for a verdict that is still to come.
    let mut is_proved: Vec<Option<bool>> = Vec::with_capacity(states.len());
    for (component, state) in states.iter().enumerate() {
        let members = graph.components.members(component);
        let callees = members.iter().flat_map(|&member| &graph.callees[member]);
        let mut outside = callees.filter(|&&callee| graph.components.of[callee] != component);
        let proved = |&callee: &Position| is_proved[graph.components.of[callee]];
        let unproved = outside.clone().find(|callee| proved(callee) == Some(false)).copied();
        let is_waiting = unproved.is_none() && outside.any(|callee| proved(callee).is_none());
        let (judgement, blocker) = match state {
            Progress::Broken(function) if members.contains(function) => {
                is_proved.push(Some(false));
                continue;
            }
            Progress::Broken(function) => (None, Some(*function)),
            Progress::Plain(judgement) if !is_waiting => (Some(judgement), unproved),
            Progress::Searched(judgement) => (Some(judgement), None),
            Progress::Unsearched(Search { last: Some(last), .. }) => {
                snapshot
                    .diagnostics
                    .extend(last.refusals.iter().map(|it| functions.locate_diagnostic(it)));
                is_proved.push(None);
                continue;
            }
            Progress::Plain(_) | Progress::Untested | Progress::Unsearched(_) => {
                snapshot.lacks_edited |= !matches!(state, Progress::Plain(_));
                is_proved.push(None);
                continue;
            }
        };
        let mut all_proved = true;
        for &member in members {
            let name = functions.all[member].name;
            let blocked = blocker.map(|blocker| {
                let reason = format!("by `{}`", functions.all[blocker].name);
                Finding::new(name, Verdict::Blocked, Some(reason))
            });
            let finding = blocked.or_else(|| judgement?.findings.get(name).cloned());
            let finding = finding.expect("a judgement covers each function of its component");
            all_proved &= finding.verdict == Verdict::Terminates;
            let judged = Judged {
                finding,
                span: functions.name_span(member),
                judgement: judgement.cloned(),
            };
            if functions.all[member].is_lemma {
                snapshot.lemmas.push(judged)
            } else {
                snapshot.functions.push(judged)
            }
        }
        is_proved.push(Some(all_proved));
        let Some(judgement) = judgement else { continue };
        snapshot
            .diagnostics
            .extend(judgement.refusals.iter().map(|it| functions.locate_diagnostic(it)));
        for (at, (anchor, _)) in judgement.calls.iter().enumerate() {
            snapshot
                .calls
                .extend(functions.locate(anchor).map(|span| (span, judgement.clone(), at)));
        }
    }
    snapshot.functions.sort_by_key(|function| function.span);
    snapshot.lemmas.sort_by_key(|lemma| lemma.span);
    snapshot.diagnostics.sort_by_key(|it| it.labels().first().map(|label| label.span.start));
    snapshot
}

impl Judged {
    pub fn is_recursive(&self) -> bool {
        self.judgement.as_ref().is_some_and(|judgement| judgement.is_recursive)
    }

    /// The bounds that its proof rests on, each after the function that it is about.
    pub fn bounds(&self) -> impl Iterator<Item = &(Name, String)> {
        self.judgement.iter().flat_map(|judgement| &judgement.bounds)
    }
}

impl Snapshot {
    /// For a file that has no functions.
    pub fn bare(diagnostics: Vec<Diagnostic>) -> Snapshot {
        Snapshot { diagnostics, ..Snapshot::default() }
    }

    /// The verdict on the function or the lemma that this declaration is part of.
    pub fn of(&self, declaration: &Declaration) -> Option<&Judged> {
        let all = if declaration.kind == Kind::Lemma { &self.lemmas } else { &self.functions };
        all.iter().find(|judged| judged.finding.name == declaration.name)
    }

    /// The recursive calls that have `span` in them, with what happens to sizes at each.
    pub fn calls_around(&self, span: Span) -> impl Iterator<Item = (Span, &str)> {
        let around = self
            .calls
            .iter()
            .filter(move |(call, ..)| call.start <= span.start && span.end <= call.end);
        around.map(|(call, judgement, at)| (*call, judgement.calls[*at].1.as_str()))
    }
}
