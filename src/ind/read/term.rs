//! A core file as it was written. Types, patterns, facts and expressions are all one kind of term,
//! and are told apart later by where they stand.

use unravel_lang::text::{Span, Token};

use crate::ind::tree::*;

#[derive(Clone, Debug)]
pub struct RawTerm<'s> {
    pub kind: RawKind<'s>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum RawKind<'s> {
    /// A name or `_`, or several names joined by dots.
    Name(Vec<&'s str>),
    Number(&'s str),
    /// A head and its arguments.
    Apply(Vec<RawTerm<'s>>),
    Binary(Token<'s>, Box<[RawTerm<'s>; 2]>),
    Tuple(Vec<RawTerm<'s>>),
    List(Vec<RawTerm<'s>>),
    /// `@t`
    Marked(Box<RawTerm<'s>>),
    /// `{a, b; c}`
    Braces(Vec<Vec<RawTerm<'s>>>),
    Lambda(Vec<RawTerm<'s>>, Box<RawTerm<'s>>),
    /// A `case`, a `let` or an `if`.
    Case(Box<RawTerm<'s>>, Vec<(RawTerm<'s>, RawTerm<'s>)>),
}

#[derive(Clone, Debug)]
pub struct Binder<'s> {
    pub param: RawTerm<'s>,
    pub hypothesis: Option<&'s str>,
}

#[derive(Clone, Debug)]
pub enum Item<'s> {
    Data(RawTerm<'s>, Vec<RawTerm<'s>>),
    /// A name, with `@` if it is erased; what stands before `=>`; and a contract.
    Signature(RawTerm<'s>, Option<RawTerm<'s>>, RawTerm<'s>),
    Definition(RawTerm<'s>, Vec<Binder<'s>>, RawTerm<'s>),
    /// `by 1 = {…}`, which the definition before it cites.
    Proof(RawTerm<'s>, RawTerm<'s>),
    Group(Binder<'s>, Vec<Item<'s>>),
}

impl<'s> RawTerm<'s> {
    /// The head and the arguments; a term that is not an application has none.
    pub(super) fn applied(&self) -> (&RawTerm<'s>, &[RawTerm<'s>]) {
        match &self.kind {
            RawKind::Apply(parts) => (&parts[0], &parts[1..]),
            _ => (self, &[]),
        }
    }

    pub(super) fn dotted(&self) -> Option<String> {
        if let RawKind::Name(parts) = &self.kind { Some(parts.join(".")) } else { None }
    }

    pub(super) fn variable(&self) -> Option<&'s str> {
        match &self.kind {
            RawKind::Name(parts)
                if parts.len() == 1 && !parts[0].starts_with(char::is_uppercase) =>
            {
                Some(parts[0])
            }
            _ => None,
        }
    }

    pub(super) fn digits(&self) -> Option<&'s str> {
        if let RawKind::Number(digits) = self.kind { Some(digits) } else { None }
    }

    pub(super) fn binary(&self, wanted: Token) -> Option<&[RawTerm<'s>; 2]> {
        match &self.kind {
            RawKind::Binary(operator, operands) if *operator == wanted => Some(operands),
            _ => None,
        }
    }

    /// The term without its `@`, and whether it had one.
    pub(super) fn unmarked(&self) -> (&RawTerm<'s>, bool) {
        if let RawKind::Marked(inner) = &self.kind { (inner, true) } else { (self, false) }
    }
}

pub fn place(term: &RawTerm) -> Place {
    (term.span.start, term.span.end)
}
