//! Judges the components that have no verdict yet, and puts the verdicts on a file together.

use std::sync::Arc;

use hashbrown::HashSet;
use unravel_lang::index::declarations;
use unravel_lang::program::{Name, Program};
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source, Span};
use unravel_lang::{Declared, prelude};

use super::cache::Cache;
use super::functions::{Functions, Position, fingerprint};
use super::graph::{Graph, Summary};
use super::judgement::{Judgement, judgements};
use super::whole;
use crate::analysis::{Analysis, beyond_subterms};
use crate::api::{Options, confirmed_analysis, elaborate_proved, pick_functions};
use crate::codes;
use crate::explain::Core;
use crate::report::{Finding, Verdict};

/// How many components are searched at a time. They share the work on what they call, and an
/// interruption loses no more than these.
const BATCH: usize = 12;

/// Remembers what it has found in earlier versions of one file.
pub struct Checker {
    options: Options,
    prelude: Program,
    summaries: Cache<Summary>,
    /// `None` where subterms are not enough.
    by_subterms: Cache<Option<Arc<Judgement>>>,
    by_search: Cache<Judgement>,
    /// The last search of a component with this text, whatever it called at the time.
    last_searched: Cache<Arc<Judgement>>,
}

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

enum State {
    /// It needs this function, which has an error.
    Broken(Position),
    Untested,
    /// It is still to be searched. `key` is the fingerprint of what is `needed` for that.
    Unsearched {
        needed: Vec<Position>,
        key: u64,
        last: Option<Arc<Judgement>>,
    },
    /// Its own recursion is fine, so all depends on what it calls.
    Plain(Arc<Judgement>),
    Searched(Arc<Judgement>),
}

impl Checker {
    pub fn new(options: Options) -> Checker {
        Checker {
            options,
            prelude: prelude(),
            summaries: Cache::default(),
            by_subterms: Cache::default(),
            by_search: Cache::default(),
            last_searched: Cache::default(),
        }
    }

    fn with_graph<T>(
        &mut self,
        source: &Source,
        work: impl FnOnce(&mut Checker, &Graph) -> T,
    ) -> T {
        with_stack(|| {
            let declarations = declarations(source.text());
            let declared = Declared::new(&self.prelude, source, &declarations);
            let functions = Functions::new(source, &declarations);
            let graph = Graph::new(&self.prelude, &declared, &functions, &mut self.summaries);
            work(self, &graph)
        })
    }

    /// Before each step that may take long, `progress` is given what is known so far. If the check
    /// is interrupted, what it has found is kept for the next.
    pub fn check(&mut self, source: &Source, mut progress: impl FnMut(Snapshot)) -> Snapshot {
        if whole::is_needed(source) {
            return with_stack(|| self.check_whole(source)).unwrap_or_else(Snapshot::bare);
        }
        self.with_graph(source, |this, graph| {
            let count = graph.components.count();
            let mut states: Vec<State> = (0..count).map(|at| this.recall(graph, at)).collect();
            let untested: Vec<usize> =
                (0..count).filter(|&at| matches!(states[at], State::Untested)).collect();
            if !untested.is_empty() {
                progress(snapshot(graph, &states));
                this.test(source, graph, &untested);
                for at in untested {
                    states[at] = this.recall(graph, at);
                }
            }
            // What the user has just typed goes first.
            let (mut edited, mut affected) = (Vec::new(), Vec::new());
            for (component, state) in states.iter().enumerate() {
                match state {
                    State::Unsearched { last: None, .. } => edited.push(component),
                    State::Unsearched { .. } => affected.push(component),
                    _ => {}
                }
            }
            for batch in edited.chunks(BATCH).chain(affected.chunks(BATCH)) {
                progress(snapshot(graph, &states));
                this.search(source, graph, batch, &mut states);
            }
            this.summaries.tick();
            this.by_subterms.tick();
            this.by_search.tick();
            this.last_searched.tick();
            snapshot(graph, &states)
        })
    }

    fn check_whole(&self, source: &Source) -> Result<Snapshot, Vec<Diagnostic>> {
        let (analysis, report) = whole::judge(source, &self.options)?;
        let count = report.functions.len();
        let judged = |(finding, (span, is_recursive))| {
            let judgement = Some(Arc::new(Judgement { is_recursive, ..Judgement::default() }));
            Judged { finding, span, judgement }
        };
        let findings = report.functions.into_iter().chain(report.lemmas);
        let mut functions: Vec<Judged> =
            findings.zip(whole::places(&analysis)).map(judged).collect();
        let lemmas = functions.split_off(count);
        Ok(Snapshot { functions, lemmas, ..Snapshot::bare(report.diagnostics) })
    }

