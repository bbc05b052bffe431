//! Reads a `.cyc` file: a cyclic proof system, and derivations in it.
//!
//! Invariant: what comes out is a derivation in the paper's sense. Each premise is what its rule
//! asks for, each sprout lies below its bud and has the same judgment, and each edge joins two
//! objects of one inductive sort.

use unravel_lang::text::{Diagnostic, Source, Span};

use super::derivation::{CyclicProof, DerivationNode, Link, only_sort};
use super::soundness::Theorem;
use super::syntax::{self, Declaration, WrittenStep};
use super::system::{SystemReader, declare, find};
use crate::proofs::c_ind::{Rule, Sort, System};
use crate::proofs::outline::{self, Line, Name};

use crate::codes;

/// About the bytes that the call systems of one file may take.
const MAX_WEIGHT: usize = 256 << 20;

/// What a `.cyc` file declares.
pub struct File {
    pub system: System,
    pub proofs: Vec<CyclicProof>,
    /// For each proof, the judgment of `system` that it concludes.
    pub conclusions: Vec<u32>,
}

/// The derivations of a `.cyc` file, each judged with the size-change test's `budget`.
pub fn read(source: &Source, budget: u64) -> Result<Vec<Theorem>, Diagnostic> {
    let theorem = |proof: CyclicProof| Theorem {
        statement: proof.statement(),
        verdict: proof.check(budget),
        proof,
    };
    Ok(File::read(source)?.proofs.into_iter().map(theorem).collect())
}

impl File {
    pub fn read(source: &Source) -> Result<File, Diagnostic> {
        let groups = outline::declarations(source, syntax::KEYWORDS)?;
        let mut reader = SystemReader::default();
        reader.system.sorts.push(only_sort());
        reader.sorts.insert("*", Span::default());
        let mut proofs = Vec::new();
        let mut conclusions = Vec::new();
        for (declaration, lines) in syntax::parse(&groups)?.into_iter().zip(&groups) {
            match declaration {
                Declaration::Sort { name, inductive } => {
                    declare(&mut reader.sorts, "sort", name)?;
                    reader.system.sorts.push(Sort { name: name.text.to_owned(), inductive });
                }
                Declaration::Judgment { name, objects } => reader.judgment(name, &objects)?,
                Declaration::Rule { name, conclusion, premises } => {
                    reader.rule(name, &conclusion, &premises)?
                }
                Declaration::Proof { name, steps } => {
                    let (proof, conclusion) = reader.proof(name, &steps, &lines[1..])?;
                    proofs.push(proof);
                    conclusions.push(conclusion);
                }
            }
        }
        if proofs.is_empty() {
            let hint = "add `proof NAME`, and its steps on the lines below";
            return Err(outline::no_proof().with_hint(hint));
        }
        Ok(File { system: reader.system, proofs, conclusions })
    }
}

impl<'s> SystemReader<'s> {
    /// Pays for one use of a rule: its matrices, edges and names.
    fn weigh(&mut self, rule: u32, span: Span) -> Result<(), Diagnostic> {
        let Rule { conclusion, premises, .. } = &self.system.rules[rule as usize];
        let width = self.objects(*conclusion).len();
        let premises = premises.iter().map(|premise| {
            width * (8 + self.objects(premise.judgment).len() / 4) + 16 * premise.graph.len()
        });
        self.weight += 128 * width + premises.sum::<usize>();
        if self.weight <= MAX_WEIGHT {
            return Ok(());
        }
        let title = format!("the limit of {} MiB on a file's graphs was reached", MAX_WEIGHT >> 20);
        Err(Diagnostic::new(codes::TRACES_TOO_LARGE, title)
            .at(span, "at this step")
            .with_hint("use fewer trace objects"))
    }

    /// The derivation, and the judgment that it concludes.
    fn proof(
        &mut self,
        name: Name<'s>,
        steps: &[WrittenStep<'s>],
        lines: &[Line],
    ) -> Result<(CyclicProof, u32), Diagnostic> {
        declare(&mut self.proofs, "proof", name)?;
        let tree = outline::Tree::new(name, lines, steps.iter().map(|step| step.label))?;
        // For each step its node and its judgment; those of a bud are its sprout's.
        let mut found = Vec::<(usize, u32)>::new();
        let mut nodes = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            let (node, judgment, premises) = if step.is_bud {
                let sprout = tree.sprout(step.cites, at)?.filter(|&sprout| sprout < at);
                let (node, judgment) =
                    found[sprout.ok_or_else(|| tree.unknown_label(step.cites))?];
                (node, judgment, 0)
            } else {
                let rule = find(&self.rules, "rule", step.cites)?;
                self.weigh(rule, step.span)?;
                let name = step.label.unwrap_or(step.cites).text.to_owned();
                nodes.push(DerivationNode { rule, name, span: step.span, premises: Vec::new() });
                let rule = &self.system.rules[rule as usize];
                (nodes.len() - 1, rule.conclusion, rule.premises.len())
            };
            tree.require_premises(at, step.span, premises)?;
            if let Some(stated) = step.judgment {
                let expected = find(&self.judgments, "judgment", stated)?;
                self.require(step, judgment, expected, (stated.span, "this states".to_owned()))?;
            }
            found.push((node, judgment));
        }
        for (at, step) in steps.iter().enumerate().filter(|(_, step)| !step.is_bud) {
            let node = &mut nodes[found[at].0];
            let premises = &self.system.rules[node.rule as usize].premises;
            for (position, (&above, premise)) in tree.premises[at].iter().zip(premises).enumerate()
            {
                let asker = (step.cites.span, format!("premise {} of this rule is", position + 1));
                self.require(&steps[above], found[above].1, premise.judgment, asker)?;
                let WrittenStep { span, is_bud, .. } = steps[above];
                node.premises.push(Link { is_bud, ..Link::to(found[above].0, span) });
            }
        }
        Ok((CyclicProof::new(name.text, Some(name.span), &self.system, &nodes), found[0].1))
    }

    /// Requires that `step` derives the judgment that some place asks for.
    fn require(
        &self,
        step: &WrittenStep,
        found: u32,
        expected: u32,
        asker: (Span, String),
    ) -> Result<(), Diagnostic> {
        if found == expected {
            return Ok(());
        }
        let (code, title, says) = if step.is_bud {
            (codes::BUD_UNLIKE_SPROUT, "a bud is unlike its sprout", "the sprout has")
        } else {
            (codes::WRONG_JUDGMENT, "a step derives the wrong judgment", "this rule concludes")
        };
        Err(Diagnostic::new(code, title)
            .at(step.cites.span, format!("{says} `{}`", self.judgment_name(found)))
            .at(asker.0, format!("{} `{}`", asker.1, self.judgment_name(expected))))
    }
}
