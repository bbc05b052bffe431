//! Runs each of the independent checkers, and puts its refusal into words.

use unravel_lang::text::Diagnostic;

use super::c_ind::{self, Reason};
use super::cyclic::shown;
use super::ha;
use crate::codes;

pub const OUR_FAULT: &str = "this is a bug in unravel, and not in your proof";

/// A checker gave up on a proof.
pub fn too_much_work(checker: &str) -> Diagnostic {
    Diagnostic::new(
        codes::CHECKER_WORK_LIMIT,
        format!("the {checker} checker's work limit was reached"),
    )
    .with_note("the proof takes far longer to check than its size suggests")
}

pub(super) fn check_c_ind(proof: &c_ind::Proof) -> Result<(), Diagnostic> {
    c_ind::check(proof).map_err(|c_ind::Refusal { place: (table, row), reason }| match reason {
        Reason::TooMuchWork => too_much_work("C_ind"),
        _ => Diagnostic::new(
            codes::C_IND_REFUSES,
            format!("the C_ind checker refused `{}`", shown(&proof.name)),
        )
        .with_note(format!("at {table} {row}: {reason}")),
    })
}

pub fn check_ha(proof: &ha::Proof) -> Result<(), Diagnostic> {
    ha::check(proof).map_err(|ha::Refusal { place: (table, row), reason }| match reason {
        ha::Reason::TooMuchWork => too_much_work("HA"),
        _ => Diagnostic::new(codes::HA_REFUSES, "the HA checker refused the proof")
            .with_note(format!("at {table} {row}: {reason}")),
    })
}