    fn recall(&mut self, graph: &Graph, component: usize) -> State {
        let members = graph.components.members(component);
        if graph.has_error(members[0]) {
            return State::Broken(members[0]);
        }
        let own = graph.functions.joint_fingerprint(members);
        let Some(tested) = self.by_subterms.get(own) else { return State::Untested };
        if let Some(judgement) = &*tested {
            return State::Plain(judgement.clone());
        }
        let last = self.last_searched.get(own).as_deref().cloned();
        let needed = match graph.needed(members) {
            Ok(needed) => needed,
            Err(broken) => return State::Broken(broken),
        };
        // Two components may need just the same functions, so that alone is no key.
        let key = fingerprint((own, graph.search_fingerprint(&needed)));
        let Some(judgement) = self.by_search.get(key) else {
            return State::Unsearched { needed, key, last };
        };
        self.last_searched.insert(own, judgement.clone());
        State::Searched(judgement)
    }

    /// The test on subterms looks into no callee, so only the components themselves are read.
    fn test(&mut self, source: &Source, graph: &Graph, components: &[usize]) {
        let budget = self.options.budget;
        let members = components.iter().flat_map(|&at| graph.components.members(at));
        let mut program = graph.program_of(&members.copied().collect());
        let hard = beyond_subterms(&program, budget).into_iter();
        let hard = hard.filter_map(|id| graph.position_of(&program, id));
        let hard: HashSet<usize> = hard.map(|function| graph.components.of[function]).collect();
        graph.keep_bodies(&mut program, |function| !hard.contains(&graph.components.of[function]));
        let analysis = Analysis::new(program, budget);
        for (component, judgement) in judgements(&analysis, source, graph, components, budget) {
            let key = graph.functions.joint_fingerprint(graph.components.members(component));
            self.by_subterms.insert(key, (!hard.contains(&component)).then(|| Arc::new(judgement)));
        }
    }

    fn search(&mut self, source: &Source, graph: &Graph, batch: &[usize], states: &mut [State]) {
        let mut all_needed = Vec::new();
        for &component in batch {
            if let State::Unsearched { needed, .. } = &states[component] {
                all_needed.extend_from_slice(needed);
            }
        }
        let analysis = confirmed_analysis(graph.program_for_search(all_needed), &self.options);
        for (component, judgement) in
            judgements(&analysis, source, graph, batch, self.options.budget)
        {
            if let State::Unsearched { key, .. } = states[component] {
                self.by_search.insert(key, judgement);
                states[component] = self.recall(graph, component);
            }
        }
    }

    /// The elaborated code of a function and of all that it needs, or why there is none.
    pub fn core(&mut self, source: &Source, name: &str) -> Result<Core, Vec<Diagnostic>> {
        self.with_graph(source, |this, graph| {
            let Some(position) = graph.functions.position(name) else {
                let error = Diagnostic::new(
                    codes::NO_SUCH_NAME,
                    format!("the file has nothing named `{name}`"),
                );
                return Err(vec![
                    error.suggest(name, graph.functions.all.iter().map(|it| it.name)),
                ]);
            };
            let analysis = match whole::is_needed(source) {
                true => whole::judge(source, &this.options)?.0,
                false => {
                    let needed =
                        graph.needed(&[position]).map_err(|_| graph.diagnostics.clone())?;
                    confirmed_analysis(graph.program_for_search(needed), &this.options)
                }
            };
            let root = pick_functions(&analysis, Some(name))?[0];
            let elaborated = elaborate_proved(&analysis, source, &[root], &this.options)?;
            Ok(Core::new(&analysis, &elaborated))
        })
    }
}

fn snapshot(graph: &Graph, states: &[State]) -> Snapshot {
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
            State::Broken(function) if members.contains(function) => {
                is_proved.push(Some(false));
                continue;
            }
            State::Broken(function) => (None, Some(*function)),
            State::Plain(judgement) if !is_waiting => (Some(judgement), unproved),
            State::Searched(judgement) => (Some(judgement), None),
            State::Unsearched { last: Some(last), .. } => {
                snapshot
                    .diagnostics
                    .extend(last.refusals.iter().map(|it| functions.locate_diagnostic(it)));
                is_proved.push(None);
                continue;
            }
            State::Plain(_) | State::Untested | State::Unsearched { .. } => {
                snapshot.lacks_edited |= !matches!(state, State::Plain(_));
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
            let span = graph.signature_span(member);
            snapshot.functions.push(Judged { finding, span, judgement: judgement.cloned() });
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

    pub fn function(&self, name: &str) -> Option<&Judged> {
        self.functions.iter().find(|function| function.finding.name == name)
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
