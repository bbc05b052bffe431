//! The grammar of what follows some patterns, and of the bindings of a `let` or a `where`.

use chumsky::prelude::*;

use super::basics::*;
use super::patterns::{pattern, pattern_atom};
use super::types::{signature, ty};
use crate::syntax::ast::*;
use crate::syntax::failure::{Called, Failure, parser};
use crate::text::Token;

/// One or more items, each on a line of its own or after a `;`.
pub fn items<'t, 's: 't, E: Failure<'t, 's>, T: 't>(item: parser!(T)) -> parser!(Vec<T>) {
    let separator = E::token(Token::Next).or(E::token(Token::Semicolon)).repeated().at_least(1);
    item.separated_by(separator).allow_trailing().at_least(1).collect().boxed()
}

pub fn braced<'t, 's: 't, E: Failure<'t, 's>, T: 't>(inside: parser!(T)) -> parser!(T) {
    inside.delimited_by(E::token(Token::LeftBrace), E::token(Token::RightBrace))
}

/// Items that are laid out by columns, or that stand between braces.
pub fn block<'t, 's: 't, E: Failure<'t, 's>, T: 't>(item: parser!(T)) -> parser!(Vec<T>) {
    let items = items(item);
    items.clone().delimited_by(E::token(Token::Open), E::token(Token::Close)).or(braced(items))
}

/// `sign` is `=`, or `->` in an alternative.
pub fn rhs<'t, 's: 't, E: Failure<'t, 's>>(
    sign: Token<'s>,
    expr: parser!(Expr<'s>),
    binding: parser!(Binding<'s>),
) -> parser!(Rhs<'s>) {
    let body = E::token(sign).ignore_then(expr.clone());
    let tests = expr.separated_by(E::token(Token::Comma)).at_least(1).collect();
    let branch = E::token(Token::Bar).ignore_then(tests).then(body.clone());
    let branches = branch.map(|(tests, body)| Branch { tests, body }).repeated().at_least(1);
    let guarded = branches.collect().map(|branches| Rhs::Guarded(branches, Vec::new())).boxed();
    // Nearly every body could go on with `where`, which is not worth saying in a message.
    let keyword = select_ref! { Token::Where => () };
    let bindings = keyword.ignore_then(block(binding).called("a binding").boxed());
    body.map(Rhs::Plain).or(guarded).then(bindings.or_not()).map(|parts| match parts {
        (rhs, None) => rhs,
        (Rhs::Plain(body), Some(all)) => {
            Rhs::Guarded(vec![Branch { tests: Vec::new(), body }], all)
        }
        (Rhs::Guarded(branches, _), Some(all)) => Rhs::Guarded(branches, all),
    })
}

pub fn hint<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Hint<'s>) {
    let parts = expr.separated_by(E::token(Token::Comma)).at_least(1).collect();
    let keyword = select! {
        Token::Lower("measure") => HintKind::Measure,
        Token::Lower("requires") => HintKind::Requires,
    };
    group((keyword, lower(), many(pattern_atom(pattern())), E::token(Token::Arrow), parts))
        .map(|(kind, name, params, (), parts)| Hint { kind, name, params, parts })
        .boxed()
}

pub fn binding<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Binding<'s>) {
    recursive(|binding| {
        let pattern = pattern();
        let rhs = rhs(Token::Equals, expr.clone(), binding).boxed();
        let patterns = pattern_atom(pattern.clone()).repeated().at_least(1).collect();
        let clause = group((lower(), patterns, rhs.clone()));
        choice((
            signature(ty()).map(Binding::Signature),
            clause.map(|(name, patterns, rhs)| Binding::Clause(Clause { name, patterns, rhs })),
            pattern.then(rhs).map(|(pattern, rhs)| Binding::Value(pattern, rhs)),
            hint(expr).map(Binding::Hint),
        ))
        .called("a binding")
    })
}
