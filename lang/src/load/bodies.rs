//! Takes each function from the text of its clauses to a checked body, a piece of the file at a
//! time.
//!
//! A limit can take a second to reach, and so can many errors, so either ends the checking. What
//! other threads have found further on is dropped, and the outcome does not depend on timing.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::{HashMap, HashSet};

use super::findings::{Findings, is_error};
use crate::lower::{Equalities, lower};
use crate::matching::Coverage;
use crate::program::{FunId, Program};
use crate::resolve::{self, Definition, Resolver};
use crate::stack::map_in_parallel;
use crate::syntax::ast::{Clause, Declaration, Hint, HintKind, Word};
use crate::syntax::{self, Item, Kind, MOST_ERRORS};
use crate::text::{Diagnostic, Severity, Source, Span, codes};
use crate::typing::{Checker, Typed};

pub struct Hints<'a, 's>(HashMap<(FunId, HintKind), &'a Hint<'s>>);

impl<'a, 's> Hints<'a, 's> {
    pub fn new(program: &Program, written: &'a [Hint<'s>], findings: &mut Findings) -> Self {
        let mut hints = HashMap::new();
        let errors = &mut findings.grouping;
        for hint in written {
            let Word { text, span } = hint.name;
            match resolve::own_function(program, text).map(|id| hints.insert((id, hint.kind), hint))
            {
                _ if errors.len() >= MOST_ERRORS => break,
                None => {
                    let own = program.own_functions().map(|id| program[id].name.as_str());
                    errors.push(resolve::unknown("function", text, span, own));
                }
                Some(Some(first)) => {
                    errors.push(resolve::twice(hint.kind.of(), text, span, first.name.span));
                }
                Some(None) => {}
            }
        }
        Hints(hints)
    }
}

/// Clauses of one name that stand together.
pub struct Group<'s> {
    pub name: Word<'s>,
    pub function: Option<FunId>,
    pub definition: Option<Box<(Definition, Typed)>>,
}

pub fn define(
    program: &mut Program,
    source: &Source,
    pieces: &[&[Item]],
    hints: &Hints,
    equalities: &mut Equalities,
    findings: &mut Findings,
) {
    // The bodies are checked in just the first `wanted` pieces. A piece that gives up lowers that.
    let wanted = AtomicUsize::new(if findings.allow_bodies() { pieces.len() } else { 0 });
    let read = |checker: &mut Checker, (index, piece)| {
        let resolver = Resolver::new(program);
        let found = Findings::default();
        let checking = index < wanted.load(Relaxed);
        let mut reader =
            PieceReader { program, hints, resolver, checker, checking, errors: 0, found };
        let groups = reader.piece(source, piece);
        if !reader.checking {
            wanted.fetch_min(index + 1, Relaxed);
        }
        (groups, reader.found)
    };
    let numbered = pieces.iter().copied().enumerate().collect();
    let read = map_in_parallel(numbered, syntax::ENOUGH_PIECES, Checker::default, read);
    let mut all = Vec::with_capacity(read.len());
    for (index, (groups, mut found)) in read.into_iter().enumerate() {
        if index >= wanted.load(Relaxed) {
            found.bodies.clear();
        }
        findings.absorb(found);
        all.push(groups);
    }
    install(program, equalities, all.into_iter().flatten(), findings);
}

/// Reads and checks the clauses of one piece, whatever errors the rest of the file has.
pub fn read_piece<'s>(
    program: &Program,
    source: &'s Source,
    piece: &[Item],
    hints: &Hints<'_, 's>,
    checker: &mut Checker,
) -> (Vec<Group<'s>>, Findings) {
    let resolver = Resolver::new(program);
    let found = Findings::default();
    let mut reader =
        PieceReader { program, hints, resolver, checker, checking: true, errors: 0, found };
    (reader.piece(source, piece), reader.found)
}

struct PieceReader<'a, 's> {
    program: &'a Program,
    hints: &'a Hints<'a, 's>,
    resolver: Resolver<'a, 's>,
    checker: &'a mut Checker,
    checking: bool,
    errors: usize,
    found: Findings,
}

