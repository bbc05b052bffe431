//! Splits a file into declarations, and those into lines of tokens.

use unravel_lang::text::{Diagnostic, Lexeme, Lexer, Source, Span, Token};

use crate::codes;

const MAX_TOKENS: usize = 2_000_000;
const MAX_BRACKETS: usize = 2_000;

/// A line, with those that an open bracket joins to it. It has at least one token.
pub struct Line<'s> {
    /// Without the bar that opens a branch.
    pub tokens: Vec<(Token<'s>, Span)>,
    pub(super) column: u32,
    pub(super) bar: Option<Span>,
}

impl Line<'_> {
    pub(super) fn span(&self) -> Span {
        self.tokens[0].1.to(self.tokens[self.tokens.len() - 1].1)
    }
}

fn is_word(token: Token) -> bool {
    token != Token::Underscore && token.text().starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The lexemes, with `and-left` as one word, `/\` and `\/` as connectives, and no word reserved.
fn lexemes(source: &Source) -> Result<Vec<Lexeme<'_>>, Diagnostic> {
    let mut found: Vec<Lexeme> = Vec::new();
    for mut next in Lexer::new(source.text()) {
        if found.len() >= MAX_TOKENS {
            let title = format!("the limit of {MAX_TOKENS} tokens in a proof file was reached");
            return Err(Diagnostic::new(codes::TOO_MANY_TOKENS, title)
                .at(next.span, "here")
                .with_hint("split the file"));
        }
        if is_word(next.token) {
            next.token = Token::Lower(next.token.text());
        }
        let touch = |a: &Lexeme, b: &Lexeme| a.span.end == b.span.start;
        let (parts, token) = match (&found[..], next.token) {
            ([.., a, b], Token::Lower(_) | Token::Number(_))
                if is_word(a.token)
                    && b.token == Token::Minus
                    && touch(a, b)
                    && touch(b, &next) =>
            {
                (2, Token::Lower(source.slice(a.span.to(next.span))))
            }
            ([.., a], Token::Backslash) if a.token == Token::Symbol("/") && touch(a, &next) => {
                (1, Token::And)
            }
            ([.., a], Token::Symbol("/")) if a.token == Token::Backslash && touch(a, &next) => {
                (1, Token::Or)
            }
            _ => (0, next.token),
        };
        let first = found.drain(found.len() - parts..).next().unwrap_or(next);
        found.push(Lexeme { token, span: first.span.to(next.span), ..first });
    }
    Ok(found)
}

/// The declarations of a file. Each runs from a line that starts with a keyword up to the next.
pub fn declarations<'s>(
    source: &'s Source,
    keywords: &[&str],
) -> Result<Vec<Vec<Line<'s>>>, Diagnostic> {
    let mut found: Vec<Vec<Line>> = Vec::new();
    let mut brackets = 0usize;
    let mut lexemes = lexemes(source)?.into_iter().peekable();
    while let Some(mut next) = lexemes.next() {
        let is_label = lexemes.peek().is_some_and(|after| after.token == Token::Colon);
        let declares = next.first_on_line && keywords.contains(&next.token.text()) && !is_label;
        if declares || found.is_empty() {
            found.push(Vec::new());
            brackets = 0;
        }
        let lines = found.last_mut().expect("a declaration is open");
        if lines.is_empty() || next.first_on_line && brackets == 0 {
            let column = next.column;
            let bar = (next.token == Token::Bar).then_some(next.span);
            if let Some(bar) = bar {
                let step = lexemes.next_if(|after| !after.first_on_line);
                next = step.ok_or_else(|| misplaced(bar, "no step follows it on its line"))?;
            }
            lines.push(Line { tokens: Vec::new(), column, bar });
        }
        match next.token {
            Token::LeftParen if brackets == MAX_BRACKETS => {
                let title = format!("the nesting limit of {MAX_BRACKETS} brackets was reached");
                return Err(Diagnostic::new(codes::BRACKETS_TOO_DEEP, title).at(next.span, "here"));
            }
            Token::LeftParen => brackets += 1,
            Token::RightParen => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        lines.last_mut().expect("a line is open").tokens.push((next.token, next.span));
    }
    Ok(found)
}

/// The tokens of lines that are read as one.
pub fn joined<'s>(lines: &[Line<'s>]) -> Vec<(Token<'s>, Span)> {
    let bar = |line: &Line| line.bar.map(|span| (Token::Bar, span));
    lines.iter().flat_map(|line| bar(line).into_iter().chain(line.tokens.iter().copied())).collect()
}

pub fn misplaced(bar: Span, why: &str) -> Diagnostic {
    Diagnostic::new(codes::EMPTY_BRANCH, "this `|` opens no branch").at(bar, why)
}
