//! How much a message matters.

/// What a diagnostic means for the run. Its code starts with the letter given here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// `W`: worth knowing, but it changes no verdict.
    Warning,
    /// `T` or `K`: termination is not proved, or a checker refused a proof.
    Refusal,
    /// `L`: a stated limit was reached, so there is no verdict.
    Limit,
    /// `E`: the input is bad.
    Error,
}
