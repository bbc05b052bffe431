//! Finds what the verdict on each component rests on, and makes a program of just that.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashSet;
use unravel_lang::Declared;
use unravel_lang::index::Kind;
use unravel_lang::program::{ExprKind, Name, Program};
use unravel_lang::text::Diagnostic;

use super::functions::{Functions, Position, fingerprint};
use super::summary::{Reading, Summary, is_in};
use crate::digraph::Components;

/// The call graph of one version of a file.
pub struct Graph<'s> {
    prelude: &'s Program,
    pub functions: &'s Functions<'s>,
    /// `None` for a function with an error.
    summaries: Vec<Option<Arc<Summary>>>,
    /// In the order of the file.
    pub callees: Vec<Vec<Position>>,
    pub components: Components,
    norms: Vec<Position>,
    /// Each function that a measure calls, with the first function that has such a measure.
    measured: BTreeMap<Name, Position>,
    /// For each function, the lemmas that call it and reach no error.
    lemmas_about: Vec<Vec<Position>>,
    /// Those that are about the prelude alone.
    general_lemmas: Vec<Position>,
    /// The names of the file that can change the words of any message.
    taken: Vec<&'s str>,
    /// Of what any search may consult, whatever it is about.
    surroundings: u64,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// What a search may use, besides the functions that are called and the norms of their types.
#[derive(Clone, Copy, PartialEq)]
pub enum Help {
    None,
    Lemmas,
}

