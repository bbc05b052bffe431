//! Parses terms and formulas. They go straight into the table of expressions, so there is no tree to
//! overflow a stack.

use std::cell::RefCell;

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;
use unravel_lang::text::{Diagnostic, Span, Token, plural};

use super::logic::{Expressions, Id, RESERVED};
use crate::codes;
use crate::proofs::ha::Expr;
use crate::proofs::outline::{self, Boxed, Name, word};

/// Numerals are unary.
const MAX_NUMERAL: usize = 10_000;

/// A term or a formula, and its place.
type Phrase = (Id, Span);

/// Builds what the parser recognises, and keeps the first fault that is not one of grammar.
pub struct Builder<'e> {
    exprs: RefCell<&'e mut Expressions>,
    fault: RefCell<Option<Diagnostic>>,
}

impl Builder<'_> {
    fn make(&self, expr: Expr) -> Id {
        self.exprs.borrow_mut().make(expr)
    }

    pub(super) fn expect(&self, term: bool, (id, span): Phrase) -> Id {
        if self.exprs.borrow().get(id).is_term() != term {
            let [wanted, found] = [term, !term].map(|term| if term { "term" } else { "formula" });
            let fault = Diagnostic::new(codes::TERM_OR_FORMULA, format!("expected a {wanted}"));
            self.fault.borrow_mut().get_or_insert(fault.at(span, format!("this is a {found}")));
        }
        id
    }

    fn numeral(&self, digits: &str, span: Span) -> Id {
        let value =
            digits.parse().ok().filter(|&value| value <= MAX_NUMERAL).unwrap_or_else(|| {
                let title = format!("the limit of {MAX_NUMERAL} on a numeral was reached");
                let fault =
                    Diagnostic::new(codes::NUMERAL_TOO_LARGE, title).at(span, "numerals are unary");
                self.fault.borrow_mut().get_or_insert(fault.with_hint("write it as a product"));
                0
            });
        let mut exprs = self.exprs.borrow_mut();
        exprs.spend(value);
        let value = if exprs.exhausted() { 0 } else { value };
        let zero = exprs.make(Expr::Zero);
        (0..value).fold(zero, |less, _| exprs.make(Expr::Suc(less)))
    }

    /// A variable, or a symbol with its arguments.
    fn named(&self, name: Name, arguments: Option<Vec<Phrase>>) -> Id {
        let symbol = self.exprs.borrow().symbol_named(name.text);
        let Some(symbol) = symbol else {
            if arguments.is_some() {
                let exprs = self.exprs.borrow();
                let known = exprs.symbols.iter().map(|symbol| symbol.name.as_str());
                let mut fault = outline::unknown("predicate or function", name, known);
                if fault.hint().is_none() {
                    let how = format!("`predicate {0}(...)` or `function {0}(...)`", name.text);
                    fault = fault.with_hint(format!("declare it above, with {how}"));
                }
                self.fault.borrow_mut().get_or_insert(fault);
            }
            return self.exprs.borrow_mut().variable(name.text);
        };
        let arguments = arguments.unwrap_or_default();
        let arity = self.exprs.borrow().symbols[symbol as usize].arity as usize;
        if arguments.len() != arity {
            let title = format!("`{}` takes {}", name.text, plural(arity, "argument"));
            let label = format!("here it has {}", arguments.len());
            self.fault
                .borrow_mut()
                .get_or_insert(Diagnostic::new(codes::SYMBOL_ARITY, title).at(name.span, label));
        }
        let terms: Vec<Id> = arguments.into_iter().map(|term| self.expect(true, term)).collect();
        let mut list = self.make(Expr::NoArguments);
        for &term in terms.iter().rev() {
            list = self.make(Expr::Arguments(term, list));
        }
        self.exprs.borrow_mut().application(symbol, list)
    }

    fn not(&self, formula: Id) -> Id {
        self.make(Expr::Implies(formula, self.make(Expr::False)))
    }

    fn binary(&self, left: Phrase, operator: Token, right: Phrase) -> Phrase {
        let terms = !matches!(operator, Token::Arrow | Token::Or | Token::And);
        let (a, b) = (self.expect(terms, left), self.expect(terms, right));
        let ordered = |low, high, strict| self.exprs.borrow_mut().ordered(low, high, strict);
        let id = match operator {
            Token::Arrow => self.make(Expr::Implies(a, b)),
            Token::Or => self.make(Expr::Or(a, b)),
            Token::And => self.make(Expr::And(a, b)),
            Token::Plus => self.make(Expr::Add(a, b)),
            Token::Times => self.make(Expr::Mul(a, b)),
            Token::Unequal => self.not(self.make(Expr::Equal(a, b))),
            Token::Less | Token::LessEqual => ordered(a, b, operator == Token::Less),
            Token::Greater | Token::GreaterEqual => ordered(b, a, operator == Token::Greater),
            _ => self.make(Expr::Equal(a, b)),
        };
        (id, left.1.to(right.1))
    }

    fn quantify(&self, (exists, names): (bool, Vec<Name>), body: Phrase) -> Id {
        let body = self.expect(false, body);
        let mut exprs = self.exprs.borrow_mut();
        names.iter().rfold(body, |body, name| {
            if exprs.symbol_named(name.text).is_some() {
                self.fault.borrow_mut().get_or_insert(no_variable(*name));
            }
            let variable = exprs.variable(name.text);
            let id = exprs.bind(if exists { Expr::Exists } else { Expr::Forall }, variable, body);
            exprs.binders.insert(id, variable);
            id
        })
    }
}

