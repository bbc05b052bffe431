//! The tokens of every text format. A format's own keywords are plain names.

use std::fmt;

use num_bigint::BigUint;

use super::codes;
use super::diagnostic::Diagnostic;
use super::span::Span;

macro_rules! tokens {
    ($($name:ident $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Token<'s> {
            /// A name that does not start with a capital.
            Lower(&'s str),
            Upper(&'s str),
            Number(&'s str),
            /// A run of symbol characters that has no variant of its own.
            Symbol(&'s str),
            /// A character that no format uses, or the start of a comment that never ends.
            Stray(&'s str),
            /// The start of a block that is laid out by columns.
            Open,
            /// The start of the next item of such a block.
            Next,
            /// The end of such a block.
            Close,
            /// The name `where`, where it opens a block of bindings.
            Where,
            $($name,)*
        }

        impl<'s> Token<'s> {
            /// The keyword or punctuation that is spelled `text`.
            #[inline(always)]
            pub(super) fn fixed(text: &str) -> Option<Token<'static>> {
                // As bytes, the match becomes a tree of tests, not a row of comparisons.
                #[allow(non_upper_case_globals)]
                mod spelling {
                    $(pub const $name: &[u8] = $text.as_bytes();)*
                }
                match text.as_bytes() {
                    $(spelling::$name => Some(Token::$name),)*
                    _ => None,
                }
            }

            /// How the token is spelled; layout tokens have no spelling.
            pub fn text(self) -> &'s str {
                use Token::*;
                match self {
                    Lower(text) | Upper(text) | Number(text) | Symbol(text) | Stray(text) => text,
                    Open | Next | Close => "",
                    Where => "where",
                    $($name => $text,)*
                }
            }
        }
    };
}

tokens! {
    Data "data", Case "case", Of "of", Let "let", In "in", If "if", Then "then", Else "else",
    Underscore "_", LeftParen "(", RightParen ")", LeftBracket "[", RightBracket "]",
    LeftBrace "{", RightBrace "}", Comma ",", Semicolon ";", Backslash "\\", Colon ":",
    Equals "=", Bar "|", Arrow "->", At "@", Dot ".", Or "||", And "&&", Equal "==",
    Unequal "/=", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=", Cons "::",
    Append "++", Plus "+", Minus "-", Times "*", Dollar "$", Backtick "`",
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Open => f.write_str("the start of a block"),
            Token::Next => f.write_str("a new line of the block"),
            Token::Close => f.write_str("the end of the block"),
            Token::Stray("{-") => f.write_str("a comment that is never closed"),
            Token::Stray(text) => write!(f, "`{}`", text.escape_debug().collect::<String>()),
            _ => write!(f, "`{}`", self.text()),
        }
    }
}

/// The most digits in a number. Reading one takes quadratic time.
const MAX_DIGITS: usize = 100_000;

impl Token<'_> {
    pub(crate) fn is_keyword(name: &str) -> bool {
        Token::fixed(name).is_some()
    }
}

/// The value of a [`Token::Number`].
pub fn number(digits: &str, span: Span) -> Result<BigUint, Diagnostic> {
    let small = digits.parse::<u64>().ok().map(BigUint::from);
    let value = small.or_else(|| (digits.len() <= MAX_DIGITS).then(|| digits.parse().ok())?);
    value.ok_or_else(|| {
        let title = format!("the limit of {MAX_DIGITS} digits in a number was reached");
        Diagnostic::new(codes::NUMERAL_TOO_LONG, title).at(span, "this number is too long")
    })
}
