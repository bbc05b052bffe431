//! Reads the functions that have changed, and finds what the verdict on each component rests on.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use unravel_lang::Declared;
use unravel_lang::program::{Call, ExprKind, FunId, FunctionKind, Name, Program};
use unravel_lang::text::{Diagnostic, Span};

use super::cache::Cache;
use super::functions::{Anchored, Functions, Position, fingerprint};
use crate::analysis::calls::is_norm;
use crate::digraph::Components;

/// What is kept of a function with no error, its local functions included.
#[derive(Default)]
pub struct Summary {
    warnings: Vec<Anchored>,
    callees: Vec<Name>,
    /// What its measures call.
    measured: Vec<Name>,
    data_types: Vec<Name>,
    /// Whether it is a norm, if what it calls are.
    may_be_norm: bool,
}

/// The call graph of one version of a file.
pub struct Graph<'s> {
    declared: &'s Declared<'s>,
    pub functions: &'s Functions<'s>,
    /// `None` for a function with an error.
    summaries: Vec<Option<Arc<Summary>>>,
    /// In the order of the file.
    pub callees: Vec<Vec<Position>>,
    pub components: Components,
    norms: Vec<Position>,
    /// Of what any search may consult, whatever it is about.
    surroundings: u64,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'s> Graph<'s> {
    pub fn new(
        prelude: &Program,
        declared: &'s Declared<'s>,
        functions: &'s Functions<'s>,
        cache: &mut Cache<Summary>,
    ) -> Graph<'s> {
        let mut summaries: Vec<_> =
            functions.all.iter().map(|it| cache.get(it.fingerprint)).collect();
        let warnings = summaries.iter().flatten().flat_map(|summary| &summary.warnings);
        let warnings = warnings.map(|warning| functions.locate_diagnostic(warning)).collect();
        let part = declared
            .define(|name| functions.position(name).is_none_or(|at| summaries[at].is_none()));
        let diagnostics = declared.diagnostics(&part, warnings);

        let mut fresh = summarise(&part.program, &part.defined, functions);
        for warning in &part.in_bodies {
            if let Some(summary) = functions.owner(warning).and_then(|at| fresh.get_mut(&at)) {
                summary.warnings.push(functions.anchor_diagnostic(warning));
            }
        }
        // Where a declaration has failed, its name may have been taken for the prelude's.
        let misread: HashSet<&str> =
            declared.broken.iter().copied().filter(|name| is_in(prelude, name)).collect();
        for (at, function) in functions.all.iter().enumerate() {
            let is_misread =
                !misread.is_empty() && functions.words(at).any(|it| misread.contains(it));
            if is_misread || declared.broken.contains(function.name) {
                summaries[at] = None;
            } else if let Some(summary) = fresh.remove(&at) {
                summaries[at] = Some(cache.insert(function.fingerprint, summary));
            }
        }

        let mut callees = vec![Vec::new(); summaries.len()];
        for (own, summary) in callees.iter_mut().zip(&summaries) {
            let names = summary.iter().flat_map(|summary| &summary.callees);
            own.extend(names.filter_map(|name| functions.position(name)));
            own.sort_unstable();
        }
        let components = Components::new(callees.len(), |caller| callees[caller].iter().copied());
        let may_be_norm = |&at: &Position| summaries[at].as_ref().is_some_and(|it| it.may_be_norm);
        let norms = (0..summaries.len()).filter(may_be_norm).collect();
        let surroundings = surroundings(prelude, declared.program(), &summaries);
        Graph {
            declared,
            functions,
            summaries,
            callees,
            components,
            norms,
            surroundings,
            diagnostics,
        }
    }

    pub fn has_error(&self, function: Position) -> bool {
        self.summaries[function].is_none()
    }

    /// The name in the signature of a function that has no error.
    pub fn signature_span(&self, function: Position) -> Span {
        let program = self.declared.program();
        program[program.scope.functions[self.functions.all[function].name]].span
    }

    /// All that a search for a proof of `roots` may look into, or else a function among those
    /// that has an error.
    pub fn needed(&self, roots: &[Position]) -> Result<Vec<Position>, Position> {
        let mut found = roots.to_vec();
        let mut seen: HashSet<Position> = found.iter().copied().collect();
        let mut data_types = HashSet::new();
        let mut next = 0;
        while let Some(&function) = found.get(next) {
            let summary = self.summaries[function].as_ref().ok_or(function)?;
            let measured = summary.measured.iter().filter_map(|name| self.functions.position(name));
            let called = self.callees[function].iter().copied().chain(measured);
            found.extend(called.filter(|&callee| seen.insert(callee)));
            data_types.extend(&summary.data_types);
            next += 1;
        }
        let applies =
            |norm: &Arc<Summary>| norm.data_types.iter().all(|it| data_types.contains(it));
        let norms = self.norms.iter().filter(|&&at| self.summaries[at].iter().any(applies));
        found.extend(norms.filter(|&at| !seen.contains(at)));
        Ok(found)
    }

    /// Of all that a search depends on, given what it [needs](Graph::needed).
    pub fn search_fingerprint(&self, needed: &[Position]) -> u64 {
        fingerprint((self.functions.joint_fingerprint(needed), self.surroundings))
    }

    /// The program in which just these functions have their bodies.
    pub fn program_of(&self, wanted: &HashSet<Position>) -> Program {
        let position = |name: &str| self.functions.position(name);
        self.declared.define(|name| position(name).is_some_and(|at| wanted.contains(&at))).program
    }

    /// The same for a search, which ranks all the file's norms by whether any measure has them.
    pub fn program_for_search(&self, needed: impl IntoIterator<Item = Position>) -> Program {
        let kept: HashSet<Position> =
            needed.into_iter().chain(self.norms.iter().copied()).collect();
        let has_measure =
            |&at: &Position| self.summaries[at].iter().any(|it| !it.measured.is_empty());
        let read = (0..self.summaries.len()).filter(has_measure).chain(kept.iter().copied());
        let mut program = self.program_of(&read.collect());
        self.keep_bodies(&mut program, |function| kept.contains(&function));
        program
    }

    /// Empties the other bodies, so that the analysis passes over them.
    pub fn keep_bodies(&self, program: &mut Program, is_kept: impl Fn(Position) -> bool) {
        for id in program.own_functions() {
            if self.position_of(program, id).is_some_and(|at| !is_kept(at)) {
                let function = &mut program.functions[id.index()];
                function.body = ExprKind::Tuple(Vec::new()).at(function.span);
            }
        }
    }

    /// The function of the file that `id` is, or is written in.
    pub fn position_of(&self, program: &Program, id: FunId) -> Option<Position> {
        let is_written = !program.in_prelude(id) && program[id].kind != FunctionKind::Equality;
        self.functions.position(&program[program.outermost(id)].name).filter(|_| is_written)
    }
}

