//! The grammar of `.rec`, one function per nonterminal.

use chumsky::prelude::*;

use super::ast::{Spanned, *};
use super::failure::{Called, Failure, parser};
use super::operators;
use crate::text::Token;

fn lower<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Word<'s>) {
    select! { Token::Lower(text) = e => Word { text, span: e.span() } }.called("a name")
}

fn upper<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Word<'s>) {
    select! { Token::Upper(text) = e => Word { text, span: e.span() } }
        .called("a name with a capital")
}

fn listed<'t, 's: 't, E: Failure<'t, 's>, T: 't>(
    open: Token<'s>,
    item: parser!(T),
    close: Token<'s>,
) -> parser!(Vec<T>) {
    item.separated_by(E::token(Token::Comma))
        .collect()
        .delimited_by(E::token(open), E::token(close))
}

/// Any number of items. As a fold it inlines to a plain loop, which `collect` does not.
fn many<'t, 's: 't, E: Failure<'t, 's>, T: 't>(item: parser!(T)) -> parser!(Vec<T>) {
    empty().map(|()| Vec::new()).foldl(item.repeated(), |mut items, item| {
        items.push(item);
        items
    })
}

/// A tuple, or one item in brackets.
fn bracketed<'t, 's: 't, E: Failure<'t, 's>, T: 't>(
    item: parser!(Spanned<T>),
    tuple: fn(Vec<Spanned<T>>) -> T,
) -> parser!(T) {
    let others = many(E::token(Token::Comma).ignore_then(item.clone()));
    let items = item.then(others).or_not().map(move |items| match items {
        None => tuple(Vec::new()),
        Some((only, none)) if none.is_empty() => only.kind,
        Some((first, others)) => tuple(std::iter::once(first).chain(others).collect()),
    });
    items.delimited_by(E::token(Token::LeftParen), E::token(Token::RightParen))
}

/// Tries `parser` only at a token that can start it. Most attempts at an atom fail, at the end of
/// a row of them, and this makes them fail at once.
fn atom_start<'t, 's: 't, E: Failure<'t, 's>, T: 't>(parser: parser!(T)) -> parser!(T) {
    use Token::{LeftBracket, LeftParen, Lower, Number, Underscore, Upper};
    let start = select_ref! {
        Lower(_) | Upper(_) | Number(_) | Underscore | LeftParen | LeftBracket => (),
    };
    start.rewind().ignore_then(parser)
}

fn operator<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Token<'s>) {
    select_ref! { token if operators::precedence(*token).is_some() => *token }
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
    atom_start(spanned(word.or(bracketed(ty, TypeKind::Tuple)).boxed())).called("a type")
}

fn ty<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Type<'s>) {
    recursive(|ty| {
        let atom = type_atom(ty.clone());
        let applied = upper().then(many(atom.clone()));
        spanned(applied.map(|(name, arguments)| TypeKind::Data(name, arguments)))
            .or(atom)
            .called("a type")
            .then(E::token(Token::Arrow).ignore_then(ty).or_not())
            .map(|parts| joined(parts, TypeKind::Arrow))
    })
}

fn pattern_atom<'t, 's: 't, E: Failure<'t, 's>>(
    pattern: parser!(Pattern<'s>),
) -> parser!(Pattern<'s>) {
    let atom = recursive(|atom| {
        let variable = lower().then(E::token(Token::At).ignore_then(atom).or_not());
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
        spanned(choice((variable, word, tuple, list.map(PatternKind::List)))).called("a pattern")
    });
    atom_start(atom).called("a pattern")
}

fn pattern<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Pattern<'s>) {
    recursive(|pattern| {
        let atom = pattern_atom(pattern.clone());
        let applied = upper().then(many(atom.clone()));
        spanned(applied.map(|(name, fields)| PatternKind::Con(name, fields)))
            .or(atom)
            .called("a pattern")
            .then(E::token(Token::Cons).ignore_then(pattern).or_not())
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
        operator().map(ExprKind::Operator).delimited_by(E::token(LeftParen), E::token(RightParen));
    let list = listed(LeftBracket, expr.clone(), RightBracket).map(ExprKind::List);
    let brackets = choice((section, bracketed(expr, ExprKind::Tuple), list)).boxed();
    let atom = spanned(word.or(brackets));
    let args = many(atom_start(atom.clone()).called("an argument"));
    atom.then(args).map_with(|(head, args), e| match args.is_empty() {
        true => head,
        false => Spanned { kind: ExprKind::Apply(Box::new(head), args), span: e.span() },
    })
}

/// The forms that start with a keyword and reach as far to the right as they can.
fn block<'t, 's: 't, E: Failure<'t, 's>>(expr: parser!(Expr<'s>)) -> parser!(Expr<'s>) {
    use Token::*;
    let pattern = pattern();
    let after = |keyword| E::token(keyword).ignore_then(expr.clone());
    let lambda = E::token(Backslash)
        .ignore_then(pattern_atom(pattern.clone()).repeated().at_least(1).collect())
        .then(after(Arrow))
        .map(|(params, body)| ExprKind::Lambda(params, Box::new(body)));
    let binding = group((E::token(Let).ignore_then(pattern.clone()), after(Equals), after(In)));
    let conditional = group((after(If), after(Then), after(Else)));
    let separator = E::token(Next).or(E::token(Semicolon)).repeated().at_least(1);
    let alternatives = pattern.then(after(Arrow)).separated_by(separator).allow_trailing();
    let alternatives = alternatives.at_least(1).collect().boxed();
    let laid_out = alternatives.clone().delimited_by(E::token(Open), E::token(Close));
    let braced = alternatives.delimited_by(E::token(LeftBrace), E::token(RightBrace));
    let case = after(Case).then_ignore(E::token(Of)).then(laid_out.or(braced).called("a pattern"));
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
        let operand = application(expr.clone()).or(block(expr)).called("an expression");
        let rest = many(operator().called("an operator").then(operand.clone().boxed()));
        operand.then(rest).map(|(first, rest)| operators::group(first, rest))
    })
}

pub fn expression<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Expr<'s>) {
    expr().then_ignore(end())
}

pub fn declaration<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Declaration<'s>) {
    use Token::{Arrow, Bar, Colon, Comma, Equals, Lower};
    let (ty, expr) = (ty(), expr());
    let patterns = many(pattern_atom(pattern()));
    let constructor = upper().then(many(type_atom(ty.clone())));
    let constructors = constructor.separated_by(E::token(Bar)).at_least(1).collect();
    let data = E::token(Token::Data)
        .ignore_then(group((upper(), many(lower()), E::token(Equals), constructors)))
        .map(|(name, params, _, constructors)| Data { name, params, constructors });
    let signature = lower().then_ignore(E::token(Colon)).then(ty);
    let clause = group((lower(), patterns.clone(), E::token(Equals), expr.clone()))
        .map(|(name, patterns, _, body)| Clause { name, patterns, body });
    let parts = expr.separated_by(E::token(Comma)).at_least(1).collect();
    let measure = select! { Lower("measure") => () }
        .ignore_then(group((lower(), patterns, E::token(Arrow), parts)))
        .map(|(name, params, _, parts)| Measure { name, params, parts });
    choice((
        signature.map(|(name, ty)| Declaration::Signature(name, ty)),
        clause.map(Declaration::Clause),
        data.map(Declaration::Data),
        measure.map(|measure| Declaration::Measure(Box::new(measure))),
    ))
    .then_ignore(end())
}
