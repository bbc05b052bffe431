//! Declares each function by its signature, before any body is read.

use super::types::TypeVariables;
use super::unknown::twice;
use crate::program::{FunId, Function, FunctionKind, Name, Program, Signature};
use crate::syntax::ast;
use crate::text::{Diagnostic, codes};

/// The function that a signature declares, as yet with no parameters and an empty body.
pub fn signature(program: &Program, written: &ast::Signature) -> Result<Function, Diagnostic> {
    let name = written.name;
    let mut variables = TypeVariables::default();
    let (equalities, ty) = variables.signature(program, written)?;
    let signature = Signature::new(variables.names, equalities, ty);
    Ok(Function::declared(Name::new(name.text), name.span, signature, FunctionKind::Declared))
}

/// Adds a function, and brings its name into scope.
pub fn declare_function(program: &mut Program, function: Function) -> Result<(), Diagnostic> {
    let id = FunId(program.functions.len() as u32);
    let meaning = program.scope.functions.entry(function.name.clone()).or_insert(id);
    if (program.prelude_functions..id.index()).contains(&meaning.index()) {
        let first = program.functions[meaning.index()].span;
        return Err(twice("function", &function.name, function.span, first));
    }
    *meaning = id;
    program.functions.push(function);
    Ok(())
}

/// The function of this name that the file itself declares.
pub fn own_function(program: &Program, name: &str) -> Option<FunId> {
    program.scope.functions.get(name).copied().filter(|&id| !program.in_prelude(id))
}

/// The error for a clause of no function. `undefined` are those that have only a signature.
pub fn no_signature<'a>(name: ast::Word, undefined: impl Iterator<Item = &'a str>) -> Diagnostic {
    let hint = match name.text {
        "measure" => "a measure has an arrow: `measure range from to -> to - from`".to_owned(),
        "requires" => "a precondition has an arrow: `requires count i n -> i <= n`".to_owned(),
        "lemma" => {
            "a lemma has an arrow: `lemma shorter xs -> length (drop 1 xs) <= length xs`".to_owned()
        }
        "type" => "an alias has a capital: `type Graph = List Nat`".to_owned(),
        "newtype" | "datatype" => "declare a type with `data`".to_owned(),
        "fun" | "val" | "def" => "a clause starts with its function's name: `f x = …`".to_owned(),
        _ => format!("write `{} : ` and its type on the line above", name.text),
    };
    Diagnostic::new(codes::INCOMPLETE_DEFINITION, format!("`{}` has no signature", name.text))
        .at(name.span, "defined here")
        .with_hint(hint)
        .suggest(name.text, undefined)
}
