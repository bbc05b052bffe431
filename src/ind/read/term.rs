//! A core file as it was written. Types, patterns, facts and expressions are all one kind of term,
//! and are told apart later by where they stand.

use unravel_lang::text::{Span, Token};

use crate::ind::tree::*;

#[derive(Clone, Debug)]
pub struct Term<'s> {
    pub kind: Kind<'s>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind<'s> {
    /// A name or `_`, or several names joined by dots.
    Name(Vec<&'s str>),
    Number(&'s str),
    /// A head and its arguments.
    Apply(Vec<Term<'s>>),
    Binary(Token<'s>, Box<[Term<'s>; 2]>),
    Tuple(Vec<Term<'s>>),
    List(Vec<Term<'s>>),
    /// `@t`
    Marked(Box<Term<'s>>),
    /// `{a, b; c}`
    Braces(Vec<Vec<Term<'s>>>),
    Lambda(Vec<Term<'s>>, Box<Term<'s>>),
    /// A `case`, a `let` or an `if`.
    Case(Box<Term<'s>>, Vec<(Term<'s>, Term<'s>)>),
}

#[derive(Clone, Debug)]
pub struct Binder<'s> {
    pub param: Term<'s>,
    pub hypothesis: Option<&'s str>,
}

#[derive(Clone, Debug)]
pub enum Item<'s> {
    Data(Term<'s>, Vec<Term<'s>>),
    /// A name, with `@` if it is erased; what stands before `=>`; and a contract.
    Signature(Term<'s>, Option<Term<'s>>, Term<'s>),
    Definition(Term<'s>, Vec<Binder<'s>>, Term<'s>),
    /// `by 1 = {…}`, which the definition before it cites.
    Proof(Term<'s>, Term<'s>),
    Group(Binder<'s>, Vec<Item<'s>>),
}

impl<'s> Term<'s> {
    /// The head and the arguments; a term that is not an application has none.
    pub(super) fn applied(&self) -> (&Term<'s>, &[Term<'s>]) {
        match &self.kind {
            Kind::Apply(parts) => (&parts[0], &parts[1..]),
            _ => (self, &[]),
        }
    }

    pub(super) fn dotted(&self) -> Option<String> {
        if let Kind::Name(parts) = &self.kind { Some(parts.join(".")) } else { None }
    }

    pub(super) fn variable(&self) -> Option<&'s str> {
        match &self.kind {
            Kind::Name(parts) if parts.len() == 1 && !parts[0].starts_with(char::is_uppercase) => {
                Some(parts[0])
            }
            _ => None,
        }
    }

    pub(super) fn digits(&self) -> Option<&'s str> {
        if let Kind::Number(digits) = self.kind { Some(digits) } else { None }
    }

    pub(super) fn binary(&self, wanted: Token) -> Option<&[Term<'s>; 2]> {
        match &self.kind {
            Kind::Binary(operator, operands) if *operator == wanted => Some(operands),
            _ => None,
        }
    }

    /// The term without its `@`, and whether it had one.
    pub(super) fn unmarked(&self) -> (&Term<'s>, bool) {
        if let Kind::Marked(inner) = &self.kind { (inner, true) } else { (self, false) }
    }
}

pub fn place(term: &Term) -> Place {
    (term.span.start, term.span.end)
}
