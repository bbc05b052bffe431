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
    BadName,
    WrongKind,
    WrongArity,
    LooseVariable,
    NotFresh,
    WrongShape,
    NotAnInstance,
    /// Not a fault in the proof: checking it takes more work than its size allows for.
    TooMuchWork,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reason::OutOfRange => "it refers to a row that is not there, or not yet",
            Reason::BadName => "its name is that of another variable or symbol, or is no name",
            Reason::WrongKind => "it has a term in place of a formula, or the reverse",
            Reason::WrongArity => "it gives a symbol too few or too many arguments",
            Reason::LooseVariable => "a bound variable has no quantifier",
            Reason::NotFresh => "it needs a variable that is not free in its conclusion",
            Reason::WrongShape => "the premises and the conclusion do not fit the rule",
            Reason::NotAnInstance => "a formula is not the result of the rule's substitution",
            Reason::TooMuchWork => "it takes too much work to check",
        })
    }
}

pub(super) fn require(holds: bool, otherwise: Reason) -> Result<(), Reason> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Checks each row of a table, given its index.
pub(super) fn each<'t, T>(
    name: &'static str,
    table: &'t [T],
    mut check: impl FnMut(usize, &'t T) -> Result<(), Reason>,
) -> Result<(), Refusal> {
    for (at, row) in table.iter().enumerate() {
        check(at, row).map_err(|reason| Refusal { place: (name, at), reason })?;
    }
    Ok(())
}
