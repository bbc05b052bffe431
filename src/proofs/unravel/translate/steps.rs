//! Applies the structural and the logical rules backwards.

use super::formulas::Translation;
use crate::proofs::c_ind::{CIndStep, Formula, Inference};

pub struct Goal {
    pub(super) step: u32,
    pub context: Vec<u32>,
}

impl<'p> Translation<'p> {
    pub(super) fn open(&mut self, concludes: u32) -> u32 {
        self.work += 1;
        self.steps.push(CIndStep { concludes, by: Inference::Identity, from: Vec::new() });
        self.steps.len() as u32 - 1
    }

    pub(super) fn conclusion(&self, step: u32) -> u32 {
        self.steps[step as usize].concludes
    }

    /// Proves `step` from new steps that conclude `premises`.
    pub(super) fn by<const N: usize>(
        &mut self,
        step: u32,
        by: Inference,
        premises: [u32; N],
    ) -> [u32; N] {
        let from = premises.map(|premise| self.open(premise));
        let step = &mut self.steps[step as usize];
        (step.by, step.from) = (by, from.to_vec());
        from
    }

    /// `→`-elim backwards: the steps that prove `given → goal`, and `given`.
    pub(super) fn modus_ponens(&mut self, step: u32, given: u32) -> [u32; 2] {
        let implication = self.formula(Formula::Implies(given, self.conclusion(step)));
        self.by(step, Inference::ImpliesElim, [implication, given])
    }

    pub(super) fn introduce(&mut self, goal: &mut Goal) {
        if let Formula::Implies(given, then) = self.formulas[self.conclusion(goal.step) as usize] {
            [goal.step] = self.by(goal.step, Inference::ImpliesIntro, [then]);
            goal.context.push(given);
        }
    }

    pub(super) fn weaken(&mut self, step: u32, context: &[u32], keep: Vec<u32>) -> u32 {
        self.work += context.len() / 64;
        if keep.len() == context.len() {
            return step;
        }
        self.by(step, Inference::Weakening(keep.into()), [self.conclusion(step)])[0]
    }

    pub(super) fn assumption(&mut self, step: u32, context: &[u32]) {
        let position = context.iter().position(|&given| given == self.conclusion(step));
        self.weaken(step, context, position.map(|at| at as u32).into_iter().collect());
    }
}
