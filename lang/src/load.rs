//! Runs the phases of the front end in order.

use crate::matching::check_coverage;
use crate::program::{Expr, ExprKind, FunId, Function, Program};
use crate::resolve::{self, Resolver};
use crate::stack::{map_in_parallel, with_stack};
use crate::syntax;
use crate::text::{Diagnostic, Severity, Source};
use crate::typing::Checker;

pub struct Loaded {
    pub program: Program,
    pub warnings: Vec<Diagnostic>,
}

/// The program that holds the prelude alone.
pub fn prelude() -> Program {
    let mut program = Program::default();
    let source = Source::new("prelude", include_str!("prelude.rec"));
    with_stack(|| extend(&mut program, &source)).expect("the prelude is a correct program");
    program.prelude_functions = program.functions.len();
    program.scope.functions.retain(|name, _| !name.starts_with('_'));
    program
}

/// Reads a `.rec` file. The errors and warnings come in the order of the file.
pub fn load(source: &Source) -> Result<Loaded, Vec<Diagnostic>> {
    with_stack(|| {
        let mut program = prelude();
        let warnings = extend(&mut program, source)?;
        Ok(Loaded { program, warnings })
    })
}

/// Adds an expression to the program, as a constant with no name in scope.
pub fn add_expression(program: &mut Program, source: &Source) -> Result<FunId, Vec<Diagnostic>> {
    with_stack(|| {
        let written = syntax::parse_expression(source).map_err(|error| vec![error])?;
        let mut resolver = Resolver::new(program);
        let mut body = resolver.expr(&written);
        let locals = resolver.finish()?;
        let signature = Checker::default().infer(program, &[], &body, locals.len());
        let signature = signature.map_err(|error| vec![error])?;
        let mut found = Vec::new();
        check_coverage(program, "", &mut body, &mut found);
        only_warnings(found)?;
        let (name, span) = ("expression".into(), written.span);
        let (params, measure) = (Vec::new(), Vec::new());
        Ok(program.add_function(Function { name, span, signature, params, body, locals, measure }))
    })
}

fn extend(program: &mut Program, source: &Source) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let first = program.functions.len();
    let pieces = syntax::parse(source)?;
    let mut found = resolve::declare(program, &pieces).or_else(only_warnings)?;
    map_in_parallel(pieces, 4, || (), |(), piece| drop(piece));

    // Coverage changes a body, so it works on one that is taken out of the shared program.
    let placeholder = || ExprKind::Tuple(Vec::new()).at(Default::default());
    let take = |function: &mut Function| std::mem::replace(&mut function.body, placeholder());
    let mut bodies: Vec<Expr> = program.functions[first..].iter_mut().map(take).collect();
    let work: Vec<_> = program.functions[first..].iter().zip(&mut bodies).collect();
    let reports = map_in_parallel(work, 1024, Checker::default, |checker, (function, body)| {
        let mut found = Vec::new();
        match checker.check_function(program, function, body) {
            Ok(()) => check_coverage(program, &function.name, body, &mut found),
            Err(error) => found.push(error),
        }
        found
    });
    for (function, body) in program.functions[first..].iter_mut().zip(bodies) {
        function.body = body;
    }
    found.extend(reports.into_iter().flatten());
    only_warnings(found)
}

fn only_warnings(mut found: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    found.sort_by_key(|each| each.labels().first().map(|label| label.span.start));
    if found.iter().all(|each| each.severity() == Severity::Warning) {
        Ok(found)
    } else {
        Err(found)
    }
}
