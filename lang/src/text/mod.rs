//! What every text format shares: decoding, tokens, places and messages.

pub mod codes;
mod diagnostic;
mod garbled;
mod layout;
mod lexer;
mod parsing;
mod render;
mod severity;
mod source;
mod span;
mod token;
mod words;

pub use diagnostic::{Diagnostic, Label};
pub(crate) use layout::{Blocks, lay_out_with};
pub use layout::{Layout, lay_out};
pub(crate) use lexer::comment_length;
pub use lexer::{Lexeme, Lexer};
pub use parsing::{Explained, Tokens, parse_tokens};
pub(crate) use parsing::{syntax_error, token_input};
pub use severity::Severity;
pub use source::{MAX_FILE_BYTES, Source};
pub use span::Span;
pub use token::{Token, number};
pub use words::{
    MOST_LISTED, abridged, listed, nearest, plural, printable, shortened, without_middle,
};
