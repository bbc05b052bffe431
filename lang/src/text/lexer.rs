//! Splits text into tokens, and notes the column of each for the layout pass.
//!
//! Lexing cannot fail: what fits no token is a [`Token::Stray`], which no parser accepts.

use super::span::Span;
use super::token::Token;

const TAB_STOP: u32 = 8;

/// A token with its place.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'s> {
    pub token: Token<'s>,
    pub span: Span,
    /// Counted from 1, with tab stops every 8.
    pub column: u32,
    pub first_on_line: bool,
}

/// The tokens of a [`Source`](super::Source)'s text, without blanks and comments.
#[derive(Clone)]
pub struct Lexer<'s> {
    text: &'s str,
    at: usize,
    column: u32,
    fresh_line: bool,
}

const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
        byte += 1;
    }
    table
};

#[inline(always)]
fn word(text: &str, capital: bool) -> Token<'_> {
    if capital { Token::Upper(text) } else { Token::fixed(text).unwrap_or(Token::Lower(text)) }
}

fn is_symbol(byte: u8) -> bool {
    matches!(byte, b'!' | b'#'..=b'&' | b'*' | b'+' | b'-'..=b'/' | b':' | b'<'..=b'@' | b'^' | b'|' | b'~')
}

impl<'s> Lexer<'s> {
    pub fn new(text: &'s str) -> Lexer<'s> {
        Lexer::from_line(text, 0)
    }

    /// Starts at `offset`, which is the start of a line outside any comment.
    pub(crate) fn from_line(text: &'s str, offset: usize) -> Lexer<'s> {
        Lexer { text, at: offset, column: 1, fresh_line: true }
    }

    fn rest(&self) -> &'s [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline(never)]
    fn advance(&mut self, length: usize) {
        for &byte in &self.rest()[..length] {
            match byte {
                b'\n' => (self.column, self.fresh_line) = (1, true),
                b'\t' => self.column = self.column.next_multiple_of(TAB_STOP) + 1,
                0x80..0xc0 => {}
                _ => self.column += 1,
            }
        }
        self.at += length;
    }

    #[inline(always)]
    fn skip_blanks_and_comments(&mut self) {
        while let Some(byte) = self.text.as_bytes().get(self.at) {
            match byte {
                b' ' => (self.at, self.column) = (self.at + 1, self.column + 1),
                b'\n' => (self.at, self.column, self.fresh_line) = (self.at + 1, 1, true),
                b'\t' => self.advance(1),
                b'-' | b'{' => match comment_length(self.rest()) {
                    Some(length) => self.advance(length),
                    None => return,
                },
                _ => return,
            }
        }
    }

    /// The next token, if it is of the usual kind: ASCII, and so as wide as it is long.
    #[inline(always)]
    fn plain_token(&self) -> Option<(Token<'s>, usize)> {
        let rest = self.rest();
        let token = match *rest.first()? {
            first @ (b'a'..=b'z' | b'A'..=b'Z' | b'_') => {
                let length = rest.iter().position(|&byte| !IN_NAME[byte as usize])?;
                let text =
                    rest[length].is_ascii().then(|| &self.text[self.at..self.at + length])?;
                return Some((word(text, first.is_ascii_uppercase()), length));
            }
            b'(' => Token::LeftParen,
            b')' => Token::RightParen,
            b',' => Token::Comma,
            first => return is_symbol(first).then(|| self.symbol()),
        };
        Some((token, 1))
    }

    fn name(&self, first: char) -> (Token<'s>, usize) {
        let rest = &self.text[self.at..];
        let ends = |c: char| {
            if c.is_ascii() {
                !IN_NAME[c as usize]
            } else {
                !(unicode_ident::is_xid_continue(c) || matches!(c, '₀'..='₉' | '’' | '′'))
            }
        };
        let text = &rest[..rest.find(ends).unwrap_or(rest.len())];
        (word(text, first.is_uppercase()), text.len())
    }

    fn symbol(&self) -> (Token<'s>, usize) {
        let rest = self.rest();
        let ends = |at: &usize| !is_symbol(rest[*at]) || rest[*at..].starts_with(b"--");
        let length = (1..rest.len()).find(ends).unwrap_or(rest.len());
        let text = &self.text[self.at..self.at + length];
        (Token::fixed(text).unwrap_or(Token::Symbol(text)), length)
    }

    /// The next token and its length in bytes.
    #[inline(never)]
    fn token(&self) -> Option<(Token<'s>, usize)> {
        let rest = &self.text[self.at..];
        let mut chars = rest.chars();
        let first = chars.next()?;
        let single = &rest[..first.len_utf8()];
        let token = match first {
            'a'..='z' | 'A'..='Z' | '_' => return Some(self.name(first)),
            '0'..='9' => {
                let length = rest.bytes().take_while(u8::is_ascii_digit).count();
                return Some((Token::Number(&rest[..length]), length));
            }
            '{' if rest.starts_with("{-") => return Some((Token::Stray("{-"), rest.len())),
            // `λx` is a lambda, but `λόγος` is a name.
            'λ' if !matches!(chars.next(), Some('Ά'..='ώ' | 'ἀ'..='ῼ')) => Token::Backslash,
            '→' => Token::Arrow,
            '≤' => Token::LessEqual,
            '≥' => Token::GreaterEqual,
            '≠' => Token::Unequal,
            '∷' => Token::Cons,
            '−' => Token::Minus,
            '∀' | '∃' | '∧' | '∨' | '¬' | '⊥' | '⊤' | '⊢' | '×' => {
                Token::Symbol(single)
            }
            _ if unicode_ident::is_xid_start(first) => return Some(self.name(first)),
            _ => Token::fixed(single).unwrap_or(Token::Stray(single)),
        };
        Some((token, single.len()))
    }
}

/// The length of the comment that `bytes` starts with, if there is one and it ends.
#[inline]
pub(crate) fn comment_length(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b'-', b'-', ..] => Some(memchr::memchr(b'\n', bytes).unwrap_or(bytes.len())),
        [b'{', b'-', ..] => block_comment(bytes),
        _ => None,
    }
}

