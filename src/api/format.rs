//! Tells the kinds of input apart.

use unravel_lang::text::{Diagnostic, Lexer, Source, Token};

use crate::codes;

/// What a text is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.rec`
    Program,
    /// `.ind`
    Core,
    /// `.json`: a sloped graph, or a saved proof.
    Json,
    /// `.jsonl`: a sloped graph on each line.
    JsonLines,
    /// `.cyc`
    CyclicProof,
    /// `.cha`
    Arithmetic,
}

impl Format {
    /// The format that a file name's extension stands for, in upper or lower case.
    pub fn of_name(name: &str) -> Option<Format> {
        Some(match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "rec" => Format::Program,
            "ind" => Format::Core,
            "json" => Format::Json,
            "jsonl" => Format::JsonLines,
            "cyc" => Format::CyclicProof,
            "cha" => Format::Arithmetic,
            _ => return None,
        })
    }

    /// The format of a source: by its name, or else by how it starts.
    pub fn of(source: &Source) -> Format {
        Format::of_name(source.name()).unwrap_or_else(|| Format::of_text(source.text()))
    }

    pub(super) fn of_text(text: &str) -> Format {
        let start: Vec<Token> = Lexer::new(text).take(3).map(|lexeme| lexeme.token).collect();
        let is_object = |line: &str| line.starts_with('{') && line.trim_end().ends_with('}');
        let is_theorem = |line: &str| line.starts_with("theorem ");
        match start[..] {
            [Token::Lower("core"), Token::Number(_), ..]
                if start.get(2) != Some(&Token::Equals) =>
            {
                Format::Core
            }
            [Token::LeftBrace, ..] if text.trim_start().lines().next().is_some_and(is_object) => {
                Format::JsonLines
            }
            [Token::LeftBrace, ..] => Format::Json,
            [_, Token::Colon, ..] => Format::Program,
            [Token::Lower("sort" | "inductive" | "judgment"), ..] => Format::CyclicProof,
            [Token::Lower("theorem"), ..] => Format::Arithmetic,
            // A program may start with a clause of a function that has one of these names.
            [Token::Lower("predicate" | "function"), ..] if text.lines().any(is_theorem) => {
                Format::Arithmetic
            }
            _ => Format::Program,
        }
    }

    /// The message for a command that does not take this format.
    pub(crate) fn unsuited(self, command: &str) -> Diagnostic {
        let (what, instead) = match self {
            Format::Program => ("a program", "`check`, `compile` or `run`"),
            Format::Core => ("a core file", "`verify` or `run`"),
            Format::Json | Format::JsonLines => ("a sloped graph", "`check` or `prove`"),
            Format::CyclicProof => ("a cyclic proof", "`check` or `prove`"),
            Format::Arithmetic => ("a cyclic proof", "`check`, `prove` or `compile --to rocq`"),
        };
        Diagnostic::new(codes::WRONG_FORMAT, format!("`{command}` does not take {what}"))
            .with_hint(format!("use {instead}"))
    }
}
