//! Reads the functions that have changed, and keeps a summary of each.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{Expr, FunctionKind, Name, Program};
use unravel_lang::text::{Diagnostic, Severity};
use unravel_lang::{Declared, Excerpt};

use super::cache::Cache;
use super::functions::{Anchored, Functions, Position};
use crate::analysis::calls::is_norm;

/// What is kept of a function or a lemma with no error, its local functions included.
#[derive(Default)]
pub struct Summary {
    warnings: Vec<Anchored>,
    /// The file's own functions that its body calls.
    pub callees: Vec<Name>,
    /// What its measures call, the prelude's functions included.
    pub measured: Vec<Name>,
    /// The same for its preconditions, if it has any.
    pub required: Option<Vec<Name>>,
    pub data_types: Vec<Name>,
    /// Whether it is a norm, if what it calls are.
    pub may_be_norm: bool,
}

/// The summaries of one version of a file.
pub struct Reading {
    /// `None` for a function with an error.
    pub summaries: Vec<Option<Arc<Summary>>>,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Summariser {
    pub cache: Cache<Summary>,
    /// The [outline](Functions::outline_fingerprint) of the last version that had no error.
    correct_outline: Option<u64>,
}

impl Summariser {
    pub fn read(&mut self, prelude: &Program, functions: &Functions) -> Reading {
        let mut summaries: Vec<_> =
            functions.all.iter().map(|it| self.cache.get(it.fingerprint)).collect();
        let warnings = summaries.iter().flatten().flat_map(|summary| &summary.warnings);
        let mut warnings: Vec<_> = warnings.map(|it| functions.locate_diagnostic(it)).collect();
        let changed: Vec<Position> =
            (0..summaries.len()).filter(|&at| summaries[at].is_none()).collect();

        // Most edits are inside a clause. Then the other signatures need not be read, unless there is
        // an error, whose message may suggest any name of the file.
        let outline = functions.outline_fingerprint();
        if self.correct_outline == Some(outline) {
            let declarations = functions.excerpt(&changed, &[]);
            let excerpt = Declared::new(prelude, functions.source, &declarations).define(|_| true);
            if !excerpt.has_error() && excerpt.defined.len() == changed.len() {
                for (at, summary) in summarise(&excerpt, functions) {
                    summaries[at] = Some(self.cache.insert(functions.all[at].fingerprint, summary));
                }
                warnings.extend(excerpt.in_bodies);
                warnings.sort_by_key(|it| it.labels().first().map(|label| label.span.start));
                warnings.dedup();
                return Reading { summaries, diagnostics: warnings };
            }
        }

        let declared = Declared::new(prelude, functions.source, functions.declarations);
        let names: HashSet<&str> = changed.iter().map(|&at| functions.all[at].name).collect();
        let excerpt = declared.define(|name| names.contains(name));
        let diagnostics = declared.diagnostics(&excerpt, warnings);
        if diagnostics.iter().all(|it| it.severity() == Severity::Warning) {
            self.correct_outline = Some(outline);
        }
        let mut fresh = summarise(&excerpt, functions);
        // Where a declaration has failed, its name may have been taken for the prelude's.
        let misread: HashSet<&str> =
            declared.broken.iter().copied().filter(|name| is_in(prelude, name)).collect();
        for (at, function) in functions.all.iter().enumerate() {
            let is_misread =
                !misread.is_empty() && functions.words(at).any(|it| misread.contains(it));
            if is_misread || !function.is_lemma && declared.broken.contains(function.name) {
                summaries[at] = None;
            } else if let Some(summary) = fresh.remove(&at) {
                summaries[at] = Some(self.cache.insert(function.fingerprint, summary));
            }
        }
        Reading { summaries, diagnostics }
    }
}

fn summarise(excerpt: &Excerpt, functions: &Functions) -> HashMap<Position, Summary> {
    let program = &excerpt.program;
    let mut summaries = HashMap::new();
    for &id in &excerpt.defined {
        let Some(position) = functions.position_of(program, id) else { continue };
        let may_be_norm =
            program[id].kind == FunctionKind::Declared && is_norm(program, id, |_| true);
        let data_types = functions.data_types(position);
        summaries.insert(position, Summary { may_be_norm, data_types, ..Summary::default() });
    }
    let add_calls = |names: &mut Vec<Name>, expr: &Expr, with_prelude: bool| {
        expr.each_call(|call| {
            let callee = &program[call.function];
            let is_wanted = with_prelude || !program.in_prelude(call.function);
            if is_wanted && callee.kind == FunctionKind::Declared {
                names.push(callee.name.clone());
            }
        });
        names.sort_unstable();
        names.dedup();
    };
    for id in program.own_functions() {
        let position = functions.position_of(program, id);
        let Some(summary) = position.and_then(|at| summaries.get_mut(&at)) else { continue };
        add_calls(&mut summary.callees, &program[id].body, false);
        for part in &program[id].measure {
            add_calls(&mut summary.measured, part, true);
        }
        if let Some(condition) = &program[id].requires {
            add_calls(summary.required.get_or_insert_default(), condition, false);
        }
    }
    for warning in &excerpt.in_bodies {
        if let Some(summary) = functions.owner(warning).and_then(|at| summaries.get_mut(&at)) {
            summary.warnings.push(functions.anchor_diagnostic(warning));
        }
    }
    summaries
}

/// Whether a function, a type or a constructor of the program has this name.
pub fn is_in(program: &Program, name: &str) -> bool {
    let scope = &program.scope;
    scope.functions.contains_key(name)
        || scope.types.contains_key(name)
        || scope.constructors.contains_key(name)
}
