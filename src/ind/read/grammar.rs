//! The grammar of core files.

use chumsky::pratt::{infix, left, right};
use chumsky::prelude::*;
use unravel_lang::text::{Explained, Token, Tokens};

use super::term::{Binder, Item, RawKind, RawTerm};

macro_rules! parser {
    ($output:ty) => {
        impl Parser<'t, Tokens<'t, 's>, $output, Explained<'t, 's>> + Clone + 't
    };
}

fn spanned<'t, 's: 't>(kind: parser!(RawKind<'s>)) -> parser!(RawTerm<'s>) {
    kind.map_with(|kind, e| RawTerm { kind, span: e.span() })
}

fn name<'t, 's: 't>() -> parser!(RawTerm<'s>) {
    let word =
        select! { Token::Lower(text) | Token::Upper(text) => text, Token::Underscore => "_" };
    spanned(word.separated_by(just(Token::Dot)).at_least(1).collect().map(RawKind::Name))
        .labelled("a name")
}

pub fn binary<'s>(left: RawTerm<'s>, operator: Token<'s>, right: RawTerm<'s>) -> RawTerm<'s> {
    RawTerm {
        span: left.span.to(right.span),
        kind: RawKind::Binary(operator, Box::new([left, right])),
    }
}

fn atom<'t, 's: 't>(term: parser!(RawTerm<'s>)) -> parser!(RawTerm<'s>) {
    use Token::*;
    let labelled = term.clone().then(just(Colon).then(term).or_not());
    let labelled = labelled.map(|(first, rest)| match rest {
        Some((colon, rest)) => binary(first, colon, rest),
        None => first,
    });
    let row = labelled.separated_by(just(Comma)).collect::<Vec<_>>().boxed();
    let round = row.clone().delimited_by(just(LeftParen), just(RightParen));
    let round = round.map(|parts| {
        <[RawTerm; 1]>::try_from(parts).map_or_else(RawKind::Tuple, |[only]| only.kind)
    });
    let square = row.clone().delimited_by(just(LeftBracket), just(RightBracket));
    let rows = row.clone().then_ignore(just(Semicolon).or_not()).filter(|row| !row.is_empty());
    let curly = rows.repeated().collect().delimited_by(just(LeftBrace), just(RightBrace));
    let number = select! { Number(digits) => RawKind::Number(digits) };
    let plain = name().or(spanned(choice((
        number,
        round,
        square.map(RawKind::List),
        curly.map(RawKind::Braces),
    ))));
    let marked = just(At).ignore_then(plain.clone()).map(|inner| RawKind::Marked(Box::new(inner)));
    plain.or(spanned(marked)).labelled("a term").boxed()
}

fn application<'t, 's: 't>(atom: parser!(RawTerm<'s>)) -> parser!(RawTerm<'s>) {
    let parts = atom.repeated().at_least(1).collect::<Vec<_>>();
    spanned(parts.map(|parts| {
        <[RawTerm; 1]>::try_from(parts).map_or_else(RawKind::Apply, |[only]| only.kind)
    }))
}

/// Operands joined by the operators that bind more tightly than `->`.
fn operators<'t, 's: 't>(operand: parser!(RawTerm<'s>)) -> parser!(RawTerm<'s>) {
    use Token::*;
    macro_rules! level {
        ($binding:expr, $tokens:pat) => {
            infix($binding, select! { token @ $tokens => token }, |a, token, b, _| {
                binary(a, token, b)
            })
        };
    }
    let comparisons = level!(
        left(1),
        (Equal | Unequal | Less | LessEqual | Greater | GreaterEqual | Symbol("==="))
    );
    let division = select! { name @ Lower("div" | "mod") => name };
    let product = select! { Times => Times }.or(division.padded_by(select! { Backtick => () }));
    operand
        .pratt((
            comparisons,
            level!(right(2), Cons),
            level!(left(3), (Plus | Minus)),
            infix(left(4), product, |a, token, b, _| binary(a, token, b)),
            level!(right(5), Symbol("^")),
        ))
        .boxed()
}

