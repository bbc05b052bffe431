//! Parses all that a file declares apart from its functions, which are read a piece at a time.

use super::findings::Findings;
use crate::syntax::ast::{Alias, Data, Declaration, Hint, Lemma};
use crate::syntax::{self, Item, Kind};
use crate::text::Source;

#[derive(Default)]
pub struct TypesAndHints<'s> {
    pub data: Vec<Data<'s>>,
    pub aliases: Vec<Alias<'s>>,
    pub hints: Vec<Hint<'s>>,
    pub lemmas: Vec<Lemma<'s>>,
    /// For each item, whether it is one of those and has no syntax error.
    pub is_read: Vec<bool>,
}

impl<'s> TypesAndHints<'s> {
    pub fn read(source: &'s Source, items: &[Item], findings: &mut Findings) -> TypesAndHints<'s> {
        findings.syntax.extend(syntax::check_start(source, items));
        let mut all =
            TypesAndHints { is_read: vec![false; items.len()], ..TypesAndHints::default() };
        for kind in [Kind::Data, Kind::Alias, Kind::Hint, Kind::Lemma] {
            findings.syntax.extend(syntax::parse(source, items, kind, |index, parsed| {
                all.is_read[index] = true;
                match parsed {
                    Declaration::Data(declaration) => all.data.push(declaration),
                    Declaration::Alias(declaration) => all.aliases.push(declaration),
                    Declaration::Hint(declaration) => all.hints.push(*declaration),
                    Declaration::Lemma(declaration) => all.lemmas.push(*declaration),
                    Declaration::Signature(_) | Declaration::Clause(_) => {}
                }
            }));
        }
        all
    }
}
