//! Text to syntax trees, a declaration at a time, so that an error in one hides no other.
//!
//! `where` is free as a name, and a `let` of one binding may go on in any column. So a declaration
//! that does not parse with blocks of bindings is tried again without them. No text has both
//! readings, since each further binding brings an `=` or a `:` that nothing else could take.

pub mod ast;
mod failure;
mod grammar;
mod habits;
mod operators;
mod outline;
mod shape;

use chumsky::prelude::*;

pub use operators::{Side, fixity};
pub use outline::{ENOUGH_PIECES, Item, Kind, outline, pieces};

use crate::text::{Blocks, Diagnostic, Lexer, Source, Span, Token, codes};
use crate::text::{lay_out, lay_out_with, syntax_error, token_input};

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
    let has_bindings = matches!(kind, Kind::Clause | Kind::Hint | Kind::Lemma);
    let blocks = if has_bindings { Blocks::Bindings } else { Blocks::Alternatives };
    let layout = match lay_out_with(lexemes, MAX_DEPTH, blocks) {
        Ok(layout) if layout.declarations.is_empty() => return Vec::new(),
        Ok(layout) => layout,
        Err(limit) => return vec![limit],
    };
    let quick = grammar::item::<EmptyErr>(kind);
    let mut errors = Vec::new();
    let mut explained_up_to = 0;
    for ((index, item), range) in chosen().zip(&layout.declarations) {
        let tokens = &layout.tokens[range.clone()];
        let without_bindings = || {
            let tokens = lay_out(item.lexer(source.text()), MAX_DEPTH).ok()?.tokens;
            grammar::item::<EmptyErr>(kind).parse(token_input(&tokens)).into_output()
        };
        let parsed = quick.parse(token_input(tokens)).into_output();
        if let Some(declaration) = parsed.or_else(without_bindings) {
            take(index, declaration);
        } else if errors.len() < MOST_ERRORS {
            let failed = grammar::item::<Rich<_, _>>(kind).parse(token_input(tokens));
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
        Diagnostic::new(codes::SYNTAX, "a declaration must start in column 1")
            .at(first, "no declaration has started here")
    })
}

pub fn parse_expression(source: &Source) -> Result<ast::Expr<'_>, Diagnostic> {
    // An expression on its own has no declarations for column 1 to separate.
    let lexemes = Lexer::new(source.text()).map(|mut lexeme| {
        lexeme.column += 1;
        lexeme
    });
    let read = |blocks| {
        let tokens = lay_out_with(lexemes.clone(), MAX_DEPTH, blocks)?.tokens;
        let parsed = grammar::expression::<Rich<_, _>>().parse(token_input(&tokens)).into_result();
        parsed.map_err(|errors| explain(source, &tokens, &errors[0], "expression"))
    };
    read(Blocks::Bindings).or_else(|error| read(Blocks::Alternatives).map_err(|_| error))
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
