//! The grammar of types and signatures.

use chumsky::prelude::*;

use super::basics::*;
use crate::syntax::ast::*;
use crate::syntax::failure::{Called, Failure, parser};
use crate::text::Token;

pub fn type_atom<'t, 's: 't, E: Failure<'t, 's>>(ty: parser!(Type<'s>)) -> parser!(Type<'s>) {
    let word = select! {
        Token::Lower(text) => TypeKind::Var(text),
        Token::Upper(text) = e => TypeKind::Data(Word { text, span: e.span() }, Vec::new()),
    };
    atom_start(spanned(word.or(bracketed(ty, TypeKind::Tuple)).boxed())).called("a type")
}

pub fn ty<'t, 's: 't, E: Failure<'t, 's>>() -> parser!(Type<'s>) {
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

pub fn signature<'t, 's: 't, E: Failure<'t, 's>>(ty: parser!(Type<'s>)) -> parser!(Signature<'s>) {
    let after_context = symbol(["=>", "⇒"]).ignore_then(ty.clone()).or_not();
    group((lower(), E::token(Token::Colon), ty, after_context))
        .map(|(name, (), first, second)| match second {
            Some(ty) => Signature { name, context: Some(Box::new(first)), ty },
            None => Signature { name, context: None, ty: first },
        })
        .boxed()
}
