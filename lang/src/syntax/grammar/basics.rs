//! Names, lists and brackets: what every part of the grammar builds on.

use chumsky::prelude::*;

use crate::syntax::ast::{Spanned, *};
use crate::syntax::failure::{Called, Failure, parser};
use crate::text::Token;

pub fn lower<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Word<'s>) {
    select! { Token::Lower(text) = e => Word { text, span: e.span() } }.called("a name")
}

pub fn upper<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Word<'s>) {
    select! { Token::Upper(text) = e => Word { text, span: e.span() } }
        .called("a name with a capital")
}

pub fn listed<'t, 's: 't, E: Failure<'t, 's>, T: 't>(
    open: Token<'s>,
    item: parser!(T),
    close: Token<'s>,
) -> parser!(Vec<T>) {
    item.separated_by(E::token(Token::Comma))
        .collect()
        .delimited_by(E::token(open), E::token(close))
}

/// Any number of items. As a fold it inlines to a plain loop, which `collect` does not.
pub fn many<'t, 's: 't, E: Failure<'t, 's>, T: 't>(item: parser!(T)) -> parser!(Vec<T>) {
    empty().map(|()| Vec::new()).foldl(item.repeated(), |mut items, item| {
        items.push(item);
        items
    })
}

/// A tuple, or one item in brackets.
pub fn bracketed<'t, 's: 't, E: Failure<'t, 's>, T: 't>(
    item: parser!(Spanned<T>),
    tuple: fn(Vec<Spanned<T>>) -> T,
) -> parser!(T) {
    let others = many(E::token(Token::Comma).ignore_then(item.clone()));
    let items = item.then(others).or_not().map(move |items| match items {
        None => tuple(Vec::new()),
        Some((only, none)) if none.is_empty() => only.kind,
        Some((first, others)) => tuple(std::iter::once(first).chain(others).collect()),
    });
    items.delimited_by(E::token(Token::LeftParen), E::token(Token::RightParen))
}

/// Tries `parser` only at a token that can start it. Most attempts at an atom fail, at the end of
/// a row of them, and this makes them fail at once.
pub fn atom_start<'t, 's: 't, E: Failure<'t, 's>, T: 't>(parser: parser!(T)) -> parser!(T) {
    use Token::{LeftBracket, LeftParen, Lower, Number, Underscore, Upper};
    let start = select_ref! {
        Lower(_) | Upper(_) | Number(_) | Underscore | LeftParen | LeftBracket => (),
    };
    start.rewind().ignore_then(parser)
}

pub fn spanned<'t, 's: 't, E: Failure<'t, 's>, T: 't>(kind: parser!(T)) -> parser!(Spanned<T>) {
    kind.map_with(|kind, e| Spanned { kind, span: e.span() })
}

/// `first`, or `first` joined to what follows it.
pub fn joined<T>(
    (first, rest): (Spanned<T>, Option<Spanned<T>>),
    join: fn(Box<[Spanned<T>; 2]>) -> T,
) -> Spanned<T> {
    let Some(rest) = rest else { return first };
    Spanned { span: first.span.to(rest.span), kind: join(Box::new([first, rest])) }
}

/// An arrow or the like that no other format needs as a token of its own.
pub fn symbol<'t, 's: 't, E: Failure<'t, 's>>(spellings: [&'static str; 2]) -> parser!(()) {
    select_ref! { Token::Symbol(text) | Token::Stray(text) if spellings.contains(text) => () }
}
