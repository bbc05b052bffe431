//! The layout that `.cyc` and `.cha` files share: declarations made of lines, and a tree of steps.
//!
//! A step's premises are the branches under it, each opened by `|` in one column, and then the
//! next line without a bar, if there is one:
//!
//! ```text
//! cut          -- has two premises, `first` and `second`
//! | first
//!   more       -- the only premise of `first`
//! second
//! ```

use chumsky::prelude::*;
use indexmap::IndexMap;
use unravel_lang::text::{
    Diagnostic, Lexeme, Lexer, Source, Span, Token, Tokens, plural, syntax_error, token_input,
};

const MAX_TOKENS: usize = 2_000_000;
const MAX_LINE_TOKENS: usize = 50_000;
const MAX_BRACKETS: usize = 2_000;

type Extra<'t, 's> = extra::Err<Rich<'t, Token<'s>, Span>>;
pub type Boxed<'t, 's, T> = chumsky::Boxed<'t, 't, Tokens<'t, 's>, T, Extra<'t, 's>>;

/// A line, with those that an open bracket joins to it. It has at least one token.
pub struct Line<'s> {
    /// Without the bar that opens a branch.
    pub tokens: Vec<(Token<'s>, Span)>,
    column: u32,
    bar: Option<Span>,
}

/// A name and its place.
#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

impl Line<'_> {
    fn span(&self) -> Span {
        self.tokens[0].1.to(self.tokens[self.tokens.len() - 1].1)
    }
}

