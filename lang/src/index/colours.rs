//! What kind of thing each token of a program or a core file is, going by its neighbours.

use crate::text::{Lexeme, Lexer, Span, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Comment,
    Keyword,
    Number,
    Operator,
    Type,
    TypeVariable,
    Constructor,
    /// A function or a variable. Tokens alone do not tell which.
    Name,
}

/// Where a type is being read, and so what ends it.
#[derive(Clone, Copy)]
enum InType {
    Declaration,
    /// After a colon, inside this many brackets, on a line that starts in this column.
    Signature {
        depth: usize,
        column: u32,
    },
}

/// In the order of the text, without blanks and brackets. `keywords` are the format's own.
pub fn colours(text: &str, keywords: &[&str]) -> Vec<(Span, Colour)> {
    let lexemes: Vec<Lexeme> = Lexer::new(text).collect();
    let mut found = Vec::with_capacity(lexemes.len());
    let mut in_type = None;
    let mut is_data = false;
    let mut depth = 0usize;
    let mut line_column = 1;
    let mut done = 0;
    for (at, lexeme) in lexemes.iter().enumerate() {
        found.extend(comment(text, done, lexeme.span.start as usize));
        done = lexeme.span.end as usize;
        if lexeme.first_on_line {
            line_column = lexeme.column;
            in_type = in_type.filter(|inside| match *inside {
                InType::Declaration => line_column > 1,
                InType::Signature { column, .. } => line_column > column,
            });
        }
        if lexeme.column == 1 {
            is_data = lexeme.token == Token::Data;
            depth = 0;
        }
        let before = at.checked_sub(1).map(|before| lexemes[before].token);
        let colour = match lexeme.token {
            Token::Lower(word) if keywords.contains(&word) || is_keyword(&lexemes[at..]) => {
                match word {
                    "type" => in_type = Some(InType::Declaration),
                    "where" => line_column = lexemes.get(at + 1).map_or(1, |next| next.column),
                    _ => {}
                }
                Colour::Keyword
            }
            Token::Lower(_) if in_type.is_some() => Colour::TypeVariable,
            Token::Lower(_) => Colour::Name,
            Token::Upper(_) if is_data && matches!(before, Some(Token::Equals | Token::Bar)) => {
                Colour::Constructor
            }
            Token::Upper(_) if in_type.is_some() => Colour::Type,
            Token::Upper(_) => Colour::Constructor,
            Token::Number(_) => Colour::Number,
            Token::Data => {
                in_type = Some(InType::Declaration);
                Colour::Keyword
            }
            Token::Case | Token::Of | Token::Let | Token::In => Colour::Keyword,
            Token::If | Token::Then | Token::Else => Colour::Keyword,
            Token::Colon => {
                in_type.get_or_insert(InType::Signature { depth, column: line_column });
                Colour::Operator
            }
            Token::LeftParen | Token::LeftBracket => {
                depth += 1;
                continue;
            }
            Token::RightParen | Token::RightBracket | Token::Semicolon => {
                in_type.take_if(
                    |it| matches!(*it, InType::Signature { depth: own, .. } if own == depth),
                );
                depth = depth.saturating_sub(usize::from(lexeme.token != Token::Semicolon));
                continue;
            }
            Token::Stray("{-") => Colour::Comment,
            Token::Stray(_) | Token::Comma | Token::Underscore | Token::Backtick => continue,
            Token::LeftBrace | Token::RightBrace => continue,
            _ => Colour::Operator,
        };
        found.push((lexeme.span, colour));
    }
    found.extend(comment(text, done, text.len()));
    found
}

/// What lies between two tokens is blanks and comments.
fn comment(text: &str, from: usize, to: usize) -> Option<(Span, Colour)> {
    let gap = text[from..to].trim_start();
    let start = to - gap.len();
    (!gap.is_empty()).then(|| (Span::new(start, start + gap.trim_end().len()), Colour::Comment))
}

/// Whether the first token is one of the words that are also free as names, in its role as a word.
fn is_keyword(lexemes: &[Lexeme]) -> bool {
    let next = lexemes.get(1).map(|next| next.token);
    let line = lexemes[1..].iter().take_while(|it| !it.first_on_line).map(|it| it.token);
    match lexemes[0].token {
        Token::Lower("where" | "deriving") => !matches!(next, Some(Token::Colon | Token::Equals)),
        Token::Lower("type") => lexemes[0].column == 1 && matches!(next, Some(Token::Upper(_))),
        Token::Lower("measure" | "requires" | "lemma") => {
            let mut signs = line.filter(|it| matches!(it, Token::Arrow | Token::Equals));
            matches!(next, Some(Token::Lower(_))) && signs.next() == Some(Token::Arrow)
        }
        _ => false,
    }
}
