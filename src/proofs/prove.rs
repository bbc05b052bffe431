//! Unravels a cyclic proof for a reader, and for a file that can be checked again.

use unravel_lang::text::Diagnostic;

use super::c_ind::{self, Saved};
use super::cyclic::CyclicProof;
use super::show::{Checked, Diagram, ProofFormat, Shown};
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
        let checked = Checked { system: "C_ind", steps: proof.steps.len() };
        Ok(Unravelled { output: self.shown().inductive(&sequents, None, checked, format), proof })
    }

    /// Renders a tree with its stacks of names, and goes no further.
    pub fn stage(
        &self,
        stage: Stage,
        max_nodes: usize,
        format: ProofFormat,
    ) -> Result<String, Diagnostic> {
        Ok(self.shown().stage(stage, &self.tree(stage, max_nodes)?, format))
    }

    /// Whether the derivation is a tree of at most so many nodes, with few objects at each.
    pub fn can_be_drawn(&self, max_nodes: usize) -> bool {
        const MOST_OBJECTS: usize = 200;
        let is_narrow = self.system.judgments.iter().all(|one| one.objects.len() <= MOST_OBJECTS);
        is_narrow && self.call_system().calls().len() < max_nodes
    }

    /// Its proof trees. Without a proof by induction within the budget, that is just the derivation.
    pub fn diagrams(&self, max_nodes: usize) -> Vec<Diagram> {
        match self.inductive(max_nodes) {
            Ok((sequents, _)) => self.shown().diagrams(&sequents, None),
            Err(_) => vec![self.shown().as_written()],
        }
    }

    fn shown(&self) -> Shown<'_> {
        Shown { proof: self, notation: None }
    }
}

/// The text of a file that holds these proofs.
pub fn save(proofs: &[Unravelled]) -> String {
    let proofs = proofs.iter().map(|unravelled| &unravelled.proof).collect();
    json::write(&Saved { format: c_ind::FORMAT.to_owned(), version: c_ind::VERSION, proofs })
}