fn summarise(
    program: &Program,
    defined: &[FunId],
    functions: &Functions,
) -> HashMap<Position, Summary> {
    let mut summaries = HashMap::new();
    for &id in defined {
        summaries.insert(
            id,
            Summary { may_be_norm: is_norm(program, id, |_| true), ..Summary::default() },
        );
    }
    for id in program.own_functions() {
        let Some(summary) = summaries.get_mut(&program.outermost(id)) else { continue };
        let declared_name = |call: &Call| {
            let callee = &program[call.function];
            (callee.kind == FunctionKind::Declared).then(|| callee.name.clone())
        };
        program[id].body.each_call(|call| {
            summary
                .callees
                .extend(declared_name(call).filter(|_| !program.in_prelude(call.function)));
        });
        for part in &program[id].measure {
            part.each_call(|call| summary.measured.extend(declared_name(call)));
        }
    }
    let placed = summaries.into_iter().filter_map(|(id, mut summary)| {
        let position = functions.position(&program[id].name)?;
        summary.callees.sort_unstable();
        summary.callees.dedup();
        summary.data_types = functions.data_types(position);
        Some((position, summary))
    });
    placed.collect()
}

fn is_in(program: &Program, name: &str) -> bool {
    let scope = &program.scope;
    scope.functions.contains_key(name)
        || scope.types.contains_key(name)
        || scope.constructors.contains_key(name)
}

/// The norms that measures name are tried first. A message writes `Prelude.` before a name that the
/// file hides, and avoids the file's names when it makes up short ones for variables.
fn surroundings(prelude: &Program, program: &Program, summaries: &[Option<Arc<Summary>>]) -> u64 {
    const LONGEST_MADE_UP: usize = 2;
    let mut measured: Vec<&Name> = summaries.iter().flatten().flat_map(|it| &it.measured).collect();
    measured.sort_unstable();
    measured.dedup();
    let functions = program.functions[prelude.functions.len()..].iter().map(|it| &it.name);
    let types = program.data[prelude.data.len()..].iter().map(|it| &it.name);
    let constructors = program.constructors[prelude.constructors.len()..].iter().map(|it| &it.name);
    let mut taken: Vec<&Name> =
        functions.filter(|it| it.len() <= LONGEST_MADE_UP || is_in(prelude, it)).collect();
    taken.extend(types.chain(constructors).filter(|name| is_in(prelude, name)));
    taken.sort_unstable();
    fingerprint((measured, taken))
}
