//! From a cyclic proof to a checked proof in `C_ind`: the reset proof, the induction order, the
//! sequents, and their translation (Sections 5 and 6).

mod budget;
mod needed;
mod sequents;
#[cfg(test)]
mod tests;
mod translate;
mod tree;
mod unfold;

use unravel_lang::text::Diagnostic;

pub use budget::{DEFAULT_MAX_NODES, TooLarge};
pub use sequents::{Fact, Sequents};
pub use tree::{Tree, Variable};

use super::c_ind;
use super::checked::{OUR_FAULT, check_c_ind};
use super::cyclic::{CyclicProof, Soundness};
use crate::size_change::DEFAULT_BUDGET;
use budget::Budget;
use translate::translate;
use unfold::Annotated;

/// A tree on the way to the proof by induction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The annotated reset proof.
    Reset,
    /// A reset proof that respects the induction order.
    Unfolded,
}

impl CyclicProof {
    pub fn too_large(&self, what: TooLarge, max_nodes: usize) -> Diagnostic {
        self.locate(what.diagnostic(self.name(), max_nodes))
    }

    /// Runs `build` on the graph of states, under a new budget.
    fn annotated<T>(
        &self,
        max_nodes: usize,
        build: impl FnOnce(&Annotated, &mut Budget) -> Result<T, TooLarge>,
    ) -> Result<T, Diagnostic> {
        let mut budget = Budget::new(max_nodes);
        match Annotated::new(self, &budget) {
            Ok(Some(annotated)) => {
                build(&annotated, &mut budget).map_err(|what| self.too_large(what, max_nodes))
            }
            // If the derivation is unsound, say so: no larger budget would help.
            failed => Err(match self.check(DEFAULT_BUDGET) {
                Soundness::Unsound(why) => why,
                _ => self.too_large(failed.err().unwrap_or(TooLarge::Rows), max_nodes),
            }),
        }
    }

    pub fn tree(&self, stage: Stage, max_nodes: usize) -> Result<Tree, Diagnostic> {
        self.annotated(max_nodes, |annotated, budget| match stage {
            Stage::Reset => annotated.reset_proof(budget),
            Stage::Unfolded => annotated.unfolded(budget),
        })
    }

    /// The sequents of the unfolded tree, and a proof of the first that the checker accepted.
    pub fn inductive(&self, max_nodes: usize) -> Result<(Sequents, c_ind::Proof), Diagnostic> {
        let (sequents, proof) = self.annotated(max_nodes, |annotated, budget| {
            let sequents = Sequents::new(annotated.unfolded(budget)?, budget)?;
            translate(self, &sequents, budget).map(|proof| (sequents, proof))
        })?;
        check_c_ind(&proof).map_err(|refusal| self.locate(refusal.with_note(OUR_FAULT)))?;
        Ok((sequents, proof))
    }
}