impl<'s> Graph<'s> {
    pub fn new(prelude: &'s Program, functions: &'s Functions<'s>, reading: Reading) -> Graph<'s> {
        let Reading { summaries, diagnostics } = reading;
        let count = summaries.len();
        let mut callees = vec![Vec::new(); count];
        let mut norms = Vec::new();
        let mut measured = BTreeMap::new();
        for (at, summary) in summaries.iter().enumerate() {
            let Some(summary) = summary else { continue };
            callees[at].extend(summary.callees.iter().filter_map(|name| functions.position(name)));
            callees[at].sort_unstable();
            norms.extend(summary.may_be_norm.then_some(at));
            for name in &summary.measured {
                measured.entry(name.clone()).or_insert(at);
            }
        }
        let taken = taken_names(prelude, functions);
        let mut graph = Graph {
            prelude,
            functions,
            summaries,
            components: Components::new(count, |caller| callees[caller].iter().copied()),
            callees,
            norms,
            surroundings: fingerprint((Vec::from_iter(measured.keys()), &taken)),
            measured,
            lemmas_about: vec![Vec::new(); count],
            general_lemmas: Vec::new(),
            taken,
            diagnostics,
        };
        let is_usable = |&at: &Position| graph.reached(vec![at], Help::None).is_ok();
        let lemmas = (0..count).filter(|&at| functions.all[at].is_lemma);
        for lemma in Vec::from_iter(lemmas.filter(is_usable)) {
            if graph.callees[lemma].is_empty() {
                graph.general_lemmas.push(lemma);
            }
            for &callee in &graph.callees[lemma] {
                graph.lemmas_about[callee].push(lemma);
            }
        }
        graph
    }

    pub fn has_error(&self, function: Position) -> bool {
        self.summaries[function].is_none()
    }

    /// Whether there is more to prove of it than its recursion: it is a lemma, it has or calls a
    /// precondition, or its measure calls a function.
    pub fn has_claims(&self, function: Position) -> bool {
        let has_precondition =
            |at: Position| self.summaries[at].iter().any(|it| it.required.is_some());
        self.functions.all[function].is_lemma
            || self.summaries[function].iter().any(|it| !it.measured.is_empty())
            || has_precondition(function)
            || self.callees[function].iter().any(|&callee| has_precondition(callee))
    }

    /// The roots with all that they or their hints call, or else one of those that has an error.
    fn reached(&self, mut found: Vec<Position>, help: Help) -> Result<Vec<Position>, Position> {
        let mut seen = HashSet::new();
        found.retain(|&root| seen.insert(root));
        let mut next = 0;
        while let Some(&function) = found.get(next) {
            let summary = self.summaries[function].as_ref().ok_or(function)?;
            let in_hints = summary.measured.iter().chain(summary.required.iter().flatten());
            let in_hints = in_hints.filter_map(|name| self.functions.position(name));
            let lemmas = if help == Help::Lemmas { &self.lemmas_about[function][..] } else { &[] };
            let more = self.callees[function].iter().chain(lemmas).copied().chain(in_hints);
            found.extend(more.filter(|&other| seen.insert(other)));
            next += 1;
        }
        Ok(found)
    }

    /// All that a search for a proof of `roots` may look into, or else a function among those
    /// that has an error.
    pub fn needed(&self, roots: &[Position], help: Help) -> Result<Vec<Position>, Position> {
        let general = if help == Help::Lemmas { &self.general_lemmas[..] } else { &[] };
        let mut found = self.reached([roots, general].concat(), help)?;
        let summaries = found.iter().flat_map(|&at| &self.summaries[at]);
        let data_types: HashSet<&Name> = summaries.flat_map(|it| &it.data_types).collect();
        let applies =
            |norm: &Arc<Summary>| norm.data_types.iter().all(|it| data_types.contains(it));
        for &norm in &self.norms {
            if self.summaries[norm].iter().any(applies) {
                if self.callees[norm].iter().all(|&callee| callee == norm) {
                    found.push(norm)
                } else {
                    found.extend(self.as_norm(norm).unwrap_or_default())
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// A function with all that it calls, if each of those may be a norm.
    fn as_norm(&self, function: Position) -> Option<Vec<Position>> {
        let reached = self.reached(vec![function], Help::None).ok()?;
        reached.iter().all(|at| self.norms.binary_search(at).is_ok()).then_some(reached)
    }

    /// Of all that a search depends on, given what it [needs](Graph::needed).
    pub fn search_fingerprint(&self, needed: &[Position]) -> u64 {
        fingerprint((self.functions.joint_fingerprint(needed), self.surroundings))
    }

    /// The program in which just these functions have their bodies.
    pub fn program_of(&self, wanted: &[Position]) -> Program {
        let declarations = self.functions.excerpt(wanted, &self.taken);
        Declared::new(self.prelude, self.functions.source, &declarations).define(|_| true).program
    }

    /// The same for a search, which tries a norm first if any measure of the file names it.
    pub fn program_for_search(&self, needed: &[Position]) -> Program {
        let kept: HashSet<Position> = needed.iter().copied().collect();
        let mut read = needed.to_vec();
        for (name, &function) in &self.measured {
            if self.functions.position(name).is_none_or(|at| kept.contains(&at)) {
                read.push(function);
            }
        }
        let mut program = self.program_of(&read);
        self.keep_bodies(&mut program, |function| kept.contains(&function));
        program
    }

    /// Empties the other bodies, so that the analysis passes over them.
    pub fn keep_bodies(&self, program: &mut Program, is_kept: impl Fn(Position) -> bool) {
        for id in program.own_functions() {
            if self.functions.position_of(program, id).is_some_and(|at| !is_kept(at)) {
                let function = &mut program.functions[id.index()];
                function.body = ExprKind::Tuple(Vec::new()).at(function.span);
                function.requires = None;
            }
        }
    }
}

/// A message writes `Prelude.` before a name that the file hides, and avoids the file's names when it
/// makes up short ones for variables.
fn taken_names<'s>(prelude: &Program, functions: &Functions<'s>) -> Vec<&'s str> {
    const LONGEST_MADE_UP: usize = 2;
    let mut taken = Vec::new();
    for declaration in functions.declarations {
        let is_signature = declaration.kind == Kind::Signature;
        if is_signature && declaration.name.len() <= LONGEST_MADE_UP {
            taken.push(declaration.name);
        } else if is_signature || declaration.is_type() {
            let names = declaration.constructors.iter().map(|it| it.0).chain([declaration.name]);
            taken.extend(names.filter(|name| is_in(prelude, name)));
        }
    }
    taken.sort_unstable();
    taken
}
