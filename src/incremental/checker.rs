//! Judges the components that have no verdict yet.

use std::sync::Arc;

use hashbrown::HashSet;
use unravel_lang::index::declarations;
use unravel_lang::prelude;
use unravel_lang::program::Program;
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source};

use super::cache::Cache;
use super::functions::{Functions, Position, fingerprint};
use super::graph::{Graph, Help};
use super::judgement::{Judgement, judgements};
use super::snapshot::{Progress, Search, Snapshot, snapshot};
use super::summary::Summariser;
use crate::analysis::{Analysis, beyond_subterms};
use crate::api::{Options, confirmed_analysis, elaborate_proved, pick_functions};
use crate::codes;
use crate::elaborate::Audience;
use crate::explain::Core;

/// How many components are searched at a time. They share the work on what they call, and an
/// interruption loses no more than these.
const BATCH: usize = 12;

/// Remembers what it has found in earlier versions of one file.
pub struct Checker {
    options: Options,
    prelude: Arc<Program>,
    summariser: Summariser,
    /// `None` where subterms are not enough.
    by_subterms: Cache<Option<Arc<Judgement>>>,
    by_search: Cache<Judgement>,
    /// The last search of a component with this text, whatever it called at the time.
    last_searched: Cache<Arc<Judgement>>,
}

