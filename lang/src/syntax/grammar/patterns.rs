//! The grammar of patterns.

use chumsky::prelude::*;

use super::basics::*;
use crate::syntax::ast::*;
use crate::syntax::failure::{Called, Failure, parser};
use crate::text::Token;

pub fn pattern_atom<'t, 's: 't, E: Failure<'t, 's>>(
    pattern: parser!(Pattern<'s>),
) -> parser!(Pattern<'s>) {
    let atom = recursive(|atom| {
        let variable = lower().then(E::token(Token::At).ignore_then(atom).or_not());
        let variable = variable.map(|(name, inner)| match inner {
            Some(inner) => PatternKind::As(name, Box::new(inner)),
            None => PatternKind::Var(name.text),
        });
        let word = select! {
            Token::Underscore => PatternKind::Any,
            Token::Number(digits) => PatternKind::Number(digits),
            Token::Upper(text) = e => PatternKind::Con(Word { text, span: e.span() }, Vec::new()),
        };
        let list = listed(Token::LeftBracket, pattern.clone(), Token::RightBracket);
        let tuple = bracketed(pattern, PatternKind::Tuple);
        spanned(choice((variable, word, tuple, list.map(PatternKind::List)))).called("a pattern")
    });
    atom_start(atom).called("a pattern")
}

pub fn pattern<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Pattern<'s>) {
    recursive(|pattern| {
        let atom = pattern_atom(pattern.clone());
        let applied = upper().then(many(atom.clone()));
        spanned(applied.map(|(name, fields)| PatternKind::Con(name, fields)))
            .or(atom)
            .called("a pattern")
            .then(E::token(Token::Cons).ignore_then(pattern).or_not())
            .map(|parts| joined(parts, PatternKind::Cons))
    })
}
