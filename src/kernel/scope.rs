//! What each variable in scope stands for.

use std::collections::BTreeMap;

use super::rules::{Outcome, Rule};
use super::types::Ty;
use super::values::ValueId;
use crate::ind::tree::{Contract, Local};

/// What a variable stands for.
#[derive(Clone)]
pub enum Meaning<'p> {
    Value(ValueId, Ty),
    Bound(ValueId, Ty),
    /// A contract, with the variables that its facts may mention.
    Continuation(&'p Contract, Scope<'p>),
}

impl Meaning<'_> {
    /// What a fact that names the variable is about.
    pub fn sized(&self) -> Option<(ValueId, Ty)> {
        match *self {
            Meaning::Value(value, ty) | Meaning::Bound(value, ty) => Some((value, ty)),
            Meaning::Continuation(..) => None,
        }
    }
}

pub type Scope<'p> = BTreeMap<Local, Meaning<'p>>;

/// The value and the type of a variable that a fact or a bound names.
pub fn sized(scope: &Scope, local: Local) -> Outcome<(ValueId, Ty)> {
    scope.get(&local).and_then(Meaning::sized).ok_or(Rule::Malformed)
}

/// The variables of a scope that facts can mention.
pub fn sized_only<'p>(scope: &Scope<'p>) -> Scope<'p> {
    let kept = scope.iter().filter(|(_, meaning)| meaning.sized().is_some());
    kept.map(|(local, meaning)| (*local, meaning.clone())).collect()
}
