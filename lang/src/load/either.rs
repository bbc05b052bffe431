//! The prelude's `Either`, which a program only gets if it uses it.
//!
//! The other types of the prelude are built into the core language and into Rocq. This one is
//! declared like a type of the file, so it would otherwise show in everything that is written.

use crate::program::{ConId, Constructor, DataId, DataType, Program, Type};
use crate::syntax::ast;
use crate::text::{Lexer, Source, Span, Token};

const TYPE: &str = "Either";
const CONSTRUCTORS: [&str; 2] = ["Left", "Right"];

/// Whether one of the three names `is_used`, and nothing else `is_declared` by that name.
fn is_needed(is_used: impl Fn(&str) -> bool, is_declared: impl Fn(&str) -> bool) -> bool {
    CONSTRUCTORS.into_iter().chain([TYPE]).any(|name| !is_declared(name) && is_used(name))
}

/// Whether a text has this name, outside its comments.
pub fn has_name(source: &Source, name: &str) -> bool {
    let text = source.text();
    text.contains(name) && Lexer::new(text).any(|lexeme| lexeme.token == Token::Upper(name))
}

/// Comes before the file's own declarations, which may then hide some of the names.
pub fn declare_for_file(
    program: &mut Program,
    is_used: impl Fn(&str) -> bool,
    data: &[ast::Data],
    aliases: &[ast::Alias],
) {
    let is_declared = |name: &str| match name {
        TYPE => data
            .iter()
            .map(|it| it.name)
            .chain(aliases.iter().map(|it| it.name))
            .any(|it| it.text == name),
        _ => data.iter().flat_map(|it| &it.constructors).any(|(own, _)| own.text == name),
    };
    // A constructor named `Either`, or a type named `Left`, needs no such type; but it does no harm.
    if is_needed(is_used, is_declared) {
        declare(program);
    }
}

pub fn declare_for_expression(program: &mut Program, source: &Source) {
    let scope = &program.scope;
    let is_declared = |name: &str| match name {
        TYPE => scope.types.contains_key(name) || scope.aliases.contains_key(name),
        _ => scope.constructors.contains_key(name),
    };
    if is_needed(|name| has_name(source, name), is_declared) {
        declare(program);
    }
}

fn declare(program: &mut Program) {
    let data = DataId(program.data.len() as u32);
    let mut constructors = Vec::new();
    for (name, param) in CONSTRUCTORS.into_iter().zip(0..) {
        let id = ConId(program.constructors.len() as u32);
        program.constructors.push(Constructor {
            name: name.into(),
            data,
            fields: vec![Type::Var(param)],
        });
        program.scope.constructors.entry(name.into()).or_insert(id);
        constructors.push(id);
    }
    let params = vec!["a".into(), "b".into()];
    program.data.push(DataType { name: TYPE.into(), span: Span::default(), params, constructors });
    program.scope.types.entry(TYPE.into()).or_insert(data);
}