fn block_comment(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0usize;
    let mut at = 0;
    loop {
        match bytes.get(at..at + 2)? {
            b"{-" => (depth, at) = (depth + 1, at + 2),
            b"-}" if depth == 1 => return Some(at + 2),
            b"-}" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

impl<'s> Iterator for Lexer<'s> {
    type Item = Lexeme<'s>;

    #[inline(always)]
    fn next(&mut self) -> Option<Lexeme<'s>> {
        self.skip_blanks_and_comments();
        let start = self.at;
        let column = self.column;
        let first_on_line = self.fresh_line;
        let (token, length) = match self.plain_token() {
            Some((token, length)) => {
                (self.at, self.column) = (start + length, column + length as u32);
                (token, length)
            }
            None => {
                let (token, length) = self.token()?;
                self.advance(length);
                (token, if token == Token::Stray("{-") { 2 } else { length })
            }
        };
        self.fresh_line = false;
        Some(Lexeme { token, span: Span::new(start, start + length), column, first_on_line })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str) -> Vec<Token<'_>> {
        Lexer::new(text).map(|lexeme| lexeme.token).collect()
    }

    #[test]
    fn unicode_spellings_are_the_ascii_tokens() {
        assert_eq!(tokens("λx → x ≤ 1 ≥ ≠"), tokens("\\x -> x <= 1 >= /="));
        assert_eq!(
            tokens("λόγος Ω 数"),
            [Token::Lower("λόγος"), Token::Upper("Ω"), Token::Lower("数")]
        );
    }

    #[test]
    fn comments_nest_and_end_operators() {
        assert_eq!(tokens("a {- {- b -} -} +-- c\nd"), tokens("a + d"));
        assert_eq!(tokens("{- {- -} a"), [Token::Stray("{-")]);
    }

    #[test]
    fn tabs_stop_every_eight_columns() {
        let columns: Vec<u32> = Lexer::new("é\ta\n        \tb").map(|l| l.column).collect();
        assert_eq!(columns, [1, 9, 17]);
    }
}
