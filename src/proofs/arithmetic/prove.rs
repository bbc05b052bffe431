//! Unravels the theorems of a file into one checked HA proof.

use hashbrown::HashMap;
use unravel_lang::text::Diagnostic;

use super::logic::{Expressions, Id, Printer, Proved};
use super::steps::Claim;
use super::theory::{MAX_WORK, Theory};
use super::translate::Translation;
use crate::json;
use crate::proofs::checked::{OUR_FAULT, check_ha};
use crate::proofs::ha;
use crate::proofs::show::{Checked, Notation, ProofFormat, View};
use crate::proofs::unravel::{DEFAULT_MAX_NODES, Stage, TooLarge};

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

struct Sequents<'a> {
    exprs: &'a Expressions,
    claims: Vec<&'a Claim>,
}

impl Notation for Sequents<'_> {
    fn goal(&self, judgment: u32) -> String {
        let claim = self.claims[judgment as usize];
        Printer::of(self.exprs).sequent(&claim.context, claim.goal)
    }

    fn formula(&self, judgment: u32, variables: &[String]) -> String {
        let (claim, mut printer) = (self.claims[judgment as usize], Printer::of(self.exprs));
        printer.rename(&claim.variables, variables);
        printer.show(claim.formula)
    }
}

impl Theory {
    /// The sequent behind each judgment of a theorem, unless that is not proved.
    fn notation(&self, theorem: usize) -> Result<Sequents<'_>, Diagnostic> {
        if let Some(why) = self.theorems[theorem].verdict.diagnostic() {
            return Err(why.clone());
        }
        // Rule `n` is that of line `n`, but the judgments are numbered in the order of first use.
        let lines = &self.steps[theorem].claims;
        let mut claims = vec![&lines[0]; lines.len()];
        let rules = self.theorems[theorem].proof.system.rules.iter().zip(lines);
        rules.for_each(|(rule, claim)| claims[rule.conclusion as usize] = claim);
        Ok(Sequents { exprs: &self.deduction.exprs, claims })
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
        let (notation, cyclic) = (self.notation(theorem)?, &self.theorems[theorem].proof);
        Ok(cyclic.render(
            View::Stage(stage, &cyclic.tree(stage, max_nodes)?),
            Some(&notation),
            format,
        ))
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
        let mut shown = vec![false; self.theorems.len()];
        wanted.iter().for_each(|&at| shown[at] = true);
        let mut needed = shown.clone();
        for (at, steps) in self.steps.iter().enumerate().rev() {
            steps.uses.iter().for_each(|&(used, _)| needed[used] |= needed[at]);
        }
        let mut d = self.deduction.clone();
        d.exprs
            .allow(max_nodes.max(DEFAULT_MAX_NODES).saturating_mul(MAX_WORK / DEFAULT_MAX_NODES));
        let mut closures: HashMap<Id, Proved> = HashMap::new();
        let (mut output, mut theorems) = (String::new(), Vec::new());
        for at in (0..needed.len()).filter(|&at| needed[at]) {
            let (cyclic, steps) = (&self.theorems[at].proof, &self.steps[at]);
            let notation = self.notation(at)?;
            let (sequents, proof) = cyclic.inductive(max_nodes)?;
            let lemmas = steps.lemmas.iter().map(|&lemma| {
                let cited = d.context(lemma).to_vec();
                let cited = cited.iter().filter_map(|statement| closures.get(statement));
                cited.fold(lemma, |lemma, &closure| d.cut(closure, lemma))
            });
            let (lemmas, proof) = (lemmas.collect(), &proof);
            let closure = Translation {
                d: &mut d,
                order: self.order,
                proof,
                claims: &notation.claims,
                lemmas,
            }
            .closure();
            let sequent = closure.map(|closure| {
                let instance = d.instantiate(closure, &steps.claims[0].variables);
                let sequent = d.undischarge(steps.claims[0].context.len(), instance);
                d.arrange(sequent, &steps.claims[0].context)
            });
            let sequent = sequent.filter(|_| !d.exprs.exhausted());
            let sequent = sequent.ok_or_else(|| cyclic.too_large(TooLarge::Rows, max_nodes))?;
            assert_eq!(
                (d.context(sequent), d.goal(sequent)),
                (&steps.claims[0].context[..], steps.claims[0].goal),
                "the HA proof ends in the sequent that was stated"
            );
            closures.extend(closure.map(|closure| (d.goal(closure), closure)));
            if shown[at] {
                let view =
                    View::Inductive(&sequents, Checked { system: "HA", steps: d.size(sequent) });
                if format == ProofFormat::Text && !output.is_empty() {
                    output.push('\n');
                }
                output += &cyclic.render(view, Some(&notation), format);
                theorems.push((cyclic.name(), sequent));
            }
        }
        let proof = d.extract(&theorems);
        check_ha(&proof).map_err(|refusal| refusal.with_note(OUR_FAULT))?;
        Ok(Translated { output, proof })
    }
}
