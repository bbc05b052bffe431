//! Opens a saved proof, and tells which checker it is for.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use unravel_lang::text::{Diagnostic, Source, Span};

use super::cyclic::shown;
use super::{c_ind, ha};
use crate::json;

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
        Diagnostic::new("E514", "this is not a proof that `unravel prove -o` wrote")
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
        (c_ind::FORMAT, c_ind::VERSION) => Ok(Kind::CInd),
        (ha::FORMAT, ha::VERSION) => Ok(Kind::Ha),
        _ => Err(Diagnostic::new(
            "E515",
            format!("cannot read version {version} of `{}`", shown(&format)),
        )
        .with_note(format!(
            "this unravel reads version {} of `{}` and version {} of `{}`",
            c_ind::VERSION,
            c_ind::FORMAT,
            ha::VERSION,
            ha::FORMAT
        ))
        .with_hint("run `unravel prove -o` again")),
    }
}
