//! The grammar of expressions.

use chumsky::prelude::*;

use super::basics::*;
use super::bindings::{binding, block, braced, items, rhs};
use super::patterns::{pattern, pattern_atom};
use crate::syntax::ast::{Spanned, *};
use crate::syntax::failure::{Called, Failure, parser};
use crate::syntax::operators;
use crate::text::Token;

fn symbolic_operator<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Token<'s>) {
    select_ref! { token if operators::of_symbol(*token).is_some() => *token }
}

fn operator<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Operator<'s>) {
    let name = select_ref! { name @ (Token::Lower(_) | Token::Upper(_)) => *name }.called("a name");
    let named = spanned(name).delimited_by(E::token(Token::Backtick), E::token(Token::Backtick));
    spanned(symbolic_operator()).or(named).called("an operator")
}

/// What follows the first expression between round brackets.
enum InRound<'s> {
    Section(Operator<'s>),
    Others(Vec<Expr<'s>>),
}

/// An expression, a tuple, an operator or a section.
fn round<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(ExprKind<'s>) {
    let close = E::token(Token::RightParen);
    let others = many(E::token(Token::Comma).ignore_then(expr.clone())).map(InRound::Others);
    let rest = others.then_ignore(close.clone());
    let rest = rest.or(operator().map(InRound::Section).then_ignore(close.clone()));
    let operand_first = expr.clone().then(rest).map(|(first, rest)| match rest {
        InRound::Section(operator) => ExprKind::LeftSection(Box::new((first, operator))),
        InRound::Others(none) if none.is_empty() => first.kind,
        InRound::Others(others) => ExprKind::Tuple([first].into_iter().chain(others).collect()),
    });
    let section = operator().then(expr).map(|parts| ExprKind::RightSection(Box::new(parts)));
    let no_operand_first = choice((
        close.clone().map(|()| ExprKind::Tuple(Vec::new())),
        symbolic_operator().map(ExprKind::Operator).then_ignore(close.clone()),
        section.then_ignore(close),
    ));
    E::token(Token::LeftParen).ignore_then(operand_first.or(no_operand_first.boxed()))
}

/// What follows the first expression between square brackets.
enum InSquare<'s> {
    Last(Expr<'s>),
    Qualifiers(Vec<Qualifier<'s>>),
    Others(Vec<Expr<'s>>),
}

/// A list, a range or a comprehension.
fn square<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(ExprKind<'s>) {
    let generator = pattern().then_ignore(symbol(["<-", "←"])).then(expr.clone());
    let generator = generator.map(|(pattern, list)| Qualifier::Generator(pattern, list));
    let qualifier = generator.or(expr.clone().map(Qualifier::Test)).called("an expression");
    let qualifiers = qualifier.separated_by(E::token(Token::Comma)).at_least(1).collect();
    let bar = select_ref! { Token::Bar => () };
    let rest = choice((
        symbol(["..", "…"]).ignore_then(expr.clone()).map(InSquare::Last),
        bar.ignore_then(qualifiers.boxed()).map(InSquare::Qualifiers),
        many(E::token(Token::Comma).ignore_then(expr.clone())).map(InSquare::Others),
    ));
    let inside = expr.then(rest).or_not().map(|inside| match inside {
        None => ExprKind::List(Vec::new()),
        Some((first, InSquare::Last(last))) => ExprKind::Range(Box::new([first, last])),
        Some((each, InSquare::Qualifiers(all))) => ExprKind::Comprehension(Box::new(each), all),
        Some((first, InSquare::Others(mut elements))) => {
            elements.insert(0, first);
            ExprKind::List(elements)
        }
    });
    inside.delimited_by(E::token(Token::LeftBracket), E::token(Token::RightBracket))
}

fn application<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Expr<'s>) {
    let word = select! {
        Token::Lower(text) => ExprKind::Var(text),
        Token::Upper(text) => ExprKind::Con(text),
        Token::Number(digits) => ExprKind::Number(digits),
    };
    let atom = spanned(word.or(round(expr.clone()).or(square(expr)).boxed()));
    let args = many(atom_start(atom.clone()).called("an argument"));
    atom.then(args).map_with(|(head, args), e| {
        if args.is_empty() {
            head
        } else {
            Spanned { kind: ExprKind::Apply(Box::new(head), args), span: e.span() }
        }
    })
}

/// The forms that start with a keyword and reach as far to the right as they can.
fn open_ended<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Expr<'s>) {
    use Token::*;
    let pattern = pattern();
    let binding = binding(expr.clone());
    let after = |keyword| E::token(keyword).ignore_then(expr.clone());
    let lambda = E::token(Backslash)
        .ignore_then(pattern_atom(pattern.clone()).repeated().at_least(1).collect())
        .then(after(Arrow))
        .map(|(params, body)| ExprKind::Lambda(params, Box::new(body)));
    let bindings = items(binding.clone());
    let bindings = bindings.clone().or(braced(bindings)).called("a binding");
    let local = E::token(Let).ignore_then(bindings).then(after(In));
    let conditional = group((after(If), after(Then), after(Else)));
    let alternatives = block(pattern.then(rhs(Arrow, expr.clone(), binding))).called("a pattern");
    let case = after(Case).then_ignore(E::token(Of)).then(alternatives);
    spanned(choice((
        lambda,
        local.map(|(bindings, body)| ExprKind::Let(bindings, Box::new(body))),
        conditional.map(|parts| ExprKind::If(Box::new(parts.into()))),
        case.map(|(scrutinee, alternatives)| ExprKind::Case(Box::new(scrutinee), alternatives)),
    )))
    .boxed()
}

pub fn expr<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Expr<'s>) {
    recursive(|expr| {
        let operand = application(expr.clone()).or(open_ended(expr)).called("an expression");
        let rest = many(operator().then(operand.clone().boxed()));
        operand.then(rest).map(|(first, rest)| operators::group(first, rest))
    })
}
