//! Pairs each signature with its definition, and with the groups around the two.

use unravel_lang::text::Diagnostic;

use super::reader::{Read, expected};
use super::term::{Binder, Item, RawTerm};
use crate::codes;
use crate::ind::tree::GroupId;

/// Each definition repeats the bounds of the groups that it is in.
const MAX_GROUP_DEPTH: usize = 1_000;

/// A definition's text, with the groups around it.
pub struct Written<'a, 's> {
    pub(super) name: &'a RawTerm<'s>,
    pub(super) is_erased: bool,
    pub(super) context: Option<&'a RawTerm<'s>>,
    pub(super) contract: &'a RawTerm<'s>,
    pub(super) binders: &'a [Binder<'s>],
    pub(super) body: &'a RawTerm<'s>,
    /// The proofs that follow it, each after its number.
    pub(super) proofs: Vec<(&'a RawTerm<'s>, &'a RawTerm<'s>)>,
    pub(super) groups: Vec<(GroupId, &'a Binder<'s>)>,
}

pub fn gather<'a, 's>(
    items: &'a [Item<'s>],
    groups: &mut Vec<(GroupId, &'a Binder<'s>)>,
    count: &mut usize,
    written: &mut Vec<Written<'a, 's>>,
) -> Read<()> {
    let mut items = items.iter().peekable();
    while let Some(item) = items.next() {
        match item {
            Item::Data(..) => {}
            Item::Definition(name, ..) => {
                return Err(expected("a signature before this definition", name));
            }
            Item::Proof(number, _) => {
                return Err(expected("a definition before this proof", number));
            }
            Item::Signature(name, context, contract) => match items.next() {
                Some(Item::Definition(same, binders, body))
                    if same.dotted() == name.unmarked().0.dotted() =>
                {
                    let (name, is_erased) = name.unmarked();
                    let context = context.as_ref();
                    let mut proofs = Vec::new();
                    while let Some(Item::Proof(number, proof)) = items.peek() {
                        proofs.push((number, proof));
                        items.next();
                    }
                    written.push(Written {
                        name,
                        is_erased,
                        context,
                        contract,
                        binders,
                        body,
                        proofs,
                        groups: groups.clone(),
                    });
                }
                _ => return Err(expected("a definition after this signature", name)),
            },
            Item::Group(binder, _) if groups.len() == MAX_GROUP_DEPTH => {
                let title = format!("the limit of {MAX_GROUP_DEPTH} nested inductions was reached");
                return Err(Diagnostic::new(codes::GROUPS_TOO_DEEP, title)
                    .at(binder.param.span, "this is one too many"));
            }
            Item::Group(binder, inside) => {
                *count += 1;
                groups.push((GroupId(*count), binder));
                gather(inside, groups, count, written)?;
                groups.pop();
            }
        }
    }
    Ok(())
}
