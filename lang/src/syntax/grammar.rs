//! The grammar of `.rec`, one function per nonterminal.
//!
//! It is generic in the error type: good text is parsed with errors that cost nothing, and only
//! a declaration that fails is parsed again for a message.

use chumsky::error::LabelError;
use chumsky::prelude::*;

use super::ast::{Spanned, *};
use super::operators;
use crate::text::{Span, Token, Tokens};

pub trait Failure<'t, 's: 't>:
    chumsky::error::Error<'t, Tokens<'t, 's>> + LabelError<'t, Tokens<'t, 's>, &'static str> + 't
{
}

impl<'t, 's: 't> Failure<'t, 's> for EmptyErr {}
impl<'t, 's: 't> Failure<'t, 's> for Rich<'t, Token<'s>, Span> {}

macro_rules! parser {
    ($output:ty) => { impl Parser<'t, Tokens<'t, 's>, $output, extra::Err<E>> + Clone + 't };
}

fn lower<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Word<'s>) {
    select! { Token::Lower(text) = e => Word { text, span: e.span() } }.labelled("a name")
}

fn upper<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Word<'s>) {
    select! { Token::Upper(text) = e => Word { text, span: e.span() } }
        .labelled("a name with a capital")
}

fn listed<'t, 's: 't, E: Failure<'t, 's>, T: 't>(
    open: Token<'s>,
    item: parser!(T),
    close: Token<'s>,
) -> parser!(Vec<T>) {
    item.separated_by(just(Token::Comma)).collect().delimited_by(just(open), just(close))
}

/// A tuple, or one item in brackets.
fn bracketed<'t, 's: 't, E: Failure<'t, 's>, T: 't>(
    item: parser!(Spanned<T>),
    tuple: fn(Vec<Spanned<T>>) -> T,
) -> parser!(T) {
    let others = just(Token::Comma).ignore_then(item.clone()).repeated().collect::<Vec<_>>();
    let items = item.then(others).or_not().map(move |items| match items {
        None => tuple(Vec::new()),
        Some((only, none)) if none.is_empty() => only.kind,
        Some((first, others)) => tuple(std::iter::once(first).chain(others).collect()),
    });
    items.delimited_by(just(Token::LeftParen), just(Token::RightParen))
}

/// Tries `parser` only at a token that can start it. Most attempts at an atom fail, at the end of
/// a row of them, and this makes them fail at once.
fn atom_start<'t, 's: 't, E: Failure<'t, 's>, T: 't>(parser: parser!(T)) -> parser!(T) {
    use Token::{LeftBracket, LeftParen, Lower, Number, Underscore, Upper};
    let start = select_ref! { Lower(_) | Upper(_) | Number(_) | Underscore | LeftParen | LeftBracket => () };
    start.rewind().ignore_then(parser)
}

fn operator<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Token<'s>) {
    select! { token if operators::precedence(token).is_some() => token }
}

fn spanned<'t, 's: 't, E: Failure<'t, 's>, T: 't>(kind: parser!(T)) -> parser!(Spanned<T>) {
    kind.map_with(|kind, e| Spanned { kind, span: e.span() })
}

/// `first`, or `first` joined to what follows it.
fn joined<T>(
    (first, rest): (Spanned<T>, Option<Spanned<T>>),
    join: fn(Box<[Spanned<T>; 2]>) -> T,
) -> Spanned<T> {
    let Some(rest) = rest else { return first };
    Spanned { span: first.span.to(rest.span), kind: join(Box::new([first, rest])) }
}

fn type_atom<'t, 's: 't, E: Failure<'t, 's>>(ty: parser!(Type<'s>)) -> parser!(Type<'s>) {
    let word = select! {
        Token::Lower(text) => TypeKind::Var(text),
        Token::Upper(text) = e => TypeKind::Data(Word { text, span: e.span() }, Vec::new()),
    };
    spanned(word.or(bracketed(ty, TypeKind::Tuple))).labelled("a type")
}

fn ty<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Type<'s>) {
    recursive(|ty| {
        let atom = type_atom(ty.clone());
        let applied = upper().then(atom.clone().repeated().collect());
        spanned(applied.map(|(name, arguments)| TypeKind::Data(name, arguments)))
            .or(atom)
            .labelled("a type")
            .then(just(Token::Arrow).ignore_then(ty).or_not())
            .map(|parts| joined(parts, TypeKind::Arrow))
    })
}

fn pattern_atom<'t, 's: 't, E: Failure<'t, 's>>(
    pattern: parser!(Pattern<'s>),
) -> parser!(Pattern<'s>) {
    let atom = recursive(|atom| {
        let variable = lower().then(just(Token::At).ignore_then(atom).or_not());
        let variable = variable.map(|(name, inner)| match inner {
            Some(inner) => PatternKind::As(name, Box::new(inner)),
            None => PatternKind::Var(name.text),
        });
        let word = select! {
            Token::Underscore => PatternKind::Any,
            Token::Number(digits) => PatternKind::Number(digits),
            Token::Upper(text) = e => PatternKind::Con(Word { text, span: e.span() }, Vec::new()),
        };
        let list = listed(Token::LeftBracket, pattern.clone(), Token::RightBracket);
        let tuple = bracketed(pattern, PatternKind::Tuple);
        spanned(choice((variable, word, tuple, list.map(PatternKind::List)))).labelled("a pattern")
    });
    atom_start(atom).labelled("a pattern")
}

