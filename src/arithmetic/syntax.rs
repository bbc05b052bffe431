//! Parses the statements and the steps of a `.cha` file. Terms and formulas go straight into the
//! table of expressions, so there is no tree to overflow a stack.

use std::cell::RefCell;

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;
use unravel_lang::text::{Diagnostic, Span, Token};

use super::expressions::{Expressions, Id};
use crate::cyclic::outline::{self, Boxed, Line, Name, word};
use crate::ha::Expr;

/// Numerals are unary.
const MAX_NUMERAL: usize = 10_000;

const RESERVED: &[&str] =
    &["forall", "exists", "not", "suc", "true", "false", "with", "in", "as", "theorem", "proof"];

/// `theorem NAME: Γ |- δ`
pub struct Statement<'s> {
    pub name: Name<'s>,
    pub context: Vec<(Option<Name<'s>>, Id)>,
    pub goal: Id,
}

/// `NAME with x := n, …`: a hypothesis, a label, a theorem or an axiom, at some terms.
#[derive(Clone)]
pub struct Citation<'s> {
    pub name: Name<'s>,
    pub with: Vec<(Name<'s>, Id)>,
}

#[derive(Clone)]
pub enum Rule<'s> {
    Identity,
    Weaken(Vec<Name<'s>>),
    Cut(Name<'s>, Id),
    EqLeft(Name<'s>),
    EqRight,
    FalseLeft,
    TrueRight,
    OrLeft(Name<'s>),
    OrRight { second: bool },
    AndLeft(Name<'s>, [Name<'s>; 2]),
    AndRight,
    ImpliesLeft(Name<'s>),
    ImpliesRight(Vec<Name<'s>>),
    ExistsLeft(Name<'s>, Name<'s>),
    ExistsRight(Id),
    ForallLeft(Name<'s>, Vec<Id>, Option<Name<'s>>),
    ForallRight(Vec<Name<'s>>),
    Case(Name<'s>),
    Back(Citation<'s>),
    Apply(Citation<'s>),
    Use(Citation<'s>, Name<'s>),
    Rewrite { backwards: bool, equation: Citation<'s>, place: Option<Name<'s>> },
    Compute(Option<Name<'s>>),
}

const RULES: [&str; 23] = [
    "identity",
    "weaken",
    "cut",
    "eq-left",
    "eq-right",
    "false-left",
    "true-right",
    "or-left",
    "or-right",
    "and-left",
    "and-right",
    "implies-left",
    "implies-right",
    "exists-left",
    "exists-right",
    "forall-left",
    "forall-right",
    "case",
    "back",
    "apply",
    "use",
    "rewrite",
    "compute",
];

pub struct Step<'s> {
    pub label: Option<Name<'s>>,
    pub rule: Rule<'s>,
    /// The rule and its arguments.
    pub span: Span,
}

/// A term or a formula, and its place.
type Phrase = (Id, Span);

/// Builds what the parser recognises, and keeps the first fault that is not one of grammar.
struct Builder<'e> {
    exprs: RefCell<&'e mut Expressions>,
    fault: RefCell<Option<Diagnostic>>,
}

impl Builder<'_> {
    fn make(&self, expr: Expr) -> Id {
        self.exprs.borrow_mut().make(expr)
    }

    fn expect(&self, term: bool, (id, span): Phrase) -> Id {
        if self.exprs.borrow().get(id).is_term() != term {
            let [wanted, found] = [term, !term].map(|term| if term { "term" } else { "formula" });
            let fault = Diagnostic::new("E520", format!("expected a {wanted}"));
            self.fault.borrow_mut().get_or_insert(fault.at(span, format!("this is a {found}")));
        }
        id
    }

    fn numeral(&self, digits: &str, span: Span) -> Id {
        let value =
            digits.parse().ok().filter(|&value| value <= MAX_NUMERAL).unwrap_or_else(|| {
                let title = format!("the limit of {MAX_NUMERAL} on a numeral was reached");
                let fault = Diagnostic::new("L503", title).at(span, "numerals are unary");
                self.fault.borrow_mut().get_or_insert(fault.hint("write it as a product"));
                0
            });
        let mut exprs = self.exprs.borrow_mut();
        exprs.spend(value);
        let (value, zero) = (if exprs.exhausted() { 0 } else { value }, exprs.make(Expr::Zero));
        (0..value).fold(zero, |less, _| exprs.make(Expr::Suc(less)))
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
            let variable = exprs.variable(name.text);
            let id = exprs.bind(if exists { Expr::Exists } else { Expr::Forall }, variable, body);
            exprs.binders.insert(id, variable);
            id
        })
    }
}

/// `token`, or a symbol that means the same.
fn spelled<'t, 's: 't>(token: Token<'s>, symbols: &'static [&str]) -> Boxed<'t, 's, Token<'s>> {
    let symbol =
        select! { Token::Symbol(text) | Token::Stray(text) if symbols.contains(&text) => () };
    just(token).or(symbol.to(token)).boxed()
}

fn name<'t, 's: 't>() -> Boxed<'t, 's, Name<'s>> {
    outline::name(RESERVED)
}

fn phrase<'t, 's: 't>(b: &'t Builder) -> Boxed<'t, 's, Phrase> {
    recursive(move |phrase| {
        let atom = choice((
            select! { Token::Number(digits) = e => (digits, e.span()) }
                .map(move |(digits, span)| b.numeral(digits, span)),
            spelled(Token::Lower("false"), &["⊥"]).map(move |_| b.make(Expr::False)),
            spelled(Token::Lower("true"), &["⊤"]).map(move |_| b.make(Expr::True)),
            name().map(move |name| b.exprs.borrow_mut().variable(name.text)),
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

fn statement<'t, 's: 't>(b: &'t Builder) -> Boxed<'t, 's, Statement<'s>> {
    let formula = phrase(b).map(move |phrase| b.expect(false, phrase));
    let hypothesis = name().then_ignore(just(Token::Colon)).or_not().then(formula.clone());
    let context = hypothesis.separated_by(just(Token::Comma)).collect::<Vec<_>>();
    let sequent = context.then_ignore(spelled(Token::Symbol("|-"), &["⊢"])).or_not().then(formula);
    word("theorem")
        .ignore_then(name())
        .then_ignore(just(Token::Colon))
        .then(sequent)
        .map(|(name, (context, goal))| Statement {
            name,
            context: context.unwrap_or_default(),
            goal,
        })
        .boxed()
}

fn step<'t, 's: 't>(b: &'t Builder) -> Boxed<'t, 's, Step<'s>> {
    let term = phrase(b).map(move |phrase| b.expect(true, phrase)).boxed();
    let formula = phrase(b).map(move |phrase| b.expect(false, phrase));
    let names = || name().repeated().at_least(1).collect::<Vec<_>>();
    let after = |keyword| word(keyword).ignore_then(name()).boxed();
    let value = name().then_ignore(just(Token::Symbol(":="))).then(term.clone());
    let with =
        word("with").ignore_then(value.separated_by(just(Token::Comma)).at_least(1).collect());
    let citation = name().then(with.or_not());
    let citation = citation.map(|(name, with)| Citation { name, with: with.unwrap_or_default() });
    let cited = |keyword| word(keyword).ignore_then(citation.clone()).boxed();
    let side = just(Token::Number("0")).to(false).or(just(Token::Number("1")).to(true));
    let terms = term.clone().separated_by(just(Token::Comma)).at_least(1).collect();
    let rule = choice(vec![
        word("identity").to(Rule::Identity).boxed(),
        word("weaken").ignore_then(names()).map(Rule::Weaken).boxed(),
        after("cut")
            .then_ignore(just(Token::Colon))
            .then(formula)
            .map(|(h, f)| Rule::Cut(h, f))
            .boxed(),
        after("eq-left").map(Rule::EqLeft).boxed(),
        word("eq-right").to(Rule::EqRight).boxed(),
        word("false-left").to(Rule::FalseLeft).boxed(),
        word("true-right").to(Rule::TrueRight).boxed(),
        after("or-left").map(Rule::OrLeft).boxed(),
        word("or-right").ignore_then(side).map(|second| Rule::OrRight { second }).boxed(),
        group((after("and-left"), after("as"), name()))
            .map(|(h, a, b)| Rule::AndLeft(h, [a, b]))
            .boxed(),
        word("and-right").to(Rule::AndRight).boxed(),
        after("implies-left").map(Rule::ImpliesLeft).boxed(),
        word("implies-right").ignore_then(names()).map(Rule::ImpliesRight).boxed(),
        after("exists-left").then(name()).map(|(h, x)| Rule::ExistsLeft(h, x)).boxed(),
        word("exists-right").ignore_then(term).map(Rule::ExistsRight).boxed(),
        group((after("forall-left"), terms, after("as").or_not()))
            .map(|(h, terms, new)| Rule::ForallLeft(h, terms, new))
            .boxed(),
        word("forall-right").ignore_then(names()).map(Rule::ForallRight).boxed(),
        after("case").map(Rule::Case).boxed(),
        cited("back").map(Rule::Back).boxed(),
        cited("apply").map(Rule::Apply).boxed(),
        cited("use").then(after("as")).map(|(fact, h)| Rule::Use(fact, h)).boxed(),
        word("rewrite")
            .ignore_then(spelled(Token::Symbol("<-"), &["←"]).or_not())
            .then(citation.clone())
            .then(after("in").or_not())
            .map(|((arrow, equation), place)| Rule::Rewrite {
                backwards: arrow.is_some(),
                equation,
                place,
            })
            .boxed(),
        word("compute").ignore_then(after("in").or_not()).map(Rule::Compute).boxed(),
    ]);
    name()
        .then_ignore(just(Token::Colon))
        .or_not()
        .then(rule.labelled("a rule").map_with(|rule, e| (rule, e.span())))
        .map(|(label, (rule, span))| Step { label, rule, span })
        .boxed()
}

/// A line whose rule is no rule gets a better message than the grammar would give.
fn require_rule(line: &Line) -> Result<(), Diagnostic> {
    match line.tokens[..] {
        [_, (Token::Colon, _), (Token::Lower(text), span), ..]
        | [(Token::Lower(text), span), (Token::Lower(_) | Token::Number(_), _), ..]
        | [(Token::Lower(text), span)]
            if !RULES.contains(&text) =>
        {
            Err(outline::unknown("rule", Name { text, span }, RULES))
        }
        _ => Ok(()),
    }
}

fn building<T>(
    exprs: &mut Expressions,
    parse: impl FnOnce(&Builder) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let builder = Builder { exprs: RefCell::new(exprs), fault: RefCell::new(None) };
    let parsed = parse(&builder)?;
    builder.fault.into_inner().map_or(Ok(parsed), Err)
}

pub fn parse_statement<'s>(
    exprs: &mut Expressions,
    lines: &[Line<'s>],
) -> Result<Statement<'s>, Diagnostic> {
    let tokens = outline::joined(lines);
    building(exprs, |builder| outline::parse(&statement(builder), &tokens, "statement"))
}

pub fn parse_steps<'s>(
    exprs: &mut Expressions,
    lines: &[Line<'s>],
) -> Result<Vec<Step<'s>>, Diagnostic> {
    building(exprs, |builder| {
        let step = step(builder);
        let parsed = lines.iter().map(|line| {
            require_rule(line)?;
            outline::parse(&step, &line.tokens, "step")
        });
        parsed.collect()
    })
}
