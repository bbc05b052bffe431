//! The messages for a name that means nothing, or two things.

use crate::text::{Diagnostic, Span, codes};

/// `what` is "name", "function", "constructor", "type" or "type variable".
pub fn unknown<'a>(
    what: &str,
    name: &str,
    span: Span,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    /// Comparing with every name of a huge file, for each of many errors, would take too long.
    const MOST_CANDIDATES: usize = 20_000;
    let error = Diagnostic::new(codes::NOT_DEFINED, format!("there is no {what} `{name}`"))
        .at(span, "not defined");
    let habit = match (what, name) {
        ("type", "Int" | "Integer" | "Natural" | "ℕ") => "the type of numbers is `Nat`",
        ("type", "Option") => "write `Maybe`",
        ("type", "String" | "Char") => "there are no strings or characters; use `List Nat`",
        ("constructor", "S" | "Succ") | ("name", "suc" | "succ") => "the successor is `Suc`",
        ("constructor", "Z" | "O") | ("name", "zero") => "write `0` or `Zero`",
        ("constructor", "Some" | "None") => "the constructors of `Maybe` are `Just` and `Nothing`",
        ("name", "where") => "`where` needs at least one binding after it",
        ("name", "quot" | "rem") => "write `div` and `mod`",
        ("name", "undefined" | "error") => "every function must return a value; use `Maybe`",
        ("name", "head" | "tail" | "last" | "init" | "maximum" | "minimum") => {
            "it has no value for `[]`, so the prelude does not have it; match on the list"
        }
        ("type variable", "deriving") => "write `deriving (Eq, Show)`, after the last constructor",
        _ => {
            let known = known.into_iter();
            let few = known.size_hint().0 < MOST_CANDIDATES;
            return if few { error.suggest(name, known) } else { error };
        }
    };
    error.with_hint(habit)
}

pub fn twice(what: &str, name: &str, again: Span, first: Span) -> Diagnostic {
    Diagnostic::new(codes::DECLARED_TWICE, format!("the {what} `{name}` is declared twice"))
        .at(again, "again here")
        .at(first, "first here")
}
