//! Reads a file a few functions at a time, and goes on past its errors.
//!
//! The types and the signatures are read first, all of them. So any function can then be read
//! alone, with the names and the places that it has in the whole file. A function that is not asked
//! for is left with no parameters and an empty body.

use hashbrown::HashSet;

use super::bodies::{self, Group, Hints};
use super::findings::{Findings, is_error};
use super::lemmas;
use super::types_and_hints::TypesAndHints;
use crate::index::Declaration;
use crate::lower::Equalities;
use crate::program::{FunId, FunctionKind, Program, Signature};
use crate::resolve;
use crate::stack::map_in_parallel;
use crate::syntax::{self, ENOUGH_PIECES, Item, Kind, ast};
use crate::text::{Diagnostic, Source, Span};
use crate::typing::Checker;

/// A file whose types and signatures have been read.
pub struct Declared<'s> {
    source: &'s Source,
    declarations: &'s [Declaration<'s>],
    items: Vec<Item>,
    program: Program,
    hints: Vec<ast::Hint<'s>>,
    lemmas: Vec<ast::Lemma<'s>>,
    findings: Findings,
    /// What the declarations with errors were to declare. A function that has one of these names in
    /// it could be given a meaning that was not intended, by way of the prelude.
    pub broken: HashSet<&'s str>,
}

/// A program in which some functions have their bodies.
pub struct Excerpt {
    pub program: Program,
    /// Those that were asked for, and have no error.
    pub defined: Vec<FunId>,
    /// The errors and the warnings in the bodies that were asked for.
    pub in_bodies: Vec<Diagnostic>,
    findings: Findings,
}

impl Excerpt {
    /// Whether the clauses or the lemmas that were asked for have one.
    pub fn has_error(&self) -> bool {
        !self.findings.syntax.is_empty() || self.in_bodies.iter().any(is_error)
    }
}