impl<'s> PieceReader<'_, 's> {
    fn piece(&mut self, source: &'s Source, piece: &[Item]) -> Vec<Group<'s>> {
        let mut groups = Vec::new();
        let mut clauses = Vec::<Clause>::new();
        let mut next = 0;
        self.found.syntax = syntax::parse(source, piece, Kind::Clause, |index, parsed| {
            let Declaration::Clause(clause) = parsed else { return };
            if clauses
                .last()
                .is_some_and(|last| index != next || last.name.text != clause.name.text)
            {
                groups.push(self.group(&clauses));
                clauses.clear();
            }
            clauses.push(clause);
            next = index + 1;
        });
        groups.extend((!clauses.is_empty()).then(|| self.group(&clauses)));
        groups
    }

    fn group(&mut self, clauses: &[Clause<'s>]) -> Group<'s> {
        let name = clauses[0].name;
        let before = self.found.bodies.len();
        let function = resolve::own_function(self.program, name.text);
        let definition = function.filter(|_| self.checking).and_then(|id| self.check(id, clauses));
        for error in self.found.bodies[before..].iter().filter(|each| is_error(each)) {
            self.errors += 1;
            self.checking &= self.errors < MOST_ERRORS && error.severity() != Severity::Limit;
        }
        Group { name, function, definition }
    }

    fn check(&mut self, id: FunId, clauses: &[Clause<'s>]) -> Option<Box<(Definition, Typed)>> {
        let function = &self.program[id];
        let found = &mut self.found.bodies;
        let hints = [HintKind::Measure, HintKind::Requires]
            .map(|kind| self.hints.0.get(&(id, kind)).copied());
        let resolved = resolve::define(&mut self.resolver, function, clauses, hints);
        let mut made = resolved.map_err(|errors| found.extend(errors)).ok()?;
        let typed = self.checker.check_definition(self.program, Some(&function.signature), &made);
        let (_, typed) = typed.map_err(|error| found.push(error)).ok()?;
        check_coverage(self.program, &function.name, &mut made, found);
        Some(Box::new((made, typed)))
    }
}

/// Checks the matches of a definition and of its local functions.
pub fn check_coverage(
    program: &Program,
    name: &str,
    made: &mut Definition,
    found: &mut Vec<Diagnostic>,
) {
    let mut coverage = Coverage::new(program, found);
    let local =
        made.functions.iter_mut().map(|function| (function.name.as_str(), &mut function.body));
    for (name, body) in [(name, &mut made.own)].into_iter().chain(local) {
        for expr in body.exprs_mut() {
            coverage.check(name, expr);
        }
    }
}

/// Gives each function its definition, and checks that it has exactly one.
pub fn install<'s>(
    program: &mut Program,
    equalities: &mut Equalities,
    groups: impl Iterator<Item = Group<'s>>,
    findings: &mut Findings,
) {
    let errors = &mut findings.grouping;
    let declared = program.own_functions();
    let is_sound = !findings.bodies.iter().any(is_error);
    let mut defined_at: Vec<Option<Span>> = vec![None; program.functions.len()];
    let mut unsigned = Vec::new();
    let mut seen = HashSet::new();
    for Group { name, function, definition } in groups {
        let Some(id) = function else {
            unsigned.extend(seen.insert(name.text).then_some(name));
            continue;
        };
        if let Some(earlier) = defined_at[id.index()].replace(name.span) {
            let title = format!("the clauses of `{}` must stand together", name.text);
            let error =
                Diagnostic::new(codes::CLAUSES_DISAGREE, title).at(name.span, "and go on here");
            errors.push(error.at(earlier, "they start here"));
        } else if let Some((definition, typed)) = definition.filter(|_| is_sound).map(|both| *both)
        {
            findings.bodies.extend(lower(program, equalities, id, definition, typed).err());
        }
    }
    let undefined = declared.filter(|id| defined_at[id.index()].is_none());
    let undefined: Vec<_> = undefined.map(|id| &program[id]).take(MOST_ERRORS).collect();
    for &name in unsigned.iter().take(MOST_ERRORS) {
        // The name may be a misspelling, in one clause, of the function above.
        let own = &program.functions[program.prelude_functions..defined_at.len()];
        let above = own[..own.partition_point(|it| it.span.start < name.span.start)].last();
        let candidates = undefined.iter().copied().chain(above);
        errors.push(resolve::no_signature(name, candidates.map(|it| it.name.as_str())));
    }
    errors.extend(undefined.iter().map(|function| {
        Diagnostic::new(
            codes::INCOMPLETE_DEFINITION,
            format!("`{}` has a signature but no clauses", function.name),
        )
        .at(function.span, "declared here")
    }));
}