impl Checker {
    pub fn new(options: Options) -> Checker {
        Checker {
            options,
            prelude: Arc::new(prelude()),
            summariser: Summariser::default(),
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
            let functions = Functions::new(source, &declarations);
            let prelude = self.prelude.clone();
            let graph =
                Graph::new(&prelude, &functions, self.summariser.read(&prelude, &functions));
            work(self, &graph)
        })
    }

    /// Before each step that may take long, `progress` is given what is known so far. If the check
    /// is interrupted, what it has found is kept for the next.
    pub fn check(&mut self, source: &Source, mut progress: impl FnMut(Snapshot)) -> Snapshot {
        self.with_graph(source, |this, graph| {
            let count = graph.components.count();
            let mut states: Vec<Progress> = (0..count).map(|at| this.recall(graph, at)).collect();
            let untested: Vec<usize> =
                (0..count).filter(|&at| matches!(states[at], Progress::Untested)).collect();
            if !untested.is_empty() {
                progress(snapshot(graph, &states));
                this.test(graph, &untested);
                for at in untested {
                    states[at] = this.recall(graph, at);
                }
            }
            while let Some(batch) = next_batch(&states) {
                progress(snapshot(graph, &states));
                this.search(graph, &batch, &mut states);
            }
            this.summariser.cache.tick();
            this.by_subterms.tick();
            this.by_search.tick();
            this.last_searched.tick();
            snapshot(graph, &states)
        })
    }

    fn recall(&mut self, graph: &Graph, component: usize) -> Progress {
        let members = graph.components.members(component);
        if graph.has_error(members[0]) {
            return Progress::Broken(members[0]);
        }
        let own = graph.functions.joint_fingerprint(members);
        let has_claims = members.iter().any(|&member| graph.has_claims(member));
        if !has_claims {
            let Some(tested) = self.by_subterms.get(own) else { return Progress::Untested };
            if let Some(judgement) = &*tested {
                return Progress::Plain(judgement.clone());
            }
        }
        // Most searches need no lemma, and would only spend their time on proving those again.
        let mut help = if has_claims { Help::Lemmas } else { Help::None };
        loop {
            let needed = match graph.needed(members, help) {
                Ok(needed) => needed,
                Err(broken) => return Progress::Broken(broken),
            };
            // Two components may need just the same functions, so that alone is no key.
            let key = fingerprint((own, graph.search_fingerprint(&needed)));
            let Some(judgement) = self.by_search.get(key) else {
                let last = self.last_searched.get(own).as_deref().cloned();
                return Progress::Unsearched(Search { help, needed, key, last });
            };
            if help == Help::Lemmas || !judgement.may_use_lemmas {
                self.last_searched.insert(own, judgement.clone());
                return Progress::Searched(judgement);
            }
            help = Help::Lemmas;
        }
    }

    /// The test on subterms looks into no callee, so only the components themselves are read.
    fn test(&mut self, graph: &Graph, components: &[usize]) {
        let budget = self.options.budget;
        let members = components.iter().flat_map(|&at| graph.components.members(at));
        let mut program = graph.program_of(&Vec::from_iter(members.copied()));
        let hard = beyond_subterms(&program, budget).into_iter();
        let hard = hard.filter_map(|id| graph.functions.position_of(&program, id));
        let hard: HashSet<usize> = hard.map(|function| graph.components.of[function]).collect();
        graph.keep_bodies(&mut program, |function| !hard.contains(&graph.components.of[function]));
        let analysis = Analysis::new(program, budget);
        for (component, judgement) in judgements(&analysis, graph, components, budget) {
            let key = graph.functions.joint_fingerprint(graph.components.members(component));
            self.by_subterms.insert(key, (!hard.contains(&component)).then(|| Arc::new(judgement)));
        }
    }

    fn search(&mut self, graph: &Graph, batch: &Batch, states: &mut [Progress]) {
        let analysis = confirmed_analysis(graph.program_for_search(&batch.needed), &self.options);
        let budget = self.options.budget;
        for (component, judgement) in judgements(&analysis, graph, &batch.components, budget) {
            if let Progress::Unsearched(Search { key, .. }) = states[component] {
                self.by_search.insert(key, judgement);
                states[component] = self.recall(graph, component);
            }
        }
    }

    /// The elaborated code of a function or a lemma and of all that it needs, or why there is none.
    pub fn core(&mut self, source: &Source, name: &str) -> Result<Core, Vec<Diagnostic>> {
        self.with_graph(source, |this, graph| {
            let functions = graph.functions;
            let Some(position) = functions.position(name).or(functions.find(name, true)) else {
                let error = Diagnostic::new(
                    codes::NO_SUCH_NAME,
                    format!("the file has nothing named `{name}`"),
                );
                return Err(vec![
                    error.suggest(name, graph.functions.all.iter().map(|it| it.name)),
                ]);
            };
            let needed =
                graph.needed(&[position], Help::Lemmas).map_err(|_| graph.diagnostics.clone())?;
            let analysis = confirmed_analysis(graph.program_for_search(&needed), &this.options);
            let root = pick_functions(&analysis, Some(name))?[0];
            let elaborated =
                elaborate_proved(&analysis, source, &[root], &this.options, Audience::Person)?;
            Ok(Core::new(&analysis, &elaborated))
        })
    }
}

/// Some components that are searched together, and all that they need.
struct Batch {
    components: Vec<usize>,
    needed: Vec<Position>,
}

fn next_batch(states: &[Progress]) -> Option<Batch> {
    let mut searches = Vec::new();
    for (component, state) in states.iter().enumerate() {
        if let Progress::Unsearched(search) = state {
            searches.push((component, search));
        }
    }
    // What the user has just typed goes first.
    let (_, first) = *searches.iter().min_by_key(|(_, search)| search.last.is_some())?;
    // A proof that used a lemma must not be kept under a key that has none.
    searches.retain(|(_, search)| search.help == first.help);
    let as_urgent = searches.iter().filter(|(_, it)| it.last.is_some() == first.last.is_some());
    let needed: HashSet<Position> =
        as_urgent.take(BATCH).flat_map(|(_, search)| &search.needed).copied().collect();
    // Any other component whose needs are among these is judged on the way.
    searches.retain(|(_, search)| search.needed.iter().all(|it| needed.contains(it)));
    let components = searches.iter().map(|&(component, _)| component).collect();
    Some(Batch { components, needed: Vec::from_iter(needed) })
}
