//! The parsers that both formats build on.

use chumsky::prelude::*;
use unravel_lang::text::{Diagnostic, Explained, Span, Token, Tokens, parse_tokens};

use super::names::Name;
use crate::codes;

const MAX_LINE_TOKENS: usize = 50_000;

pub type Boxed<'t, 's, T> = chumsky::Boxed<'t, 't, Tokens<'t, 's>, T, Explained<'t, 's>>;

pub fn word<'t, 's: 't>(text: &'static str) -> Boxed<'t, 's, Token<'s>> {
    just(Token::Lower(text)).boxed()
}

/// Any word but the `reserved` ones.
pub fn name<'t, 's: 't>(reserved: &'static [&'static str]) -> Boxed<'t, 's, Name<'s>> {
    select! { Token::Lower(text) = e if !reserved.contains(&text) => Name { text, span: e.span() } }
        .labelled("a name")
        .boxed()
}

/// `(a, b, …)`, if there is a bracket.
pub fn bracketed<'t, 's: 't, T: 't>(item: Boxed<'t, 's, T>) -> Boxed<'t, 's, Option<Vec<T>>> {
    let items = item.separated_by(just(Token::Comma)).collect();
    items.delimited_by(just(Token::LeftParen), just(Token::RightParen)).or_not().boxed()
}

/// Parses all of `tokens`. `whole` says what they should be.
pub fn parse<'t, 's: 't, T>(
    parser: &Boxed<'t, 's, T>,
    tokens: &'t [(Token<'s>, Span)],
    whole: &str,
) -> Result<T, Diagnostic> {
    if let Some((_, span)) = tokens.get(MAX_LINE_TOKENS) {
        return Err(too_long(*span));
    }
    parse_tokens(parser, tokens, whole)
}

fn too_long(span: Span) -> Diagnostic {
    let title = format!("the limit of {MAX_LINE_TOKENS} tokens in one step or statement");
    Diagnostic::new(codes::STEP_TOO_LONG, title + " was reached")
        .at(span, "here")
        .with_hint("split it")
}
