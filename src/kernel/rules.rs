//! The ways in which a program is refused.

use crate::ind::tree::{DefId, Place};

/// The steps that one definition may take for its types, and again for its facts and patterns.
pub const MAX_STEPS: usize = 200_000_000;
/// Deeper than this, a walk over a type could exhaust the stack.
pub const MAX_TYPE_DEPTH: usize = 200_000;

#[derive(Clone, Copy, Debug)]
pub struct Refusal {
    pub rule: Rule,
    pub place: Place,
    /// The definition whose body is refused, unless the fault is in a declaration.
    pub definition: Option<DefId>,
}

/// The kind of rule that a program breaks, or the limit that it reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// An index, a count of arguments or a declaration makes no sense.
    Malformed,
    FunctionInField,
    Types,
    /// A continuation's own type variable is used outside it.
    TypeEscape,
    Coverage,
    /// A definition that is not an earlier one, or a hypothesis that is not in scope.
    Order,
    /// A bound used as a value, or the other way round.
    Erasure,
    /// Something that only a proof may use is in code that runs.
    Erased,
    /// A hypothesis, or a function with preconditions, lacks some of its arguments.
    Escape,
    Decrease,
    Precondition,
    Promise,
    TooManySteps,
    TypeTooDeep,
}

pub type Outcome<T = ()> = Result<T, Rule>;

pub fn require(holds: bool, rule: Rule) -> Outcome {
    if holds { Ok(()) } else { Err(rule) }
}

/// Counts work, so that no file can keep the kernel busy for ever.
#[derive(Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Outcome {
        self.spent = self.spent.saturating_add(steps);
        require(self.spent < MAX_STEPS, Rule::TooManySteps)
    }
}
