//! Runs the phases of the front end: first over the types, then the signatures, then the bodies and the lemmas.

mod bodies;
mod either;
mod findings;
mod lemmas;
mod partial;
mod signatures;
mod types_and_hints;

use crate::lower::{Equalities, lower};
use crate::program::{FunId, Function, FunctionKind, Program};
use crate::resolve;
use crate::stack::with_stack;
use crate::syntax;
use crate::text::{Diagnostic, Source};
use crate::typing::Checker;
use bodies::Hints;
use findings::Findings;
pub use partial::{Declared, Excerpt};
use signatures::declare_functions;
use types_and_hints::TypesAndHints;

/// The prelude as a user sees it, with the type that a program only gets if it uses it.
pub const PRELUDE: &str =
    concat!(include_str!("../prelude.rec"), "\ndata Either a b = Left a | Right b\n");

pub struct Loaded {
    pub program: Program,
    pub warnings: Vec<Diagnostic>,
}

/// The program that holds the prelude alone.
pub fn prelude() -> Program {
    let mut program = Program::default();
    let source = Source::new("prelude", include_str!("../prelude.rec"));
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
        either::declare_for_expression(program, source);
        let mut definition = resolve::define_expression(program, &written)?;
        let checked = Checker::default().check_definition(program, None, &definition);
        let (signature, typed) = checked.map_err(|error| vec![error])?;
        let mut findings = Findings::default();
        bodies::check_coverage(program, "", &mut definition, &mut findings.bodies);
        findings.verdict()?;
        let signature = signature.expect("an expression is given a signature");
        let id = program.add_function(Function::declared(
            "expression".into(),
            written.span,
            signature,
            FunctionKind::Declared,
        ));
        lower(program, &mut Equalities::default(), id, definition, typed)
            .map_err(|error| vec![error])?;
        Ok(id)
    })
}

fn extend(program: &mut Program, source: &Source) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let items = syntax::outline(source.text());
    let pieces = syntax::pieces(source.text(), &items);
    let mut findings = Findings::default();

    let TypesAndHints { mut data, aliases, hints, lemmas, .. } =
        TypesAndHints::read(source, &items, &mut findings);
    either::declare_for_file(program, |name| either::has_name(source, name), &data, &aliases);
    resolve::declare_data(program, &mut data, &aliases, &mut findings.declarations);
    declare_functions(program, source, &pieces, &mut findings);
    let hints = Hints::new(program, &hints, &mut findings);
    let mut equalities = Equalities::default();
    bodies::define(program, source, &pieces, &hints, &mut equalities, &mut findings);
    if findings.allow_bodies() {
        lemmas::define(program, &mut equalities, lemmas.iter(), &mut findings);
    }
    findings.verdict()
}
