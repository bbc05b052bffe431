//! Names, and the messages for one that means nothing or two things.

use unravel_lang::text::{Diagnostic, Span};

use crate::codes;

/// A name and its place.
#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

/// `name` is declared a second time.
pub fn repeated(kind: &str, name: Name, first: Span) -> Diagnostic {
    Diagnostic::new(codes::NAME_TAKEN, format!("there is already a {kind} `{}`", name.text))
        .at(name.span, "declared again here")
        .at(first, "first declared here")
}

/// `name` is none of the `known` ones.
pub fn unknown<'a>(kind: &str, name: Name, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::new(codes::NAME_UNKNOWN, format!("there is no {kind} `{}`", name.text))
        .at(name.span, "not known here")
        .suggest(name.text, known)
}

pub fn no_proof() -> Diagnostic {
    Diagnostic::new(codes::NO_PROOF, "the file holds no proof")
}
