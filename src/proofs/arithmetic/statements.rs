//! Splits a `.cha` file into symbols and theorems, and reads what each of them states.

use hashbrown::HashMap;
use unravel_lang::text::{Diagnostic, Source, Span, Token};

use super::logic::{Expressions, Printer};
use super::steps::{Goal, MAX_WORK, WIDEST, out_of_work, too_wide};
use super::syntax;
use crate::codes;
use crate::proofs::ha::Symbol;
use crate::proofs::outline::{self, Line, Name};
use crate::proofs::saved::MAX_SHOWN_BYTES;

pub enum Part<'s> {
    /// `predicate P(x), Q` or `function f(x)`
    Symbols(Line<'s>),
    /// The lines before `proof`, and those after it if it is there.
    Theorem(Vec<Line<'s>>, Option<Vec<Line<'s>>>),
}

pub struct Stated<'s> {
    pub name: Name<'s>,
    pub goal: Goal,
    /// The sequent in full, with its bound variables as they were written.
    pub text: String,
}

/// The theorems of a file, without their proofs.
pub struct Statements<'s> {
    pub exprs: Expressions,
    pub theorems: Vec<Stated<'s>>,
}

/// No step starts so, which leaves both words free as names.
fn declares_symbols(line: &Line) -> bool {
    match line.tokens[..] {
        [_, (Token::Colon, _), ..] => false,
        [(Token::Lower("predicate" | "function"), _), ..] => true,
        _ => false,
    }
}

pub fn parts(source: &Source) -> Result<Vec<Part<'_>>, Diagnostic> {
    let is_proof = |line: &Line| matches!(line.tokens[..], [(Token::Lower("proof"), _)]);
    let mut parts = Vec::new();
    for mut lines in outline::declarations(source, &["theorem"])? {
        if !declares_symbols(&lines[0]) {
            let Some(proof) = lines.iter().skip(1).position(is_proof) else {
                parts.push(Part::Theorem(lines, None));
                continue;
            };
            let head = lines.drain(..=proof).collect();
            let end = lines.iter().position(declares_symbols).unwrap_or(lines.len());
            parts.push(Part::Theorem(head, Some(lines.drain(..end).skip(1).collect())));
        }
        parts.extend(lines.into_iter().map(Part::Symbols));
    }
    if !parts.iter().any(|part| matches!(part, Part::Theorem(..))) {
        return Err(outline::no_proof().with_hint("start with `theorem NAME: FORMULA`"));
    }
    Ok(parts)
}

/// Reads the statements alone, so the steps under them need not be right.
pub fn statements(source: &Source) -> Result<Statements<'_>, Vec<Diagnostic>> {
    let mut all = Statements { exprs: Expressions::default(), theorems: Vec::new() };
    all.exprs.allow(MAX_WORK);
    let mut declared = Declared::default();
    for part in parts(source).map_err(|fault| vec![fault])? {
        let outcome = match part {
            Part::Symbols(line) => declared.symbols(&mut all.exprs, &line),
            Part::Theorem(head, steps) => declared
                .theorem(&mut all.exprs, &head, steps.is_some())
                .map(|stated| all.theorems.push(stated)),
        };
        outcome.map_err(|fault| vec![fault])?;
    }
    Ok(all)
}

/// Where each theorem and each symbol so far is declared.
#[derive(Default)]
pub struct Declared<'s> {
    theorems: HashMap<&'s str, Span>,
    symbols: HashMap<&'s str, Span>,
}

impl<'s> Declared<'s> {
    pub fn symbols(&mut self, exprs: &mut Expressions, line: &Line<'s>) -> Result<(), Diagnostic> {
        let is_predicate = line.tokens[0].0 == Token::Lower("predicate");
        for (name, arity) in syntax::parse_symbols(line)? {
            if let Some(first) = self.symbols.insert(name.text, name.span) {
                return Err(outline::repeated("symbol", name, first));
            }
            if exprs.is_variable(name.text) {
                let title = format!("there is already a variable `{}`", name.text);
                let label = "an axiom or an earlier theorem has a variable of this name";
                return Err(Diagnostic::new(codes::NAME_TAKEN, title).at(name.span, label));
            }
            exprs.symbol(&Symbol { name: name.text.to_owned(), arity: arity as u32, is_predicate });
        }
        Ok(())
    }

    pub fn theorem(
        &mut self,
        exprs: &mut Expressions,
        head: &[Line<'s>],
        has_proof: bool,
    ) -> Result<Stated<'s>, Diagnostic> {
        let statement = syntax::parse_statement(exprs, head).map_err(|fault| {
            if fault.is(codes::SYNTAX) && !has_proof {
                fault.with_hint(
                    "a theorem is `theorem NAME: FORMULA`, then `proof` on a line of its own",
                )
            } else {
                fault
            }
        })?;
        let name = statement.name;
        let goal = goal(&statement)?;
        if let Some(first) = self.theorems.insert(name.text, name.span) {
            return Err(outline::repeated("theorem", name, first));
        }
        let claim = goal.claim(exprs);
        if exprs.exhausted() {
            return Err(out_of_work(name.span));
        }
        if claim.context.len().max(claim.variables.len()) > WIDEST {
            return Err(too_wide(name.span));
        }
        let text =
            Printer::of(exprs).with_room(MAX_SHOWN_BYTES).sequent(&claim.context, claim.goal);
        Ok(Stated { name, goal, text })
    }
}

/// A hypothesis without a name is called `h1`, `h2` and so on, by its position.
fn goal(statement: &syntax::Statement) -> Result<Goal, Diagnostic> {
    let mut seen = HashMap::new();
    let mut context = Vec::new();
    for (position, &(name, formula)) in (1..).zip(&statement.context) {
        let text = name.map_or_else(|| format!("h{position}"), |name| name.text.to_owned());
        let span = name.unwrap_or(statement.name).span;
        if let Some(first) = seen.insert(text.clone(), span) {
            return Err(outline::repeated("hypothesis", Name { text: &text, span }, first));
        }
        context.push((text, formula));
    }
    Ok(Goal { context, goal: statement.goal })
}
