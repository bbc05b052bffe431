//! Why the checker refuses a proof.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The table and the row at fault.
    pub place: (&'static str, usize),
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    OutOfRange,
    Repeated,
    NotATree,
    NotATheorem,
    LooseVariable,
    WrongSort,
    NotInductive,
    NotFresh,
    OutOfScope,
    WrongContext,
    WrongShape,
    NotAnInstance,
    /// Not a fault in the proof: checking it takes more work than its size allows for.
    TooMuchWork,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reason::OutOfRange => "it refers to a row that is not there, or not yet",
            Reason::Repeated => "it repeats an earlier row",
            Reason::NotATree => "the steps do not form one tree, each before its premises",
            Reason::NotATheorem => "the proof must conclude a judgment about distinct variables",
            Reason::LooseVariable => "a bound variable has no quantifier",
            Reason::WrongSort => "the sorts do not agree",
            Reason::NotInductive => "it orders a sort that is not inductive",
            Reason::NotFresh => "a variable that must be fresh is already in use",
            Reason::OutOfScope => "it uses a variable that no step below it introduces",
            Reason::WrongContext => "the assumptions are not those that the rule needs",
            Reason::WrongShape => "the premises and the conclusion do not fit the rule",
            Reason::NotAnInstance => "the formula is not that instance of the quantified one",
            Reason::TooMuchWork => "it takes too much work to check",
        })
    }
}

pub(super) fn require(holds: bool, otherwise: Reason) -> Result<(), Reason> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub(super) fn row<T>(table: &[T], index: u32) -> Result<&T, Reason> {
    table.get(index as usize).ok_or(Reason::OutOfRange)
}
