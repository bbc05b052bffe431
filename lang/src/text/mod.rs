//! What every text format shares: decoding, tokens, places and messages.

mod diagnostic;
mod layout;
mod lexer;
mod render;
mod source;
mod syntax_error;
mod token;

pub use diagnostic::{Diagnostic, Label, Severity, nearest, plural};
pub use layout::{Layout, lay_out};
pub(crate) use lexer::comment_length;
pub use lexer::{Lexeme, Lexer};
pub use source::{MAX_FILE_BYTES, Source, Span};
pub use syntax_error::{Tokens, syntax_error, token_input};
pub use token::{Token, number};
