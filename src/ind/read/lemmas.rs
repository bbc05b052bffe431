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
use super::term::{Binder, Item, RawKind, RawTerm};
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

fn lemma<'s>(name: &RawTerm<'s>, mut contract: &RawTerm<'s>) -> Option<[Item<'s>; 3]> {
    let (RawTerm { kind: RawKind::Name(parts), span }, true) = name.unmarked() else { return None };
    let mut params = Vec::new();
    let mut variables = Vec::new();
    while let Some([param, rest]) = contract.binary(Token::Arrow) {
        variables.push(param.binary(Token::Colon)?[0].clone());
        params.push(param);
        contract = rest;
    }
    let RawKind::Braces(rows) = &contract.kind else { return None };
    let [row] = &rows[..] else { return None };
    let [body] = &row[..] else { return None };

    let term = |kind| RawTerm { kind, span: *span };
    let giving = |result| {
        params.iter().rfold(result, |rest, &param| binary(param.clone(), Token::Arrow, rest))
    };
    let claim = term(RawKind::Name([&parts[..], &[CLAIM]].concat()));
    let statement = term(RawKind::Apply([std::slice::from_ref(&claim), &variables[..]].concat()));
    let promise = binary(term(RawKind::Name(vec!["_"])), Token::Arrow, statement);
    let result = vec![term(RawKind::Tuple(Vec::new())), term(RawKind::Braces(vec![vec![promise]]))];
    let binders = variables.into_iter().map(|param| Binder { param, hypothesis: None }).collect();
    let erased = term(RawKind::Marked(Box::new(claim.clone())));
    Some([
        Item::Signature(erased, None, giving(term(RawKind::Name(vec!["Prelude", "Bool"])))),
        Item::Definition(claim, binders, body.clone()),
        Item::Signature(name.clone(), None, giving(term(RawKind::Apply(result)))),
    ])
}
