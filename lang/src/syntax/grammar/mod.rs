//! The grammar of `.rec`, one function per nonterminal.

mod basics;
mod bindings;
mod expressions;
mod patterns;
mod types;

use chumsky::prelude::*;

use super::ast::*;
use super::failure::{Failure, parser};
use super::outline::Kind;
use crate::text::Token;
use basics::{lower, many, upper};
use expressions::expr;
use patterns::{pattern, pattern_atom};
use types::{ty, type_atom};

pub fn expression<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Expr<'s>) {
    expr().then_ignore(end())
}

/// An alias can look just like a clause of a function named `type`, so the kind must say.
pub fn item<'t, 's: 't, E: Failure<'t, 's>>(kind: Kind) -> parser!(Declaration<'s>) {
    match kind {
        Kind::Alias => alias().boxed(),
        Kind::Lemma => lemma().boxed(),
        Kind::Data | Kind::Signature | Kind::Hint | Kind::Clause => declaration().boxed(),
    }
}

fn lemma<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Declaration<'s>) {
    let typed = lower().then_ignore(E::token(Token::Colon)).then(ty().map(Some));
    let typed = typed.delimited_by(E::token(Token::LeftParen), E::token(Token::RightParen));
    let variables = many(lower().map(|name| (name, None)).or(typed).boxed());
    group((lower(), lower(), variables, E::token(Token::Arrow), expression())).map(
        |(_, name, variables, (), claim)| {
            Declaration::Lemma(Box::new(Lemma { name, variables, claim }))
        },
    )
}

fn alias<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Declaration<'s>) {
    group((lower(), upper(), many(lower()), E::token(Token::Equals), ty(), end()))
        .map(|(_, name, params, (), ty, ())| Declaration::Alias(Alias { name, params, ty }))
}

fn declaration<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Declaration<'s>) {
    use Token::{Bar, Equals};
    let ty = ty();
    let expr = expr();
    let constructor = upper().then(many(type_atom(ty.clone())));
    let constructors = constructor.separated_by(E::token(Bar)).at_least(1).collect();
    let data = E::token(Token::Data)
        .ignore_then(group((upper(), many(lower()), E::token(Equals), constructors)))
        .map(|(name, params, _, constructors)| Data { name, params, constructors });
    let rhs = bindings::rhs(Equals, expr.clone(), bindings::binding(expr.clone()));
    let clause = group((lower(), many(pattern_atom(pattern())), rhs))
        .map(|(name, patterns, rhs)| Clause { name, patterns, rhs });
    choice((
        types::signature(ty).map(Declaration::Signature),
        clause.map(Declaration::Clause),
        data.map(Declaration::Data),
        bindings::hint(expr).map(|hint| Declaration::Hint(Box::new(hint))),
    ))
    .then_ignore(end())
}
