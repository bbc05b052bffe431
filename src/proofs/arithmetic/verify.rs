//! Checks a saved HA proof again, and says what it proves.

use unravel_lang::text::{Diagnostic, Source, plural};

use super::logic::Printer;
use crate::proofs::checked::check_ha;
use crate::proofs::cyclic::shown;
use crate::proofs::{ha, outline, saved};

/// Checks a file that `prove` wrote, and says what it proves.
pub fn verify(source: &Source) -> Result<String, Diagnostic> {
    let proof: ha::Proof = saved::parse(source)?;
    check_ha(&proof)?;
    if proof.theorems.is_empty() {
        return Err(outline::no_proof());
    }
    let (mut printer, mut out) =
        (Printer::new(&proof.expressions, &proof.variables), String::new());
    for ha::Theorem { name, step } in &proof.theorems {
        let step = &proof.steps[*step as usize];
        out += &format!("{}: {}\n", shown(name), printer.sequent(&step.context, step.goal));
    }
    let (theorems, steps) =
        (plural(proof.theorems.len(), "theorem"), plural(proof.steps.len(), "step"));
    Ok(out + &format!("{theorems} proved in HA, in {steps}.\n"))
}
