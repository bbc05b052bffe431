//! Opens a saved proof and tells which checker it is for, and words what `verify` refuses to say.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use unravel_lang::text::{Diagnostic, Source, Span};

use super::cyclic::shown;
use super::{c_ind, ha};
use crate::codes;
use crate::json;

/// The most that `verify` prints. It shows all that was proved and assumed, or nothing.
pub const MAX_SHOWN_BYTES: usize = 64 << 20;

pub fn too_long_to_show() -> Diagnostic {
    let title =
        format!("the limit of {} MiB on printed statements was reached", MAX_SHOWN_BYTES >> 20);
    Diagnostic::new(codes::STATEMENTS_TOO_LONG, title)
        .with_note("a statement is shown in full, or not at all")
}

/// The checker accepted the proof, but it is not of the source that it was compared with.
pub fn mismatch(why: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(
        codes::NOT_OF_THIS_SOURCE,
        format!("the saved proof is not of this source: {why}"),
    )
}

/// Which checker a saved proof is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    CInd,
    Ha,
}

/// Reads JSON, and says where it goes wrong.
pub fn parse<T: DeserializeOwned>(source: &Source) -> Result<T, Diagnostic> {
    serde_json::from_str(source.text()).map_err(|error| {
        let (message, at) = json::fault(source.text(), &error);
        Diagnostic::new(
            codes::NOT_A_SAVED_PROOF,
            "this is not a proof that `unravel prove -o` wrote",
        )
        .at(Span::new(at.start, at.end), shown(&message))
    })
}

/// What the `format` and the `version` of a saved proof say.
pub fn kind(source: &Source) -> Result<Kind, Diagnostic> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u32,
    }
    let Header { format, version } = parse(source)?;
    match (format.as_str(), version) {
        (c_ind::FORMAT, 1..=c_ind::VERSION) => Ok(Kind::CInd),
        (ha::FORMAT, 1..=ha::VERSION) => Ok(Kind::Ha),
        _ => Err(Diagnostic::new(
            codes::SAVED_FORMAT,
            format!("cannot read version {version} of `{}`", shown(&format)),
        )
        .with_note(format!(
            "this unravel reads up to version {} of `{}`, and up to version {} of `{}`",
            c_ind::VERSION,
            c_ind::FORMAT,
            ha::VERSION,
            ha::FORMAT
        ))
        .with_hint("run `unravel prove -o` again")),
    }
}