fn is_word(token: Token) -> bool {
    token != Token::Underscore && token.text().starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The lexemes, with `and-left` as one word, `/\` and `\/` as connectives, and no word reserved.
fn lexemes(source: &Source) -> Result<Vec<Lexeme<'_>>, Diagnostic> {
    let mut found: Vec<Lexeme> = Vec::new();
    for mut next in Lexer::new(source.text()) {
        if found.len() >= MAX_TOKENS {
            let title = format!("the limit of {MAX_TOKENS} tokens in a proof file was reached");
            return Err(Diagnostic::new("L500", title)
                .at(next.span, "here")
                .hint("split the file"));
        }
        if is_word(next.token) {
            next.token = Token::Lower(next.token.text());
        }
        let touch = |a: &Lexeme, b: &Lexeme| a.span.end == b.span.start;
        let (parts, token) = match (&found[..], next.token) {
            ([.., a, b], Token::Lower(_) | Token::Number(_))
                if is_word(a.token)
                    && b.token == Token::Minus
                    && touch(a, b)
                    && touch(b, &next) =>
            {
                (2, Token::Lower(source.slice(a.span.to(next.span))))
            }
            ([.., a], Token::Backslash) if a.token == Token::Symbol("/") && touch(a, &next) => {
                (1, Token::And)
            }
            ([.., a], Token::Symbol("/")) if a.token == Token::Backslash && touch(a, &next) => {
                (1, Token::Or)
            }
            _ => (0, next.token),
        };
        let first = found.drain(found.len() - parts..).next().unwrap_or(next);
        found.push(Lexeme { token, span: first.span.to(next.span), ..first });
    }
    Ok(found)
}

fn too_long(span: Span) -> Diagnostic {
    let title = format!("the limit of {MAX_LINE_TOKENS} tokens in one step or statement");
    Diagnostic::new("L501", title + " was reached").at(span, "here").hint("split it")
}

/// The declarations of a file. Each runs from a line that starts with a keyword up to the next.
pub fn declarations<'s>(
    source: &'s Source,
    keywords: &[&str],
) -> Result<Vec<Vec<Line<'s>>>, Diagnostic> {
    let mut found: Vec<Vec<Line>> = Vec::new();
    let (mut brackets, mut lexemes) = (0usize, lexemes(source)?.into_iter().peekable());
    while let Some(mut next) = lexemes.next() {
        let is_label = lexemes.peek().is_some_and(|after| after.token == Token::Colon);
        let declares = next.first_on_line && keywords.contains(&next.token.text()) && !is_label;
        if declares || found.is_empty() {
            found.push(Vec::new());
            brackets = 0;
        }
        let lines = found.last_mut().expect("a declaration is open");
        if lines.is_empty() || next.first_on_line && brackets == 0 {
            let (column, bar) = (next.column, (next.token == Token::Bar).then_some(next.span));
            if let Some(bar) = bar {
                let step = lexemes.next_if(|after| !after.first_on_line);
                next = step.ok_or_else(|| misplaced(bar, "no step follows it on its line"))?;
            }
            lines.push(Line { tokens: Vec::new(), column, bar });
        }
        match next.token {
            Token::LeftParen if brackets == MAX_BRACKETS => {
                let title = format!("the nesting limit of {MAX_BRACKETS} brackets was reached");
                return Err(Diagnostic::new("L502", title).at(next.span, "here"));
            }
            Token::LeftParen => brackets += 1,
            Token::RightParen => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        lines.last_mut().expect("a line is open").tokens.push((next.token, next.span));
    }
    Ok(found)
}

/// The tokens of lines that are read as one.
pub fn joined<'s>(lines: &[Line<'s>]) -> Vec<(Token<'s>, Span)> {
    let bar = |line: &Line| line.bar.map(|span| (Token::Bar, span));
    lines.iter().flat_map(|line| bar(line).into_iter().chain(line.tokens.iter().copied())).collect()
}

fn misplaced(bar: Span, why: &str) -> Diagnostic {
    Diagnostic::new("E500", "this `|` opens no branch").at(bar, why)
}

/// For each step of a proof, the steps that derive its premises.
fn premises(steps: &[Line]) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let mut premises = vec![Vec::new(); steps.len()];
    // The column of each open group of branches, and the step that they belong to.
    let mut open: Vec<(u32, usize)> = Vec::new();
    for (at, line) in steps.iter().enumerate() {
        let inside = open.partition_point(|&(column, _)| column < line.column);
        let closed = open.drain(inside..).next();
        let parent = match (line.bar, closed, at.checked_sub(1)) {
            (Some(bar), Some((column, _)), _) if column != line.column => {
                return Err(misplaced(bar, "it lines up with no `|` above it"));
            }
            (_, Some((_, parent)), _) | (_, None, Some(parent)) => parent,
            (Some(bar), None, None) => return Err(misplaced(bar, "no step comes before it")),
            (None, None, None) => continue,
        };
        open.extend(line.bar.map(|_| (line.column, parent)));
        premises[parent].push(at);
    }
    Ok(premises)
}

/// The steps of one proof, numbered by line. The root is step 0.
pub struct Tree<'s> {
    /// Each step's premises, which come after it.
    pub premises: Vec<Vec<usize>>,
    /// For each step, the first one that is not above it.
    ends: Vec<usize>,
    spans: Vec<Span>,
    labels: IndexMap<&'s str, (usize, Span)>,
}

impl<'s> Tree<'s> {
    /// The name of the proof is a label of its root.
    pub fn new(
        proof: Name<'s>,
        lines: &[Line],
        labels: impl Iterator<Item = Option<Name<'s>>>,
    ) -> Result<Tree<'s>, Diagnostic> {
        if lines.is_empty() {
            let title = format!("`{}` has no proof", proof.text);
            let missing = Diagnostic::new("E511", title).at(proof.span, "no step derives this");
            return Err(missing.hint("write a `proof` line, and its steps on the lines below"));
        }
        let premises = premises(lines)?;
        let mut ends = vec![0; lines.len()];
        for (at, above) in premises.iter().enumerate().rev() {
            ends[at] = above.last().map_or(at + 1, |&last| ends[last]);
        }
        let mut known = IndexMap::new();
        for (at, label) in labels.enumerate().filter_map(|(at, label)| Some((at, label?))) {
            if let Some((_, first)) = known.insert(label.text, (at, label.span)) {
                return Err(repeated("label", label, first));
            }
        }
        known.entry(proof.text).or_insert((0, proof.span));
        Ok(Tree { premises, ends, spans: lines.iter().map(Line::span).collect(), labels: known })
    }

    /// The step that has this label, if there is one. It must be `from`, or lie below it.
    pub fn sprout(&self, label: Name, from: usize) -> Result<Option<usize>, Diagnostic> {
        match self.labels.get(label.text) {
            Some(&(at, _)) if (at..self.ends[at]).contains(&from) => Ok(Some(at)),
            Some(_) => Err(self.unknown_label(label)),
            None => Ok(None),
        }
    }

    pub fn labels(&self) -> impl Iterator<Item = &'s str> {
        self.labels.keys().copied()
    }

    /// `label` cannot be a sprout where it is cited.
    pub fn unknown_label(&self, label: Name) -> Diagnostic {
        let Some(&(_, declared)) = self.labels.get(label.text) else {
            return unknown("label", label, self.labels());
        };
        Diagnostic::new("E503", format!("`{}` is not on the way from the root to here", label.text))
            .at(label.span, "this bud")
            .at(declared, "cannot have this sprout")
            .note("a bud links back to an earlier step of its own branch")
    }

    /// Requires that so many steps stand above the one at `at`.
    pub fn require_premises(&self, at: usize, span: Span, wanted: usize) -> Result<(), Diagnostic> {
        let given = &self.premises[at];
        if given.len() == wanted {
            return Ok(());
        }
        let title =
            format!("this step has {}, and is given {}", plural(wanted, "premise"), given.len());
        let wrong = Diagnostic::new("E512", title).at(span, "this step");
        Err(match given.get(wanted) {
            Some(&extra) => wrong.at(self.spans[extra], "nothing is left for this one to derive"),
            None if wanted == 1 => wrong.hint("derive it on the next line"),
            None => wrong.hint("derive each under this step, in a branch that starts with `|`"),
        })
    }
}

pub fn word<'t, 's: 't>(text: &'static str) -> Boxed<'t, 's, Token<'s>> {
    just(Token::Lower(text)).boxed()
}

/// Any word but the `reserved` ones.
pub fn name<'t, 's: 't>(reserved: &'static [&'static str]) -> Boxed<'t, 's, Name<'s>> {
    select! { Token::Lower(text) = e if !reserved.contains(&text) => Name { text, span: e.span() } }
        .labelled("a name")
        .boxed()
}

/// Parses all of `tokens`. `whole` says what they should be.
pub fn parse<'t, 's: 't, T>(
    parser: &Boxed<'t, 's, T>,
    tokens: &'t [(Token<'s>, Span)],
    whole: &str,
) -> Result<T, Diagnostic> {
    if let Some((_, span)) = tokens.get(MAX_LINE_TOKENS) {
        return Err(too_long(*span));
    }
    parser.parse(token_input(tokens)).into_result().map_err(|all| syntax_error(&all[0], whole))
}

/// `name` is declared a second time.
pub fn repeated(kind: &str, name: Name, first: Span) -> Diagnostic {
    Diagnostic::new("E501", format!("there is already a {kind} `{}`", name.text))
        .at(name.span, "declared again here")
        .at(first, "first declared here")
}

/// `name` is none of the `known` ones.
pub fn unknown<'a>(kind: &str, name: Name, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::new("E502", format!("there is no {kind} `{}`", name.text))
        .at(name.span, "not known here")
        .suggest(name.text, known)
}

pub fn no_proof() -> Diagnostic {
    Diagnostic::new("E513", "the file holds no proof")
}
