//! The two error types that the grammar is built for.
//!
//! Good text is parsed with errors that cost nothing, and only a declaration that fails is parsed
//! again for a message.

use std::mem::discriminant;

use chumsky::prelude::*;

use crate::text::{Span, Token, Tokens};

macro_rules! parser {
    ($output:ty) => { parser!($output, E) };
    ($output:ty, $error:ty) => {
        impl Parser<'t, $crate::text::Tokens<'t, 's>, $output, extra::Err<$error>> + Clone + 't
    };
}

pub(super) use parser;

pub trait Failure<'t, 's: 't>: chumsky::error::Error<'t, Tokens<'t, 's>> + Sized + 't {
    /// A keyword or a piece of punctuation.
    fn token(wanted: Token<'s>) -> parser!((), Self);

    fn label<T: 't>(parser: parser!(T, Self), name: &'static str) -> parser!(T, Self);
}

impl<'t, 's: 't> Failure<'t, 's> for EmptyErr {
    fn token(wanted: Token<'s>) -> parser!((), Self) {
        let wanted = discriminant(&wanted);
        select_ref! { found if discriminant(found) == wanted => () }
    }

    fn label<T: 't>(parser: parser!(T, Self), _: &'static str) -> parser!(T, Self) {
        parser
    }
}

impl<'t, 's: 't> Failure<'t, 's> for Rich<'t, Token<'s>, Span> {
    fn token(wanted: Token<'s>) -> parser!((), Self) {
        just(wanted).ignored()
    }

    fn label<T: 't>(parser: parser!(T, Self), name: &'static str) -> parser!(T, Self) {
        parser.labelled(name)
    }
}

pub trait Called<'t, 's: 't, T: 't, E: Failure<'t, 's>>:
    Parser<'t, Tokens<'t, 's>, T, extra::Err<E>> + Clone + 't
{
    /// Gives the name for what was expected, if the parser fails where it starts.
    fn called(self, name: &'static str) -> parser!(T) {
        E::label(self, name)
    }
}

impl<'t, 's: 't, T: 't, E: Failure<'t, 's>, P> Called<'t, 's, T, E> for P where
    P: Parser<'t, Tokens<'t, 's>, T, extra::Err<E>> + Clone + 't
{
}
