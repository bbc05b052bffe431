//! The rules that a program can break.

use crate::ind::tree::*;

/// The steps that the kernel may take on one definition.
pub const BUDGET: usize = 200_000_000;

#[derive(Debug)]
pub struct Refusal {
    pub rule: Rule,
    pub place: Place,
}

/// The rule that a program breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// An index, a count of arguments or a declaration makes no sense.
    Malformed,
    FunctionInField,
    Types,
    Coverage,
    /// A definition that is not an earlier one, or a hypothesis that is not in scope.
    Order,
    /// A bound used as a value, or the other way round.
    Erasure,
    /// A hypothesis, or a function with preconditions, lacks some of its arguments.
    Escape,
    Decrease,
    Precondition,
    Promise,
    OutOfBudget,
}

pub type Outcome<T = ()> = Result<T, Rule>;

pub fn require(holds: bool, rule: Rule) -> Outcome {
    if holds { Ok(()) } else { Err(rule) }
}
