//! The `verify` command.

use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source, plural};

use super::format::Format;
use crate::ind;
use crate::kernel::{self, Checked};
use crate::proofs::{self, arithmetic, saved};
use crate::report::kernel_refusal;

/// Runs the kernel alone on a core file, or a proof checker alone on a saved proof, and says what
/// was accepted.
pub fn verify(source: &Source) -> Result<String, Diagnostic> {
    with_stack(|| match (Format::of_text(source.text()), Format::of_name(source.name())) {
        (Format::Json | Format::JsonLines, _) => verify_proof(source),
        (Format::Core, _) | (_, Some(Format::Core) | None) => {
            let count = read_checked(source)?.program().definitions.len();
            Ok(format!("{}: the kernel accepts {}\n", source.name(), plural(count, "definition")))
        }
        (_, Some(Format::Json)) => verify_proof(source),
        (_, Some(other)) => Err(other.unsuited("verify")),
    })
}

fn verify_proof(source: &Source) -> Result<String, Diagnostic> {
    match saved::kind(source)? {
        saved::Kind::CInd => proofs::verify(source),
        saved::Kind::Ha => arithmetic::verify(source),
    }
}

pub(super) fn read_checked(source: &Source) -> Result<Checked, Diagnostic> {
    kernel::check(ind::read(source)?).map_err(|refusal| kernel_refusal(&refusal))
}
