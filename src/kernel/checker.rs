//! The state of the check of one definition.

use std::collections::BTreeMap;

use super::knowledge::Goal;
use super::rules::{Outcome, Rule, require};
use super::types::{Ty, Types};
use super::values::{Value, Values};
use crate::ind::tree::*;

/// What a variable stands for.
#[derive(Clone)]
pub enum Meaning<'p> {
    Value(Value, Ty),
    Bound(Value, Ty),
    /// A contract, with the variables that its facts may mention.
    Continuation(&'p Contract, Scope<'p>),
}

pub type Scope<'p> = BTreeMap<Local, Meaning<'p>>;

/// Checks one definition.
pub struct Checker<'p, 'k> {
    pub(super) program: &'p Program,
    pub(super) constructor_counts: &'k [usize],
    pub(super) id: DefId,
    pub(super) definition: &'p Definition,
    pub(super) place: Place,
    pub(super) types: Types,
    pub(super) values: Values<'p>,
    pub(super) scope: Scope<'p>,
    /// Where goals with no proof are collected, if they are not to be refused.
    pub(super) open: Option<&'k mut Vec<Goal<'p>>>,
}

impl<'p> Checker<'p, '_> {
    pub(super) fn bind(&mut self, local: Local, meaning: Meaning<'p>) -> Outcome {
        require(self.scope.insert(local, meaning).is_none(), Rule::Malformed)
    }

    pub(super) fn unbind(&mut self, locals: &[Local]) {
        locals.iter().for_each(|local| _ = self.scope.remove(local));
    }
}