fn pattern<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Pattern<'s>) {
    recursive(|pattern| {
        let atom = pattern_atom(pattern.clone());
        let applied = upper().then(atom.clone().repeated().collect());
        spanned(applied.map(|(name, fields)| PatternKind::Con(name, fields)))
            .or(atom)
            .labelled("a pattern")
            .then(just(Token::Cons).ignore_then(pattern).or_not())
            .map(|parts| joined(parts, PatternKind::Cons))
    })
}

fn application<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Expr<'s>) {
    use Token::*;
    let word = select! {
        Lower(text) => ExprKind::Var(text),
        Upper(text) => ExprKind::Con(text),
        Number(digits) => ExprKind::Number(digits),
    };
    let section =
        operator().map(ExprKind::Operator).delimited_by(just(LeftParen), just(RightParen));
    let list = listed(LeftBracket, expr.clone(), RightBracket).map(ExprKind::List);
    let brackets = choice((section, bracketed(expr, ExprKind::Tuple), list)).boxed();
    let atom = spanned(word.or(atom_start(brackets))).labelled("an expression");
    atom.clone().then(atom.repeated().collect::<Vec<_>>()).map_with(|(head, args), e| {
        if args.is_empty() {
            return head;
        }
        Spanned { kind: ExprKind::Apply(Box::new(head), args), span: e.span() }
    })
}

/// The forms that start with a keyword and reach as far to the right as they can.
fn block<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Expr<'s>) {
    use Token::*;
    let pattern = pattern();
    let after = |keyword| just(keyword).ignore_then(expr.clone());
    let lambda = just(Backslash)
        .ignore_then(pattern_atom(pattern.clone()).repeated().at_least(1).collect())
        .then(after(Arrow))
        .map(|(params, body)| ExprKind::Lambda(params, Box::new(body)));
    let binding = group((just(Let).ignore_then(pattern.clone()), after(Equals), after(In)));
    let conditional = group((after(If), after(Then), after(Else)));
    let separator = just(Next).or(just(Semicolon)).repeated().at_least(1);
    let alternatives = pattern.then(after(Arrow)).separated_by(separator).allow_trailing();
    let alternatives = alternatives.at_least(1).collect().boxed();
    let laid_out = alternatives.clone().delimited_by(just(Open), just(Close));
    let braced = alternatives.delimited_by(just(LeftBrace), just(RightBrace));
    let case = after(Case).then_ignore(just(Of)).then(laid_out.or(braced).labelled("a pattern"));
    spanned(choice((
        lambda,
        binding.map(|parts| ExprKind::Let(Box::new(parts))),
        conditional.map(|parts| ExprKind::If(Box::new(parts.into()))),
        case.map(|(scrutinee, alternatives)| ExprKind::Case(Box::new(scrutinee), alternatives)),
    )))
    .boxed()
}

fn expr<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Expr<'s>) {
    recursive(|expr| {
        let operand = application(expr.clone()).or(block(expr)).labelled("an expression");
        let rest = operator().labelled("an operator").then(operand.clone()).repeated().collect();
        operand.then(rest).map(|(first, rest)| operators::group(first, rest))
    })
}

pub fn expression<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Expr<'s>) {
    expr().then_ignore(end())
}

pub fn declaration<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Declaration<'s>) {
    use Token::{Arrow, Bar, Colon, Comma, Equals, Lower};
    let (ty, expr) = (ty(), expr());
    let patterns = pattern_atom(pattern()).repeated().collect::<Vec<_>>();
    let constructor = upper().then(type_atom(ty.clone()).repeated().collect());
    let constructors = constructor.separated_by(just(Bar)).at_least(1).collect();
    let data = just(Token::Data)
        .ignore_then(group((upper(), lower().repeated().collect(), just(Equals), constructors)))
        .map(|(name, params, _, constructors)| Data { name, params, constructors });
    let signature = lower().then_ignore(just(Colon)).then(ty);
    let clause = group((lower(), patterns.clone(), just(Equals), expr.clone()))
        .map(|(name, patterns, _, body)| Clause { name, patterns, body });
    let parts = expr.separated_by(just(Comma)).at_least(1).collect();
    let measure = select! { Lower("measure") => () }
        .ignore_then(group((lower(), patterns, just(Arrow), parts)))
        .map(|(name, params, _, parts)| Measure { name, params, parts });
    choice((
        signature.map(|(name, ty)| Declaration::Signature(name, ty)),
        clause.map(Declaration::Clause),
        data.map(Declaration::Data),
        measure.map(|measure| Declaration::Measure(Box::new(measure))),
    ))
    .then_ignore(end())
}
