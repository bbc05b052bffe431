//! Makes a function of each lemma, from its variables to `Bool`.
//!
//! A lemma has no signature, so it is checked twice: once to infer one, with `Eq` on each variable
//! that needs it, and then against that, like any other definition.

use hashbrown::HashMap;

use super::bodies::check_coverage;
use super::findings::{Findings, is_error};
use crate::lower::{Equalities, lower};
use crate::program::{FunId, Function, FunctionKind, Program};
use crate::resolve;
use crate::syntax::MOST_ERRORS;
use crate::syntax::ast::Lemma;
use crate::text::Diagnostic;
use crate::typing::Checker;

/// Gives the functions of the lemmas that have no error.
pub fn define<'l, 's: 'l>(
    program: &mut Program,
    equalities: &mut Equalities,
    lemmas: impl Iterator<Item = &'l Lemma<'s>>,
    findings: &mut Findings,
) -> Vec<FunId> {
    let mut places = HashMap::new();
    let mut defined: Vec<FunId> = Vec::new();
    for lemma in lemmas {
        let name = lemma.name;
        if let Some(first) = places.insert(name.text, name.span) {
            findings.bodies.push(resolve::twice("lemma", name.text, name.span, first));
            defined.retain(|&id| program[id].name != name.text);
        } else {
            match define_one(program, equalities, lemma, &mut findings.bodies) {
                Ok(id) => defined.push(id),
                Err(errors) => findings.bodies.extend(errors),
            }
        }
        if findings.bodies.len() > MOST_ERRORS && findings.bodies.iter().any(is_error) {
            break;
        }
    }
    defined
}

fn define_one(
    program: &mut Program,
    equalities: &mut Equalities,
    lemma: &Lemma,
    warnings: &mut Vec<Diagnostic>,
) -> Result<FunId, Vec<Diagnostic>> {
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
    let name = lemma.name.text.into();
    let span = lemma.name.span;
    let id = program.add_function(Function::declared(name, span, signature, FunctionKind::Lemma));
    lower(program, equalities, id, definition, typed).map_err(|error| vec![error])?;
    warnings.extend(found);
    Ok(id)
}
