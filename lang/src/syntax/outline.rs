//! Finds where each declaration is, and of what kind, without parsing it.
//!
//! So the types and signatures can be read first, and then each function from text to checked
//! body in one go, while it is in the cache. No syntax tree of a whole file ever exists.

use std::ops::Range;

use crate::stack::map_in_parallel;
use crate::text::{Lexer, Span, Token, comment_length};

/// A long file is shared among threads in pieces of about this many bytes.
const PIECE_BYTES: u32 = 16 << 10;
/// With fewer pieces than this, starting threads costs more than it saves.
pub const ENOUGH_PIECES: usize = 4;

/// What a declaration starts like. Whatever is nothing else counts as a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Data,
    Alias,
    Signature,
    Hint,
    Lemma,
    Clause,
}

/// The text from a token in column 1 to the next.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub kind: Kind,
    pub span: Span,
}

impl Item {
    pub fn lexer(self, text: &str) -> Lexer<'_> {
        Lexer::from_line(&text[..self.span.end as usize], self.span.start as usize)
    }
}

pub fn outline(text: &str) -> Vec<Item> {
    const PART_BYTES: usize = 1 << 20;
    // With no block comments, any line can be read without those before it.
    let divisible = memchr::memmem::find(text.as_bytes(), b"{-").is_none();
    let next = |start: &usize| {
        let from = start + PART_BYTES;
        Some(from + memchr::memchr(b'\n', text.as_bytes().get(from..).filter(|_| divisible)?)? + 1)
    };
    let starts: Vec<usize> = std::iter::successors(Some(0), next).chain([text.len()]).collect();
    let parts = starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let mut items = map_in_parallel(parts, 2, || (), |(), part| items_in(text, part)).concat();
    for later in 1..items.len() {
        items[later - 1].span.end = items[later].span.start;
    }
    // In a file with a function named `type`, what looks like an alias is one of its clauses.
    let declares_type = |item: &Item| {
        item.kind == Kind::Signature
            && text[item.span.range()].starts_with("type")
            && item.lexer(text).next().is_some_and(|first| first.token == Token::Lower("type"))
    };
    if items.iter().any(declares_type) {
        for item in items.iter_mut().filter(|item| item.kind == Kind::Alias) {
            item.kind = Kind::Clause;
        }
    }
    items
}

/// The items that start in `part`, each still reaching to the end of the text.
fn items_in(text: &str, part: Range<usize>) -> Vec<Item> {
    let bytes = &text.as_bytes()[..part.end];
    let mut items = Vec::new();
    let mut at = part.start;
    while let Some(&byte) = bytes.get(at) {
        if let Some(length) = comment_length(&bytes[at..]) {
            at += length;
            continue;
        }
        let starts_line = at == 0 || bytes[at - 1] == b'\n';
        // As in Haskell, a closing brace may stand in column 1.
        if starts_line && !matches!(byte, b' ' | b'\t' | b'\n' | b'}') {
            let span = Span::new(at, text.len());
            items.push(Item { kind: kind(Lexer::from_line(text, at)), span });
        }
        at += match &bytes[at..] {
            [b'\n', ..] => 1,
            // This comment is never closed.
            [b'{', b'-', ..] => break,
            rest => 1 + memchr::memchr3(b'\n', b'-', b'{', &rest[1..]).unwrap_or(rest.len()),
        };
    }
    items
}

fn kind(mut lexer: Lexer) -> Kind {
    let first = lexer.next().map(|lexeme| lexeme.token);
    let mut rest = lexer.take_while(|lexeme| lexeme.column > 1).map(|lexeme| lexeme.token);
    match (first, rest.next()) {
        (Some(Token::Data), _) => Kind::Data,
        (Some(Token::Lower(_)), Some(Token::Colon)) => Kind::Signature,
        (Some(Token::Lower("type")), Some(Token::Upper(_))) => Kind::Alias,
        // No clause has `->` before its `=`, so these words are still free as names.
        (Some(Token::Lower(word @ ("measure" | "requires" | "lemma"))), Some(Token::Lower(_)))
            if rest.find(|it| matches!(it, Token::Arrow | Token::Equals)) == Some(Token::Arrow) =>
        {
            if word == "lemma" {
                Kind::Lemma
            } else {
                Kind::Hint
            }
        }
        _ => Kind::Clause,
    }
}

/// Cuts the items into pieces, never between two clauses of one function.
pub fn pieces<'i>(text: &str, items: &'i [Item]) -> Vec<&'i [Item]> {
    let name = |item: &Item| item.lexer(text).next().map(|lexeme| lexeme.token);
    let mut start = 0;
    let together = |before: &Item, item: &Item| {
        let together = item.span.start < start + PIECE_BYTES || name(before) == name(item);
        if !together {
            start = item.span.start;
        }
        together
    };
    items.chunk_by(together).collect()
}
