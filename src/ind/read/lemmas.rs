//! Writes out the short form of a lemma, whose signature ends in its claim:
//!
//! ```text
//! @grows : (x : Nat) -> {x <= double x}
//! ```
//!
//! stands for
//!
//! ```text
//! @grows.claim : (x : Nat) -> Bool
//! grows.claim = \x -> x <= double x
//! @grows : (x : Nat) -> () {_ -> grows.claim x}
//! ```

use unravel_lang::text::Token;

use super::grammar::binary;
use super::term::{Binder, Item, Kind, Term};
use crate::ind::spelling::CLAIM;

pub fn expand(items: Vec<Item>) -> Vec<Item> {
    let mut expanded = Vec::with_capacity(items.len());
    for item in items {
        match &item {
            Item::Signature(name, None, contract) if let Some(all) = lemma(name, contract) => {
                expanded.extend(all);
            }
            _ => expanded.push(item),
        }
    }
    expanded
}

fn lemma<'s>(name: &Term<'s>, mut contract: &Term<'s>) -> Option<[Item<'s>; 3]> {
    let (Term { kind: Kind::Name(parts), span }, true) = name.unmarked() else { return None };
    let mut params = Vec::new();
    let mut variables = Vec::new();
    while let Some([param, rest]) = contract.binary(Token::Arrow) {
        variables.push(param.binary(Token::Colon)?[0].clone());
        params.push(param);
        contract = rest;
    }
    let Kind::Braces(rows) = &contract.kind else { return None };
    let [row] = &rows[..] else { return None };
    let [body] = &row[..] else { return None };

    let term = |kind| Term { kind, span: *span };
    let giving = |result| {
        params.iter().rfold(result, |rest, &param| binary(param.clone(), Token::Arrow, rest))
    };
    let claim = term(Kind::Name([&parts[..], &[CLAIM]].concat()));
    let statement = term(Kind::Apply([std::slice::from_ref(&claim), &variables[..]].concat()));
    let promise = binary(term(Kind::Name(vec!["_"])), Token::Arrow, statement);
    let result = vec![term(Kind::Tuple(Vec::new())), term(Kind::Braces(vec![vec![promise]]))];
    let binders = variables.into_iter().map(|param| Binder { param, hypothesis: None }).collect();
    let erased = term(Kind::Marked(Box::new(claim.clone())));
    Some([
        Item::Signature(erased, None, giving(term(Kind::Name(vec!["Prelude", "Bool"])))),
        Item::Definition(claim, binders, body.clone()),
        Item::Signature(name.clone(), None, giving(term(Kind::Apply(result)))),
    ])
}