impl<'s> Declared<'s> {
    /// `declarations` are those of `source`, or some of them with all the types and signatures that
    /// they name. Call this on a deep stack.
    pub fn new(
        prelude: &Program,
        source: &'s Source,
        declarations: &'s [Declaration<'s>],
    ) -> Declared<'s> {
        let items: Vec<Item> = declarations.iter().map(|it| it.item).collect();
        let mut findings = Findings::default();
        let TypesAndHints { data, aliases, hints, lemmas, is_read } =
            TypesAndHints::read(source, &items, &mut findings);
        let mut this = Declared {
            source,
            declarations,
            items,
            program: Program::default(),
            hints,
            lemmas,
            findings,
            broken: HashSet::new(),
        };
        for (declaration, is_read) in declarations.iter().zip(is_read) {
            if !is_read && !matches!(declaration.kind, Kind::Signature | Kind::Clause | Kind::Lemma)
            {
                this.mark_broken(declaration);
            }
        }
        this.declare(prelude, data, aliases);
        this
    }

    fn declare(
        &mut self,
        prelude: &Program,
        mut data: Vec<ast::Data>,
        mut aliases: Vec<ast::Alias>,
    ) {
        let pieces = syntax::pieces(self.source.text(), &self.items);
        let with_types = |data: &[ast::Data], aliases: &[ast::Alias], errors: &mut Vec<_>| {
            let mut program = prelude.clone();
            let is_used = |name: &str| self.declarations.iter().any(|it| it.words.contains(&name));
            super::either::declare_for_file(&mut program, is_used, data, aliases);
            resolve::declare_data(&mut program, &mut data.to_vec(), aliases, errors);
            program
        };
        let mut errors = Vec::new();
        let mut program = with_types(&data, &aliases, &mut errors);
        self.findings.declarations.extend(errors.iter().cloned());
        super::signatures::declare_functions(
            &mut program,
            self.source,
            &pieces,
            &mut self.findings,
        );

        // A type with an error is left with gaps, against which no body can be checked. So it is
        // dropped, and in turn are the types that need it.
        let mut dropped = Vec::new();
        while !errors.is_empty() {
            let blamed: Vec<_> = errors.drain(..).flat_map(|it| self.blamed(&it)).collect();
            let before = data.len() + aliases.len();
            data.retain(|it| blamed.iter().all(|blamed| blamed.name != it.name.text));
            aliases.retain(|it| blamed.iter().all(|blamed| blamed.name != it.name.text));
            if data.len() + aliases.len() == before {
                dropped.extend(self.declarations.iter().filter(|it| it.is_type()));
                data.clear();
                aliases.clear();
            }
            dropped.extend(blamed);
            program = with_types(&data, &aliases, &mut errors);
            if errors.is_empty() {
                let unreported = &mut Findings::default();
                super::signatures::declare_functions(
                    &mut program,
                    self.source,
                    &pieces,
                    unreported,
                );
            }
        }
        dropped.extend(self.findings.declarations.iter().flat_map(|error| self.blamed(error)));
        let is_unknown = |it: &&Declaration| {
            it.is_of_function() && resolve::own_function(&program, it.name).is_none()
        };
        dropped.extend(self.declarations.iter().filter(is_unknown));
        for declaration in dropped {
            self.mark_broken(declaration);
        }
        self.program = program;
    }

    fn mark_broken(&mut self, declaration: &Declaration<'s>) {
        self.broken.insert(declaration.name);
        self.broken.extend(declaration.constructors.iter().map(|&(name, _)| name));
    }

    /// The declaration that has the main place of a diagnostic.
    fn blamed(&self, diagnostic: &Diagnostic) -> Option<&'s Declaration<'s>> {
        let offset = diagnostic.labels().first()?.span.start;
        let after = self.declarations.partition_point(|it| it.span.start <= offset);
        self.declarations[..after].last()
    }

    /// The program with no body but the prelude's.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Reads the functions and the lemmas whose names are `wanted`. Call this on a deep stack.
    pub fn define(&self, wanted: impl Fn(&str) -> bool) -> Excerpt {
        let mut program = self.program.clone();
        let mut findings = Findings::default();
        let hints = Hints::new(&program, &self.hints, &mut findings);
        let is_skipped = |it: &Declaration| it.kind == Kind::Clause && !wanted(it.name);

        // Clauses that are not read still count towards which functions have a definition.
        let mut groups = Vec::new();
        let mut pieces = Vec::new();
        let mut start = 0;
        for run in self.declarations.chunk_by(|a, b| a.kind == b.kind && a.name == b.name) {
            let end = start + run.len();
            if is_skipped(&run[0]) {
                let name = ast::Word { text: run[0].name, span: run[0].name_span };
                let function = resolve::own_function(&program, name.text);
                groups.push(Group { name, function, definition: None });
            } else if run[0].kind == Kind::Clause {
                // How a syntax error is explained can depend on the lines after it.
                match pieces.last_mut() {
                    Some(std::ops::Range { end: last, .. }) if *last == start => *last = end,
                    _ => pieces.push(start..end),
                }
            }
            start = end;
        }
        let read = |checker: &mut Checker, piece: std::ops::Range<usize>| {
            bodies::read_piece(&program, self.source, &self.items[piece], &hints, checker)
        };
        for (read, found) in map_in_parallel(pieces, 16 * ENOUGH_PIECES, Checker::default, read) {
            groups.extend(read);
            findings.absorb(found);
        }
        groups.sort_by_key(|group| group.name.span.start);

        let errors = [&findings.syntax, &findings.grouping, &findings.bodies].into_iter().flatten();
        let errors = errors.filter(|diagnostic| is_error(diagnostic));
        let mut failed: HashSet<&str> =
            errors.flat_map(|it| self.blamed(it)).map(|it| it.name).collect();
        let mut seen = HashSet::new();
        failed
            .extend(groups.iter().map(|group| group.name.text).filter(|name| !seen.insert(*name)));
        let mut defined = Vec::new();
        for group in &mut groups {
            group.definition.take_if(|_| failed.contains(group.name.text));
            defined.extend(group.function.filter(|_| group.definition.is_some()));
        }
        let mut installed = Findings::default();
        let mut equalities = Equalities::default();
        bodies::install(&mut program, &mut equalities, groups.into_iter(), &mut installed);
        for declaration in installed.bodies.iter().flat_map(|error| self.blamed(error)) {
            defined.retain(|&id| program[id].name != declaration.name);
        }
        findings.absorb(installed);
        let chosen = self.lemmas.iter().filter(|lemma| wanted(lemma.name.text));
        defined.extend(lemmas::define(&mut program, &mut equalities, chosen, &mut findings));
        let in_bodies = std::mem::take(&mut findings.bodies);
        Excerpt { program, defined, in_bodies, findings }
    }

    /// The type of a variable of `function`, given which places are uses of it.
    pub fn variable_type(&self, function: &str, is_use: impl Fn(Span) -> bool) -> Option<String> {
        let is_own = |it: &Declaration| it.kind == Kind::Clause && it.name == function;
        let start = self.declarations.iter().position(is_own)?;
        let count = self.declarations[start..].iter().take_while(|it| is_own(it)).count();
        let hints = Hints::new(&self.program, &[], &mut Findings::default());
        let mut checker = Checker::default();
        let clauses = &self.items[start..start + count];
        let (mut groups, _) =
            bodies::read_piece(&self.program, self.source, clauses, &hints, &mut checker);
        checker.variable_type(&self.program, &groups.pop()?.definition?.0, is_use)
    }

    /// The type that is inferred for one of the variables that `lemma` is about.
    pub fn lemma_variable_type(&self, lemma: &str, variable: &str) -> Option<String> {
        let Excerpt { program, defined, .. } = self.define(|name| name == lemma);
        let mut functions = defined.iter().map(|&id| &program[id]);
        let claim = functions.find(|function| function.kind == FunctionKind::Lemma)?;
        let position = (0..claim.arity()).rfind(|&at| claim.param_name(at) == variable)?;
        let ty = claim.param_types().nth(position)?.clone();
        Some(program.show_signature(&Signature::new(
            claim.signature.variables.clone(),
            Default::default(),
            ty,
        )))
    }

    /// The type of the local function of `function` whose name is at a place that `is_name`.
    pub fn local_function_type(
        &self,
        function: &str,
        is_name: impl Fn(Span) -> bool,
    ) -> Option<String> {
        let program = self.define(|name| name == function).program;
        let id = program
            .own_functions()
            .find(|&id| program.is_local(id) && is_name(program[id].span))?;
        let Signature { variables, equalities, ty } = program[id].signature.clone();
        let written = ty.after(program[id].hidden_params()).clone();
        Some(program.show_signature(&Signature::new(variables, equalities, written)))
    }

    /// What [`load`](super::load()) says of the file, given a `part` with each function that has an
    /// error, and the `warnings` of the other functions.
    pub fn diagnostics(&self, part: &Excerpt, warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut all = self.findings.clone();
        all.absorb(part.findings.clone());
        all.bodies.extend(part.in_bodies.iter().cloned().chain(warnings));
        all.into_diagnostics()
    }
}
