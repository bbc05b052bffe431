//! The declarations of a file and the names that they declare, read from tokens alone.

use crate::syntax::{Item, Kind, outline};
use crate::text::{Lexeme, Lexer, Span, Token};

/// What starts in column 1. Each clause of a function is one.
#[derive(Clone, Debug)]
pub struct Declaration<'s> {
    pub(crate) item: Item,
    pub kind: Kind,
    /// What it is about. It is empty if the text has no name in that place.
    pub name: &'s str,
    pub name_span: Span,
    /// From its first token to its last.
    pub span: Span,
    /// Every name in it, in order.
    pub words: Vec<&'s str>,
    pub constructors: Vec<(&'s str, Span)>,
}

impl Declaration<'_> {
    /// Whether it is a part of a function.
    pub fn is_of_function(&self) -> bool {
        matches!(self.kind, Kind::Signature | Kind::Hint | Kind::Clause)
    }

    pub fn is_type(&self) -> bool {
        matches!(self.kind, Kind::Data | Kind::Alias)
    }
}

pub fn declarations(text: &str) -> Vec<Declaration<'_>> {
    outline(text).into_iter().map(|item| read(text, item)).collect()
}

fn read(text: &str, item: Item) -> Declaration<'_> {
    let start = Span { start: item.span.start, end: item.span.start };
    let mut found = Declaration {
        item,
        kind: item.kind,
        name: "",
        name_span: start,
        span: start,
        words: Vec::new(),
        constructors: Vec::new(),
    };
    let name_position = usize::from(!matches!(item.kind, Kind::Signature | Kind::Clause));
    let mut before = Token::Open;
    for (position, Lexeme { token, span, .. }) in item.lexer(text).enumerate() {
        found.span.end = span.end;
        if let Token::Lower(word) | Token::Upper(word) = token {
            found.words.push(word);
            let can_be_name = found.is_type() || matches!(token, Token::Lower(_));
            if position == name_position && can_be_name {
                found.name = word;
                found.name_span = span;
            } else if item.kind == Kind::Data && matches!(before, Token::Equals | Token::Bar) {
                found.constructors.push((word, span));
            }
        }
        before = token;
    }
    found
}

/// Whether a line starts a declaration, and not an expression.
pub fn is_declaration(line: &str) -> bool {
    if outline(line).first().is_some_and(|item| item.kind != Kind::Clause) {
        return true;
    }
    // An expression has `=` and `|` only in brackets, or after one of these keywords.
    let mut depth = 0;
    for lexeme in Lexer::new(line) {
        match lexeme.token {
            Token::LeftParen | Token::LeftBracket => depth += 1,
            Token::RightParen | Token::RightBracket => depth -= 1,
            Token::Let | Token::Case => return false,
            Token::Equals | Token::Bar if depth == 0 => return true,
            _ => {}
        }
    }
    false
}

/// The comments that end on the line above the one that starts at `offset`, with their marks.
pub fn comment_above(text: &str, offset: u32) -> Span {
    let mut start = offset as usize;
    while let Some(above) = text[..start].strip_suffix('\n') {
        let line_start = above.rfind('\n').map_or(0, |at| at + 1);
        let opening = above.trim_end().ends_with("-}").then(|| above.rfind("{-")).flatten();
        match opening {
            _ if above[line_start..].starts_with("--") => start = line_start,
            Some(at) if at == 0 || above[..at].ends_with('\n') => start = at,
            _ => break,
        }
    }
    Span::new(start, offset as usize)
}
