//! Recognises a fault of indentation or of brackets in a declaration that did not parse. The
//! parser stumbles over one only later, at a token that is not to blame.

use crate::text::Token::{self, *};
use crate::text::{Diagnostic, Lexer, Source, Span, codes};

/// The error for a line in column 1 that can only be the rest of a declaration.
pub fn unindented(line: Lexer) -> Option<Diagnostic> {
    let first = line.clone().next()?;
    let continues = match first.token {
        Then | Else | In | Of | If | Case | Bar | Equals | Arrow | Comma => true,
        Lower("where") => line.clone().nth(1).is_none_or(|next| next.token != Colon),
        RightParen | RightBracket | And | Or | Plus | Append => true,
        Data | Let => false,
        // An alternative has an arrow. So has a signature, even one with two colons.
        _ => {
            let second = line.clone().nth(1)?.token;
            let ends = |token: &Token| matches!(token, Arrow | Equals | Colon | Lower("where"));
            let named = matches!(first.token, Lower(_) | Upper(_));
            let signature = named && matches!(second, Cons | Comma)
                || matches!(first.token, Lower("measure" | "requires" | "lemma"));
            !signature && line.map(|lexeme| lexeme.token).find(ends) == Some(Arrow)
        }
    };
    continues.then(|| {
        Diagnostic::new(codes::INDENTATION, "a line in column 1 starts a new declaration")
            .at(first.span, "this looks like the rest of the one above")
            .with_hint("indent it")
    })
}

/// The fault that explains why parsing failed at the token with index `failed`.
pub fn recognise(source: &Source, tokens: &[(Token, Span)], failed: usize) -> Option<Diagnostic> {
    if let Some(&(Stray("{-"), span)) = tokens.get(failed) {
        let error = Diagnostic::new(codes::SYNTAX, "this comment is never closed")
            .at(span, "it starts here");
        return Some(error.with_hint("comments nest, so each `{-` needs a `-}` of its own"));
    }
    indentation(source, tokens, failed).or_else(|| unclosed(tokens, failed))
}

fn indentation(source: &Source, tokens: &[(Token, Span)], failed: usize) -> Option<Diagnostic> {
    const LINE_UP: &str = "start every alternative in the same column";
    const BINDINGS: &str = "start every binding of a `let` or a `where` in the same column";
    let token = |at: usize| tokens.get(at).map(|&(token, _)| token);
    let fault = |title, at: usize, label, hint| {
        Some(Diagnostic::new(codes::INDENTATION, title).at(tokens[at].1, label).with_hint(hint))
    };
    let last = failed.checked_sub(1)?;
    if token(last) == Some(Of) {
        let hint = "indent them further than the alternative or the clause that they are in";
        return fault("this `case` has no alternatives", last, "none follow", hint);
    }
    // The first token on the line of the failure, unless that is the first line.
    let breaks = |at: &usize| {
        let gap =
            Span { start: tokens[at - 1].1.end, end: tokens.get(*at).map_or(0, |it| it.1.start) };
        source.slice(gap).contains('\n')
    };
    let start = (1..=failed).rev().find(breaks)?;
    let plain =
        (start..failed).all(|at| !matches!(token(at), Some(Let | Arrow | Equals | Backslash)));
    let count = |wanted| (0..start).filter(|&at| token(at) == Some(wanted)).count();
    let in_pattern = |token: &Token| {
        matches!(token, Lower(_) | Upper(_) | Number(_) | Underscore | Cons | At | Comma)
            || matches!(token, LeftParen | RightParen | LeftBracket | RightBracket)
    };
    let alternative = (start..).map_while(token).find(|it| !in_pattern(it)) == Some(Arrow);
    let inside =
        count(Open) > count(Close) && !matches!(token(start - 1), Some(Open | Next | Close));
    match (token(start)?, token(failed)?) {
        _ if !plain => None,
        (_, Equals) if count(Let) > count(In) => {
            fault("the bindings do not line up", start, "this is in another column", BINDINGS)
        }
        (_, Equals | Colon) if count(Where) > 0 => {
            fault("the bindings do not line up", start, "this is in another column", BINDINGS)
        }
        (Lower(_), Equals | Colon) | (Data, _) => {
            let hint = "start each declaration, and each clause, in column 1";
            fault("an indented line continues the one above", start, "this is indented", hint)
        }
        (first, _) if first != Arrow && alternative && inside => {
            fault("the alternatives do not line up", start, "this is too far right", LINE_UP)
        }
        _ if start == failed && token(last) == Some(Close) && alternative => {
            fault("the alternatives do not line up", start, "this is too far left", LINE_UP)
        }
        _ => None,
    }
}

fn unclosed(tokens: &[(Token, Span)], failed: usize) -> Option<Diagnostic> {
    let mut open = Vec::new();
    for &(token, span) in &tokens[..failed] {
        match token {
            LeftParen => open.push((RightParen, token, span)),
            LeftBracket => open.push((RightBracket, token, span)),
            LeftBrace => open.push((RightBrace, token, span)),
            If => open.push((Then, token, span)),
            Let => open.push((In, token, span)),
            Case => open.push((Of, token, span)),
            Then => open.last_mut()?.0 = Else,
            _ => _ = open.pop_if(|(closer, ..)| *closer == token),
        }
    }
    let complete = matches!(
        tokens[..failed].last()?.0,
        Lower(_)
            | Upper(_)
            | Number(_)
            | Underscore
            | RightParen
            | RightBracket
            | RightBrace
            | Close
    );
    let found = tokens.get(failed).map(|&(token, _)| token);
    let ends = matches!(found, None | Some(RightParen | RightBracket | Else | In | Close | Equals));
    let (closer, opener, span) = open.pop().filter(|it| complete && ends && found != Some(it.0))?;
    let error = Diagnostic::new(codes::SYNTAX, format!("this {opener} has no {closer}"));
    Some(
        error
            .at(span, "it starts here")
            .at(tokens[failed - 1].1, format!("expected {closer} after this")),
    )
}
