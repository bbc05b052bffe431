//! Feeds tokens to chumsky, and turns its errors into diagnostics.

use chumsky::Parser;
use chumsky::error::{Rich, RichPattern, RichReason};
use chumsky::input::{Input, MappedInput};

use super::codes;
use super::diagnostic::Diagnostic;
use super::span::Span;
use super::token::Token;

/// The input of every parser.
pub type Tokens<'t, 's> = MappedInput<'t, Token<'s>, Span, &'t [(Token<'s>, Span)]>;

/// The state of a parser whose errors can be put into words.
pub type Explained<'t, 's> = chumsky::extra::Err<Rich<'t, Token<'s>, Span>>;

/// Parses `tokens`, which should be a `whole`, such as "declaration".
pub fn parse_tokens<'t, 's: 't, T>(
    parser: &impl Parser<'t, Tokens<'t, 's>, T, Explained<'t, 's>>,
    tokens: &'t [(Token<'s>, Span)],
    whole: &str,
) -> Result<T, Diagnostic> {
    parser.parse(token_input(tokens)).into_result().map_err(|all| syntax_error(&all[0], whole))
}

pub(crate) fn token_input<'t, 's>(tokens: &'t [(Token<'s>, Span)]) -> Tokens<'t, 's> {
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.split_token_span(Span { start: end, end })
}

impl chumsky::span::Span for Span {
    type Context = ();
    type Offset = u32;

    fn new((): (), range: std::ops::Range<u32>) -> Span {
        Span { start: range.start, end: range.end.max(range.start) }
    }

    fn context(&self) {}

    fn start(&self) -> u32 {
        self.start
    }

    fn end(&self) -> u32 {
        self.end
    }
}

/// Says what was found and what could have stood there. `whole` names what was being parsed,
/// such as "declaration".
pub(crate) fn syntax_error(error: &Rich<'_, Token<'_>, Span>, whole: &str) -> Diagnostic {
    const MOST_EXPECTED: usize = 6;
    let span = *error.span();
    if let RichReason::Custom(message) = error.reason() {
        return Diagnostic::new(codes::SYNTAX, message.as_str()).at(span, "here");
    }
    let end = format!("the end of the {whole}");
    let describe = |pattern: &RichPattern<'_, Token<'_>>| match pattern {
        RichPattern::Token(token) => Some(token.to_string()),
        RichPattern::Label(label) => Some(label.to_string()),
        RichPattern::EndOfInput => Some(end.clone()),
        _ => None,
    };
    let mut expected: Vec<String> = error.expected().filter_map(describe).collect();
    expected.sort();
    expected.dedup();
    let found = error.found().map_or(end.clone(), Token::to_string);
    let label = match expected.as_slice() {
        [only] => format!("expected {only}"),
        [most @ .., last] if most.len() < MOST_EXPECTED => {
            format!("expected {} or {last}", most.join(", "))
        }
        _ => "this cannot stand here".to_owned(),
    };
    Diagnostic::new(codes::SYNTAX, format!("did not expect {found}")).at(span, label)
}