/// A symbol's name stands where a variable is introduced.
pub fn no_variable(name: Name) -> Diagnostic {
    Diagnostic::new(codes::NAME_TAKEN, format!("there is already a symbol `{}`", name.text))
        .at(name.span, "a variable needs a name of its own")
}

pub fn building<T>(
    exprs: &mut Expressions,
    parse: impl FnOnce(&Builder) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let builder = Builder { exprs: RefCell::new(exprs), fault: RefCell::new(None) };
    let parsed = parse(&builder)?;
    builder.fault.into_inner().map_or(Ok(parsed), Err)
}

/// `token`, or a symbol that means the same.
pub fn spelled<'t, 's: 't>(token: Token<'s>, symbols: &'static [&str]) -> Boxed<'t, 's, Token<'s>> {
    let symbol =
        select! { Token::Symbol(text) | Token::Stray(text) if symbols.contains(&text) => () };
    just(token).or(symbol.to(token)).boxed()
}

pub fn name<'t, 's: 't>() -> Boxed<'t, 's, Name<'s>> {
    outline::name(RESERVED)
}

pub fn phrase<'t, 's: 't>(b: &'t Builder) -> Boxed<'t, 's, Phrase> {
    recursive(move |phrase| {
        let arguments = outline::bracketed(Parser::boxed(phrase.clone()));
        let atom = choice((
            select! { Token::Number(digits) = e => (digits, e.span()) }
                .map(move |(digits, span)| b.numeral(digits, span)),
            spelled(Token::Lower("false"), &["⊥"]).map(move |_| b.make(Expr::False)),
            spelled(Token::Lower("true"), &["⊤"]).map(move |_| b.make(Expr::True)),
            name().then(arguments).map(move |(name, arguments)| b.named(name, arguments)).boxed(),
            phrase
                .delimited_by(just(Token::LeftParen), just(Token::RightParen))
                .map(|(id, _): Phrase| id),
        ));
        let quantifier = spelled(Token::Lower("forall"), &["∀"])
            .to(false)
            .or(spelled(Token::Lower("exists"), &["∃"]).to(true))
            .then(name().repeated().at_least(1).collect::<Vec<_>>())
            .then_ignore(just(Token::Dot));
        let relations = [Token::Less, Token::LessEqual, Token::Greater, Token::GreaterEqual];
        let relation =
            choice((just(Token::Equals), spelled(Token::Unequal, &["!="]), one_of(relations)));
        let binary = move |power, operator: Boxed<'t, 's, Token<'s>>| {
            infix(power, operator.labelled("an operator"), move |l, op, r, _| b.binary(l, op, r))
        };
        atom.map_with(|id, e| (id, e.span()))
            .boxed()
            .pratt((
                prefix(0, quantifier, move |op, body, e| (b.quantify(op, body), e.span())),
                binary(right(1), just(Token::Arrow).boxed()),
                binary(right(2), spelled(Token::Or, &["∨"])),
                binary(right(3), spelled(Token::And, &["∧"])),
                prefix(4, spelled(Token::Lower("not"), &["~", "¬"]), move |_, body, e| {
                    (b.not(b.expect(false, body)), e.span())
                }),
                binary(left(5), relation.boxed()),
                binary(left(6), just(Token::Plus).boxed()),
                binary(left(7), spelled(Token::Times, &["×"])),
                prefix(8, word("suc"), move |_, less, e| {
                    (b.make(Expr::Suc(b.expect(true, less))), e.span())
                }),
            ))
            .labelled("a term or a formula")
            .boxed()
    })
    .boxed()
}
