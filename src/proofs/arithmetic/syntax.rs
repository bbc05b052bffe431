//! Parses the declarations of symbols, the statements and the steps of a `.cha` file.

use chumsky::prelude::*;
use unravel_lang::text::{Diagnostic, Span, Token};

use super::formulas::{Builder, building, name, phrase, spelled};
use super::logic::{Expressions, Id};
use crate::proofs::outline::{self, Boxed, Line, Name, word};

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

pub struct WrittenStep<'s> {
    pub label: Option<Name<'s>>,
    pub rule: Rule<'s>,
    /// The rule and its arguments.
    pub span: Span,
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

fn step<'t, 's: 't>(b: &'t Builder) -> Boxed<'t, 's, WrittenStep<'s>> {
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
        .map(|(label, (rule, span))| WrittenStep { label, rule, span })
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

/// `predicate P(x, y), Q` or `function f(x), c`: each name, and how many arguments it takes.
pub fn parse_symbols<'s>(line: &Line<'s>) -> Result<Vec<(Name<'s>, usize)>, Diagnostic> {
    let place = name().ignored().or(just(Token::Underscore).ignored()).boxed();
    let symbol = name().then(outline::bracketed(place));
    let symbol = symbol.map(|(name, places)| (name, places.unwrap_or_default().len())).boxed();
    let symbols = symbol.separated_by(just(Token::Comma)).at_least(1).collect();
    let declaration = word("predicate").or(word("function")).ignore_then(symbols).boxed();
    outline::parse(&declaration, &line.tokens, "declaration")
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
) -> Result<Vec<WrittenStep<'s>>, Diagnostic> {
    building(exprs, |builder| {
        let step = step(builder);
        let parsed = lines.iter().map(|line| {
            require_rule(line)?;
            outline::parse(&step, &line.tokens, "step")
        });
        parsed.collect()
    })
}
