//! Unravels the theorems of a file into one checked HA proof.

use hashbrown::HashMap;
use unravel_lang::text::Diagnostic;

use super::inductions::Inductions;
use super::logic::{Deduction, Expressions, Id, Proved};
use super::steps::MAX_WORK;
use super::theory::Theory;
use super::translate::Translation;
use super::wording::Wording;
use crate::json;
use crate::proofs::checked::{OUR_FAULT, check_ha};
use crate::proofs::show::{Checked, Diagram, ProofFormat, Shown};
use crate::proofs::unravel::{DEFAULT_MAX_NODES, Sequents, Stage, TooLarge};
use crate::proofs::{c_ind, ha};

/// An HA proof that the checker accepted, and an outline of each of its theorems.
#[derive(Clone, Debug)]
pub struct Translated {
    pub output: String,
    proof: ha::Proof,
}

impl Translated {
    /// The text of a file that [`verify`](crate::verify) reads.
    pub fn save(&self) -> String {
        json::write(&self.proof)
    }
}

impl Theory<'_> {
    fn require_proved(&self, theorem: usize) -> Result<(), Diagnostic> {
        self.theorems[theorem].verdict.diagnostic().cloned().map_or(Ok(()), Err)
    }

    /// Does some work with the theorem's own way of writing sequents.
    fn shown<T>(&self, exprs: &Expressions, theorem: usize, work: impl FnOnce(Shown) -> T) -> T {
        let wording = Wording { exprs, meaning: &self.meanings[theorem] };
        work(Shown { proof: &self.theorems[theorem].proof, notation: Some(&wording) })
    }

    /// Renders a tree of the theorem at this position, with its stacks of names.
    ///
    /// # Panics
    /// If the position is not that of a theorem.
    pub fn stage(
        &self,
        theorem: usize,
        stage: Stage,
        max_nodes: usize,
        format: ProofFormat,
    ) -> Result<String, Diagnostic> {
        self.require_proved(theorem)?;
        let tree = self.theorems[theorem].proof.tree(stage, max_nodes)?;
        Ok(self.shown(&self.deduction.exprs, theorem, |shown| shown.stage(stage, &tree, format)))
    }

    /// The theorem's statement and its proof trees. Without a proof by induction within the budget,
    /// that is just the derivation.
    pub fn diagrams(&self, theorem: usize, max_nodes: usize) -> (String, Vec<Diagram>) {
        let meaning = &self.meanings[theorem];
        let mut exprs = self.deduction.exprs.clone();
        exprs.allow(MAX_WORK);
        let statement = meaning.steps[0].goal.show(&exprs);
        let proof = &self.theorems[theorem].proof;
        let diagrams = match self.require_proved(theorem).and_then(|()| proof.inductive(max_nodes))
        {
            Ok((all, _)) => {
                let worded = Inductions::new(&mut exprs, meaning, &all).worded(&mut exprs);
                self.shown(&exprs, theorem, |shown| shown.diagrams(&all, Some(worded)))
            }
            Err(_) => self.shown(&exprs, theorem, |shown| vec![shown.as_written()]),
        };
        (statement, diagrams)
    }

    /// Translates the theorems at these positions, in the order of the file. The lemmas that they
    /// need are proved too, but not shown.
    ///
    /// # Panics
    /// If a position is not that of a theorem.
    pub fn prove(
        &self,
        wanted: &[usize],
        max_nodes: usize,
        format: ProofFormat,
    ) -> Result<Translated, Diagnostic> {
        let mut output = String::new();
        let proof = self.translate(wanted, max_nodes, |exprs, theorem, all, checked| {
            let worded = Inductions::new(exprs, &self.meanings[theorem], &all).worded(exprs);
            if format == ProofFormat::Text && !output.is_empty() {
                output.push('\n');
            }
            output +=
                &self.shown(exprs, theorem, |it| it.inductive(&all, Some(worded), checked, format));
        })?;
        Ok(Translated { output, proof })
    }

    /// A checked HA proof of these theorems. `each` is given the unfolded tree of each on the way.
    pub(super) fn translate(
        &self,
        wanted: &[usize],
        max_nodes: usize,
        mut each: impl FnMut(&mut Expressions, usize, Sequents, Checked),
    ) -> Result<ha::Proof, Diagnostic> {
        let mut is_wanted = vec![false; self.theorems.len()];
        for &at in wanted {
            is_wanted[at] = true;
        }
        let mut is_needed = is_wanted.clone();
        for (at, meaning) in self.meanings.iter().enumerate().rev() {
            for (used, _) in meaning.uses() {
                is_needed[used] |= is_needed[at];
            }
        }
        let mut d = self.deduction.clone();
        let work = max_nodes.max(DEFAULT_MAX_NODES).saturating_mul(MAX_WORK / DEFAULT_MAX_NODES);
        d.exprs.allow(work);
        let mut closures: HashMap<Id, Proved> = HashMap::new();
        let mut theorems = Vec::new();
        for at in (0..is_needed.len()).filter(|&at| is_needed[at]) {
            self.require_proved(at)?;
            let cyclic = &self.theorems[at].proof;
            let claim = &self.meanings[at].steps[0].claim;
            let too_large = || cyclic.too_large(TooLarge::Rows, max_nodes);
            let (all, proof) = cyclic.inductive(max_nodes)?;
            let formula = self.formula(&mut d, at, &proof, &closures).ok_or_else(too_large)?;
            let closure = d.generalise(&claim.variables, formula);
            closures.insert(d.goal(closure), closure);
            let sequent = d.undischarge(claim.context.len(), formula);
            let sequent = d.arrange(sequent, &claim.context);
            if is_wanted[at] && !d.exprs.exhausted() {
                let checked = Checked { system: "HA", steps: d.size(sequent) };
                each(&mut d.exprs, at, all, checked);
                theorems.push((self.meanings[at].name.text, sequent));
            }
            if d.exprs.exhausted() {
                return Err(too_large());
            }
            assert_eq!(
                (d.context(sequent), d.goal(sequent)),
                (&claim.context[..], claim.goal),
                "the HA proof ends in the sequent that was stated"
            );
        }
        let proof = d.extract(&theorems);
        check_ha(&proof).map_err(|refusal| refusal.with_note(OUR_FAULT))?;
        Ok(proof)
    }

    /// `⊢ Γ → δ` from the theorem's `proof` in `C_ind`, given the `closures` of those that it cites.
    fn formula(
        &self,
        d: &mut Deduction,
        theorem: usize,
        proof: &c_ind::Proof,
        closures: &HashMap<Id, Proved>,
    ) -> Option<Proved> {
        let meaning = &self.meanings[theorem];
        let mut lemmas = meaning.lemmas.clone();
        for lemma in &mut lemmas {
            for statement in d.context(*lemma).to_vec() {
                *lemma = closures.get(&statement).map_or(*lemma, |&closure| d.cut(closure, *lemma));
            }
        }
        // Rule `n` is that of line `n`, but the judgments are numbered in the order of first use.
        let mut judgments = vec![&meaning.judgments[0]; meaning.judgments.len()];
        for (rule, judgment) in proof.system.rules.iter().zip(&meaning.judgments) {
            judgments[rule.conclusion as usize] = judgment;
        }
        let closure = Translation { d, order: self.order, proof, judgments, lemmas }.closure()?;
        Some(meaning.judgments[0].theorem(d, self.order, closure))
    }
}
