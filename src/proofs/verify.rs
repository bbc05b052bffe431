//! Checks a saved `C_ind` proof again, says what it proves from which rules, and compares those
//! with a source's.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use unravel_lang::text::{Diagnostic, Source, plural};

use super::c_ind::{Formula, Proof, Rule, Saved, System};
use super::checked::check_c_ind;
use super::cyclic::{Declarations, printed_size, shown};
use super::legible::{Legible, legible};
use super::outline::no_proof;
use super::saved::{MAX_SHOWN_BYTES, mismatch, parse, too_long_to_show};

/// Saved proofs that the `C_ind` checker accepted.
pub struct Verified(Vec<Proof>);

/// The judgment that a checked proof concludes.
fn conclusion(proof: &Proof) -> u32 {
    match proof.formulas[proof.steps[0].concludes as usize] {
        Formula::Judgment(judgment, _) => judgment,
        _ => unreachable!("the checker accepts only a judgment at the root"),
    }
}

impl Verified {
    pub fn read(source: &Source) -> Result<Verified, Diagnostic> {
        let saved: Saved<Proof> = parse(source)?;
        if saved.proofs.is_empty() {
            return Err(no_proof());
        }
        for proof in &saved.proofs {
            check_c_ind(proof)?;
        }
        Ok(Verified(saved.proofs))
    }

    pub fn proofs(&self) -> &[Proof] {
        &self.0
    }

    /// What each proof concludes, and all that it assumes.
    pub fn describe(&self) -> Result<String, Diagnostic> {
        let names = Legible::of(self.0.iter().map(|proof| proof.name.as_str()));
        let mut out = String::new();
        for (name, proof) in names.printed().iter().zip(&self.0) {
            if out.len() + printed_size(&proof.system) > MAX_SHOWN_BYTES {
                return Err(too_long_to_show());
            }
            let declarations = Declarations::of(&proof.system);
            out += &format!(
                "{name}: ⊢ {} is proved in C_ind, in {}, from {}:\n",
                declarations.judgment(conclusion(proof)),
                plural(proof.steps.len(), "step"),
                plural(proof.system.rules.len(), "rule")
            );
            for line in declarations.lines() {
                out += &format!("  {line}\n");
            }
        }
        Ok(out)
    }
}

/// Requires that a checked proof concludes the judgment `stated` of the source's `system`, and
/// assumes none but its rules.
pub fn compare(proof: &Proof, system: &System, stated: u32) -> Result<(), Diagnostic> {
    let own = &proof.system;
    let name = legible(&proof.name);
    let declarations = Declarations::of(own);
    let images = judgment_images(own, system).map_err(|judgment| {
        mismatch(format!("`{name}` has a judgment that the source does not"))
            .with_note(format!("it is {}", declarations.judgment(judgment)))
    })?;
    if images[conclusion(proof) as usize] != stated {
        return Err(mismatch(format!("`{name}` is another statement there"))
            .with_note(format!(
                "the source states  ⊢ {}",
                Declarations::of(system).judgment(stated)
            ))
            .with_note(format!(
                "the proof is of    ⊢ {}",
                declarations.judgment(conclusion(proof))
            )));
    }
    let allowed: BTreeSet<Meaning> =
        system.rules.iter().map(|rule| meaning(rule, |at| at)).collect();
    for (at, rule) in own.rules.iter().enumerate() {
        if !allowed.contains(&meaning(rule, |judgment| images[judgment as usize])) {
            return Err(mismatch(format!("`{name}` assumes a rule that the source does not have"))
                .with_note(declarations.rule(at).join("\n")));
        }
    }
    Ok(())
}

/// For each judgment of `own`, the one of `source` with its name and its sorts; or else the first
/// that has none. Judgments that share a name are paired in their order.
fn judgment_images(own: &System, source: &System) -> Result<Vec<u32>, u32> {
    let signature = |system: &System, at: usize| {
        let judgment = &system.judgments[at];
        let sorts = judgment.objects.iter().map(|object| &system.sorts[object.sort as usize]);
        let sorts: Vec<_> = sorts.map(|sort| (shown(&sort.name), sort.inductive)).collect();
        (shown(&judgment.name), sorts)
    };
    let mut candidates = HashMap::<_, Vec<u32>>::new();
    for at in (0..source.judgments.len()).rev() {
        candidates.entry(signature(source, at)).or_default().push(at as u32);
    }
    let mut images = Vec::new();
    for at in 0..own.judgments.len() {
        images.push(candidates.get_mut(&signature(own, at)).and_then(Vec::pop).ok_or(at as u32)?);
    }
    Ok(images)
}

/// A rule's name, conclusion and premises, without the names of objects or the order of edges.
type Meaning = (String, u32, Vec<(u32, BTreeSet<(u32, u32, bool)>)>);

fn meaning(rule: &Rule, image: impl Fn(u32) -> u32) -> Meaning {
    let premises = rule.premises.iter().map(|premise| {
        let edges = premise.graph.iter().map(|edge| (edge.from, edge.to, edge.strict));
        (image(premise.judgment), edges.collect())
    });
    (shown(&rule.name), image(rule.conclusion), premises.collect())
}
