//! Unravels a cyclic proof for a reader, and for a file that can be checked again.

use unravel_lang::text::Diagnostic;

use super::c_ind::{self, Saved};
use super::cyclic::CyclicProof;
use super::show::{Checked, ProofFormat, View};
use super::unravel::Stage;
use crate::json;

/// A proof by induction that the `C_ind` checker accepted.
#[derive(Clone, Debug)]
pub struct Unravelled {
    /// The proof for a reader, in the format that was asked for.
    pub output: String,
    pub(super) proof: c_ind::Proof,
}

impl Unravelled {
    /// How many inferences the checker accepted.
    pub fn steps(&self) -> usize {
        self.proof.steps.len()
    }
}

impl CyclicProof {
    /// Unravels the proof, and has the result checked.
    pub fn prove(&self, max_nodes: usize, format: ProofFormat) -> Result<Unravelled, Diagnostic> {
        let (sequents, proof) = self.inductive(max_nodes)?;
        let view =
            View::Inductive(&sequents, Checked { system: "C_ind", steps: proof.steps.len() });
        Ok(Unravelled { output: self.render(view, None, format), proof })
    }

    /// Renders a tree with its stacks of names, and goes no further.
    pub fn stage(
        &self,
        stage: Stage,
        max_nodes: usize,
        format: ProofFormat,
    ) -> Result<String, Diagnostic> {
        Ok(self.render(View::Stage(stage, &self.tree(stage, max_nodes)?), None, format))
    }
}

/// The text of a file that holds these proofs.
pub fn save(proofs: &[Unravelled]) -> String {
    let proofs = proofs.iter().map(|unravelled| &unravelled.proof).collect();
    json::write(&Saved { format: c_ind::FORMAT.to_owned(), version: c_ind::VERSION, proofs })
}
