//! Text to a syntax tree. After an error, parsing resumes at the next declaration.

pub mod ast;
mod grammar;
mod habits;

use chumsky::prelude::*;

use crate::stack::map_in_parallel;
use crate::text::{Diagnostic, Lexer, Source, Span, Token, lay_out, syntax_error, token_input};

/// How deep brackets, operators and bindings may nest.
pub const MAX_DEPTH: usize = 20_000;
/// A long file is parsed in pieces of about this many bytes, whose tokens stay in the cache.
const PIECE: usize = 32 << 10;
/// Past this many errors in one piece, the text is probably not a program at all.
const MOST_ERRORS: usize = 50;

/// The declarations of each piece of the file, in order.
pub fn parse(source: &Source) -> Result<Vec<Vec<ast::Declaration<'_>>>, Vec<Diagnostic>> {
    let parse = |(): &mut (), piece| parse_piece(source, piece);
    let (pieces, errors): (_, Vec<_>) =
        map_in_parallel(pieces(source.text()), 4, || (), parse).into_iter().unzip();
    let errors = errors.concat();
    if errors.is_empty() { Ok(pieces) } else { Err(errors) }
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

/// Cuts the text where declarations start.
fn pieces(text: &str) -> Vec<Span> {
    let mut starts = vec![0];
    if text.len() > PIECE && text.contains("{-") {
        for lexeme in Lexer::new(text) {
            let at = lexeme.span.start as usize;
            let name = matches!(lexeme.token, Token::Lower(_));
            if name && lexeme.column == 1 && at > starts[starts.len() - 1] + PIECE {
                starts.push(at);
            }
        }
    } else {
        let declaration = |pair: &[u8]| pair[0] == b'\n' && pair[1].is_ascii_lowercase();
        let next = |from: usize| {
            Some(from + text.as_bytes().get(from..)?.windows(2).position(declaration)? + 1)
        };
        starts.extend(std::iter::successors(next(PIECE), |start| next(start + PIECE)));
    }
    starts.push(text.len());
    starts.windows(2).map(|pair| Span::new(pair[0], pair[1])).collect()
}

fn parse_piece(source: &Source, piece: Span) -> (Vec<ast::Declaration<'_>>, Vec<Diagnostic>) {
    let lexer = Lexer::from_line(&source.text()[..piece.end as usize], piece.start as usize);
    let mut errors = Vec::new();
    if let Some(first) = lexer.clone().next().filter(|first| first.column > 1) {
        let error = Diagnostic::new("E010", "a declaration must start in column 1");
        errors.push(error.at(first.span, "this is indented"));
    }
    let layout = match lay_out(lexer, MAX_DEPTH) {
        Ok(layout) => layout,
        Err(limit) => return (Vec::new(), vec![limit]),
    };
    let quick = grammar::declaration::<EmptyErr>();
    let mut declarations = Vec::with_capacity(layout.declarations.len());
    for range in &layout.declarations {
        let tokens = &layout.tokens[range.clone()];
        if let Some(declaration) = quick.parse(token_input(tokens)).into_output() {
            declarations.push(declaration);
        } else if errors.len() < MOST_ERRORS {
            let failed = grammar::declaration::<Rich<_, _>>().parse(token_input(tokens));
            errors.extend(failed.errors().map(|e| explain(source, tokens, e, "declaration")));
        }
    }
    (declarations, errors)
}

fn explain(
    source: &Source,
    tokens: &[(Token<'_>, Span)],
    error: &Rich<'_, Token<'_>, Span>,
    whole: &str,
) -> Diagnostic {
    habits::recognise(source, tokens, *error.span()).unwrap_or_else(|| syntax_error(error, whole))
}
