//! The state of the check of one definition: its variables, their types, and the facts in scope.

use super::declarations::Declarations;
use super::obligation::Obligation;
use super::rules::{Budget, Outcome, Rule, require};
use super::scope::{Meaning, Scope};
use super::types::{Ty, TypeHead, Types};
use super::values::Values;
use crate::ind::tree::*;

/// Says whether an obligation is met.
pub type Judge<'j, 'p> = dyn FnMut(&Obligation<'_, 'p>, &mut Budget) -> Outcome + 'j;

pub struct Checker<'p, 'k> {
    pub program: &'p Program,
    pub declarations: &'k Declarations<'p>,
    pub id: DefId,
    pub definition: &'p Definition,
    /// The innermost expression that is being checked, which is where a refusal is shown.
    pub place: Place,
    /// Whether that expression is erased.
    pub in_proof: bool,
    pub types: Types,
    pub values: Values<'p>,
    pub scope: Scope<'p>,
    pub judge: &'k mut Judge<'k, 'p>,
}

impl<'p, 'k> Checker<'p, 'k> {
    pub fn new(
        declarations: &'k Declarations<'p>,
        id: DefId,
        definition: &'p Definition,
        judge: &'k mut Judge<'k, 'p>,
    ) -> Checker<'p, 'k> {
        let program = declarations.program;
        Checker {
            program,
            declarations,
            id,
            definition,
            place: definition.place,
            in_proof: definition.is_erased,
            types: Types::new(),
            values: Values::new(program, definition.has_terms),
            scope: Scope::new(),
            judge,
        }
    }

    /// (T-Fresh) No variable hides another, so each has one meaning wherever it is in scope.
    pub fn bind(&mut self, local: Local, meaning: Meaning<'p>) -> Outcome {
        require(self.scope.insert(local, meaning).is_none(), Rule::Malformed)
    }

    pub fn unbind(&mut self, locals: &[Local]) {
        for local in locals {
            self.scope.remove(local);
        }
    }

    /// The types of the `count` fields of a value of type `ty` with this tag.
    pub fn field_types(&mut self, tag: Tag, count: usize, ty: Ty) -> Outcome<Vec<Ty>> {
        match tag {
            Tag::Tuple(arity) => {
                require(arity == count, Rule::Malformed)?;
                self.types.parts_of(ty, TypeHead::Tuple, count)
            }
            Tag::Con(id) => {
                // If 0 had two spellings, a value could be matched by both.
                require(id != ZERO, Rule::Malformed)?;
                let declared = self.program.constructors.get(id.index());
                let Constructor { data, fields, .. } = declared.ok_or(Rule::Malformed)?;
                require(fields.len() == count, Rule::Malformed)?;
                let params = self.program[*data].params.len();
                let arguments = self.types.parts_of(ty, TypeHead::Data(*data), params)?;
                fields.iter().map(|field| self.types.instance(field, &arguments)).collect()
            }
        }
    }
}