fn block<'t, 's: 't, T: 't>(item: parser!(T)) -> parser!(Vec<T>) {
    use Token::*;
    let items = item.separated_by(just(Next).or(just(Semicolon))).at_least(1).collect().boxed();
    let laid_out = items.clone().delimited_by(just(Open), just(Close));
    just(Of).ignore_then(laid_out.or(items.delimited_by(just(LeftBrace), just(RightBrace))))
}

pub fn term<'t, 's: 't>() -> parser!(RawTerm<'s>) {
    use Token::*;
    recursive(|term| {
        let atom = atom(term.clone());
        let pattern = operators(application(atom.clone()));
        let after = |keyword| just(keyword).ignore_then(term.clone());
        let lambda =
            just(Backslash).ignore_then(name().repeated().at_least(1).collect()).then(after(Arrow));
        let binding = group((just(Let).ignore_then(pattern.clone()), after(Equals), after(In)));
        let conditional =
            group((after(If), after(Then), after(Else))).map(|(test, yes, no): (RawTerm, _, _)| {
                let answer =
                    |name| RawTerm { kind: RawKind::Name(vec!["Prelude", name]), span: test.span };
                let alternatives = vec![(answer("True"), yes), (answer("False"), no)];
                RawKind::Case(Box::new(test), alternatives)
            });
        let case = after(Case).then(block(pattern.then(after(Arrow))));
        let keyword = spanned(choice((
            lambda.map(|(params, body)| RawKind::Lambda(params, Box::new(body))),
            binding.map(|(pattern, value, body)| {
                RawKind::Case(Box::new(value), vec![(pattern, body)])
            }),
            conditional,
            case.map(|(scrutinee, alternatives)| RawKind::Case(Box::new(scrutinee), alternatives)),
        )));
        let operand = application(atom).or(keyword.boxed()).labelled("a term");
        operators(operand).then(after(Arrow).or_not()).map(|(first, rest)| match rest {
            Some(rest) => binary(first, Arrow, rest),
            None => first,
        })
    })
}

pub fn item<'t, 's: 't>() -> parser!(Item<'s>) {
    use Token::*;
    let term = term();
    let atom = atom(term.clone());
    let induction = just(Lower("ind"))
        .ignore_then(atom.clone())
        .then_ignore(just(Lower("with")))
        .then(select! { Lower(name) => name })
        .map(|(param, hypothesis)| Binder { param, hypothesis: Some(hypothesis) });
    let param = atom.clone().map(|param| Binder { param, hypothesis: None });
    let lambda = just(Backslash).ignore_then(param.repeated().at_least(1).collect());
    let binders = lambda.or(induction.clone().map(|binder| vec![binder])).then_ignore(just(Arrow));
    let binders = binders.repeated().collect::<Vec<Vec<_>>>().map(|binders| binders.concat());
    let constructors = application(atom.clone()).separated_by(just(Bar)).at_least(1).collect();
    let number = spanned(select! { Number(digits) => RawKind::Number(digits) });
    let proof = just(Lower("by")).ignore_then(number).then_ignore(just(Equals)).then(atom.clone());
    let data =
        just(Data).ignore_then(application(atom)).then_ignore(just(Equals)).then(constructors);
    let after_context = select! { Symbol("=>") => () }.ignore_then(term.clone()).or_not();
    let erased = spanned(just(At).ignore_then(name()).map(|name| RawKind::Marked(Box::new(name))));
    let signature =
        group((name().or(erased).then_ignore(just(Colon)), term.clone(), after_context));
    let definition = group((name(), just(Equals), binders, term));
    let item = recursive(|item| {
        choice((
            proof.map(|(number, proof)| Item::Proof(number, proof)),
            signature.map(|(name, first, second)| match second {
                Some(contract) => Item::Signature(name, Some(first), contract),
                None => Item::Signature(name, None, first),
            }),
            definition.map(|(name, _, binders, body)| Item::Definition(name, binders, body)),
            induction.then(block(item)).map(|(binder, items)| Item::Group(binder, items)),
        ))
    });
    data.map(|(head, constructors)| Item::Data(head, constructors)).or(item).then_ignore(end())
}
