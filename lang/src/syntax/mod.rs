//! Text to syntax trees, a declaration at a time, so that an error in one hides no other.

pub mod ast;
mod failure;
mod grammar;
mod habits;
mod operators;
mod outline;
mod shape;

use chumsky::prelude::*;

pub use outline::{ENOUGH_PIECES, Item, Kind, outline, pieces};

use crate::text::{Diagnostic, Lexer, Source, Span, Token, lay_out, syntax_error, token_input};

/// How deep brackets, operators and bindings may nest.
pub const MAX_DEPTH: usize = 20_000;
/// Past this many errors, more would not help, and explaining each takes time.
pub const MOST_ERRORS: usize = 50;

/// Parses the items of one kind, and gives `take` each that is well formed, with its index.
pub fn parse<'s>(
    source: &'s Source,
    items: &[Item],
    kind: Kind,
    mut take: impl FnMut(usize, ast::Declaration<'s>),
) -> Vec<Diagnostic> {
    let chosen = || items.iter().enumerate().filter(|(_, item)| item.kind == kind);
    let lexemes = chosen().flat_map(|(_, item)| item.lexer(source.text()));
    let layout = match lay_out(lexemes, MAX_DEPTH) {
        Ok(layout) if layout.declarations.is_empty() => return Vec::new(),
        Ok(layout) => layout,
        Err(limit) => return vec![limit],
    };
    let (quick, mut errors) = (grammar::declaration::<EmptyErr>(), Vec::new());
    let mut explained_up_to = 0;
    for ((index, item), range) in chosen().zip(&layout.declarations) {
        let tokens = &layout.tokens[range.clone()];
        if let Some(declaration) = quick.parse(token_input(tokens)).into_output() {
            take(index, declaration);
        } else if errors.len() < MOST_ERRORS {
            let failed = grammar::declaration::<Rich<_, _>>().parse(token_input(tokens));
            let error = failed.errors().next().expect("the grammar is the same");
            // A declaration that runs on into column 1 is one mistake, however many lines it has.
            let strays = |item: &Item| shape::unindented(item.lexer(source.text()));
            let next = items.get(index + 1).filter(|_| error.found().is_none());
            if index >= explained_up_to && next.and_then(strays).is_none() {
                let stray = strays(item);
                if stray.is_some() {
                    explained_up_to = index + items[index..].iter().map_while(strays).count();
                }
                errors.push(stray.unwrap_or_else(|| explain(source, tokens, error, "declaration")));
            }
        }
    }
    errors
}

/// The error for text before the first of the items.
pub fn check_start(source: &Source, items: &[Item]) -> Option<Diagnostic> {
    let first = Lexer::new(source.text()).next()?.span;
    items.first().is_none_or(|item| first.start < item.span.start).then(|| {
        Diagnostic::new("E010", "a declaration must start in column 1")
            .at(first, "no declaration has started here")
    })
}

pub fn parse_expression(source: &Source) -> Result<ast::Expr<'_>, Diagnostic> {
    // An expression on its own has no declarations for column 1 to separate.
    let lexemes = Lexer::new(source.text()).map(|mut lexeme| {
        lexeme.column += 1;
        lexeme
    });
    let tokens = lay_out(lexemes, MAX_DEPTH)?.tokens;
    let parsed = grammar::expression::<Rich<_, _>>().parse(token_input(&tokens)).into_result();
    parsed.map_err(|errors| explain(source, &tokens, &errors[0], "expression"))
}

fn explain(
    source: &Source,
    tokens: &[(Token<'_>, Span)],
    error: &Rich<'_, Token<'_>, Span>,
    whole: &str,
) -> Diagnostic {
    // A layout token has the span of its neighbour, so the span alone does not tell which failed.
    let failed = |(token, span): &(Token, Span)| {
        span.start >= error.span().start && error.found() == Some(token)
    };
    let at = tokens.iter().position(failed).unwrap_or(tokens.len());
    habits::recognise(tokens, at, whole == "declaration")
        .or_else(|| shape::recognise(source, tokens, at))
        .unwrap_or_else(|| syntax_error(error, whole))
}
