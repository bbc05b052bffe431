//! Makes a function of each lemma, from its variables to `Bool`.
//!
//! A lemma has no signature, so it is checked twice: once to infer one, with `Eq` on each variable
//! that needs it, and then against that, like any other definition.

use hashbrown::HashMap;

use super::bodies::check_coverage;
use super::findings::{Findings, is_error};
use crate::lower::{Equalities, lower};
use crate::program::{Function, FunctionKind, Program};
use crate::resolve;
use crate::syntax::MOST_ERRORS;
use crate::syntax::ast::Lemma;
use crate::text::Diagnostic;
use crate::typing::Checker;

pub fn define(
    program: &mut Program,
    equalities: &mut Equalities,
    lemmas: &[Lemma],
    findings: &mut Findings,
) {
    let mut places = HashMap::new();
    for lemma in lemmas {
        let name = lemma.name;
        let found = match places.insert(name.text, name.span) {
            Some(first) => vec![resolve::twice("lemma", name.text, name.span, first)],
            None => define_one(program, equalities, lemma).unwrap_or_else(|errors| errors),
        };
        findings.bodies.extend(found);
        if findings.bodies.len() > MOST_ERRORS && findings.bodies.iter().any(is_error) {
            return;
        }
    }
}

/// Gives the warnings, or else the errors.
fn define_one(
    program: &mut Program,
    equalities: &mut Equalities,
    lemma: &Lemma,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let mut checker = Checker::default();
    let draft = resolve::define_lemma(program, lemma, None)?;
    let signature = checker.infer_lemma(program, &draft).map_err(|error| vec![error])?;
    let mut definition = resolve::define_lemma(program, lemma, Some(&signature))?;
    let checked = checker.check_definition(program, Some(&signature), &definition);
    let (_, typed) = checked.map_err(|error| vec![error])?;
    let mut found = Vec::new();
    check_coverage(program, lemma.name.text, &mut definition, &mut found);
    if found.iter().any(is_error) {
        return Err(found);
    }
    let (name, span) = (lemma.name.text.into(), lemma.name.span);
    let id = program.add_function(Function::declared(name, span, signature, FunctionKind::Lemma));
    lower(program, equalities, id, definition, typed).map_err(|error| vec![error])?;
    Ok(found)
}
