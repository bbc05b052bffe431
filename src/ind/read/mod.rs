//! Reads a core file.
//!
//! Reading only resolves names. Whether a call is allowed is the kernel's to say, so a use of a
//! later definition reads without complaint.

mod contract;
mod expr;
mod grammar;
mod groups;
mod lemmas;
mod reader;
mod term;
mod types;

use unravel_lang::text::{Diagnostic, Lexer, Source, Span, Token, lay_out, parse_tokens};

use super::spelling::VERSIONS;
use super::tree::*;
use crate::codes;
use groups::gather;
use reader::{Read, Reader, declare, expected};
use term::{Item, RawTerm};

/// Elaboration nests more deeply than its source does.
const MAX_DEPTH: usize = 70_000;

pub fn read(source: &Source) -> Read<Program> {
    let layout = lay_out(Lexer::new(source.text()), MAX_DEPTH)?;
    let mut declarations = layout.declarations.iter().map(|range| &layout.tokens[range.clone()]);
    let is_first_format = version(declarations.next().unwrap_or_default())? == VERSIONS[0];
    let is_new = |token: &Token| matches!(token, Token::Backtick | Token::Symbol("=>" | "^"));
    if let Some((_, span)) = layout.tokens.iter().find(|it| is_first_format && is_new(&it.0)) {
        return Err(not_in_first_format(*span));
    }
    let parser = grammar::item();
    let parse = |tokens| parse_tokens(&parser, tokens, "declaration");
    let items: Vec<Item> = lemmas::expand(declarations.map(parse).collect::<Read<_>>()?);

    let mut program = Program::new();
    let mut reader = Reader::default();
    reader.data_types(&mut program, &items)?;
    let mut written = Vec::new();
    gather(&items, &mut Vec::new(), &mut 0, &mut written)?;
    for (id, each) in written.iter().enumerate() {
        declare(&mut reader.definitions, each.name, DefId::new(id))?;
    }
    // A body needs the number of parameters of each definition that it calls.
    let mut scopes = Vec::new();
    for each in &written {
        let (definition, scope) = reader.header(each)?;
        program.definitions.push(definition);
        scopes.push(scope);
    }
    for (id, (each, scope)) in written.iter().zip(scopes).enumerate() {
        reader.current = DefId::new(id);
        reader.scope = scope;
        reader.locals = std::mem::take(&mut program.definitions[id].locals);
        for &(number, proof) in &each.proofs {
            if is_first_format {
                return Err(not_in_first_format(number.span));
            }
            if reader.proofs.insert(number.digits().unwrap_or_default(), proof.clone()).is_some() {
                return Err(expected("a number that no other proof here has", number));
            }
        }
        program.definitions[id].body = reader.expr(&program, each.body)?;
        let is_left =
            |number: &&RawTerm| number.digits().is_some_and(|it| reader.proofs.contains_key(it));
        if let Some(number) = each.proofs.iter().map(|it| it.0).find(is_left) {
            return Err(expected("a proof that its definition cites", number));
        }
        program.definitions[id].locals = std::mem::take(&mut reader.locals);
    }
    program.find_terms();
    match program.definitions.iter().find(|each| is_first_format && each.has_terms) {
        Some(Definition { place: (start, end), .. }) => {
            Err(not_in_first_format(Span { start: *start, end: *end }))
        }
        None => Ok(program),
    }
}

fn not_in_first_format(span: Span) -> Diagnostic {
    Diagnostic::new(codes::CORE_FORMAT, "core format 1 does not have this")
        .at(span, "here")
        .with_hint("start the file with `core 2`")
}

fn version<'s>(first: &[(Token<'s>, Span)]) -> Read<&'s str> {
    match first {
        [(Token::Lower("core"), _), (Token::Number(version), _)] if VERSIONS.contains(version) => {
            Ok(version)
        }
        [(Token::Lower("core"), _), (Token::Number(other), span)] => {
            let title = format!(
                "this file has core format {other}, and this unravel reads formats {}",
                VERSIONS.join(" and ")
            );
            Err(Diagnostic::new(codes::CORE_FORMAT, title)
                .at(*span, "the format")
                .with_hint("use a newer unravel"))
        }
        _ => Err(Diagnostic::new(codes::CORE_FORMAT, "this is not a core file")
            .at(
                first.first().map_or(Span::default(), |token| token.1),
                "expected `core 1` or `core 2`",
            )
            .with_hint("`unravel compile FILE.rec -o FILE.ind` writes one")),
    }
}
