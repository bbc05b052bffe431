//! Checks a saved `C_ind` proof again, and says what it proves from which rules.

use unravel_lang::text::{Diagnostic, Source, abridged, plural};

use super::c_ind::{Formula, Judgment, Proof, Rule, Saved, System};
use super::checked::check_c_ind;
use super::cyclic::shown;
use super::outline::no_proof;
use super::saved::parse;

/// How many rules and trace objects `verify` lists.
const MOST_LISTED: usize = 20;

/// Checks a saved `C_ind` proof. Says what each proof concludes, and from which rules.
pub fn verify(source: &Source) -> Result<String, Diagnostic> {
    let saved: Saved<Proof> = parse(source)?;
    if saved.proofs.is_empty() {
        return Err(no_proof());
    }
    let mut out = String::new();
    for proof in &saved.proofs {
        check_c_ind(proof)?;
        let (system, name) = (&proof.system, shown(&proof.name));
        let Formula::Judgment(conclusion, _) = proof.formulas[proof.steps[0].concludes as usize]
        else {
            unreachable!("the checker accepts only a judgment at the root")
        };
        let conclusion = judgment(system, conclusion, "", system.sorts.len() > 1);
        let (steps, rules) =
            (plural(proof.steps.len(), "step"), plural(system.rules.len(), "rule"));
        out += &format!("{name}: ⊢ {conclusion} is proved in C_ind, in {steps}, from {rules}:\n");
        let rules = abridged(system.rules.iter().map(|each| rule(system, each)), MOST_LISTED);
        out.extend(rules.iter().map(|line| format!("  {line}\n")));
    }
    Ok(out)
}

fn commas(items: impl ExactSizeIterator<Item = String>) -> String {
    abridged(items, MOST_LISTED).join(", ")
}

fn judgment(system: &System, at: u32, suffix: &str, sorted: bool) -> String {
    let Judgment { name, objects } = &system.judgments[at as usize];
    let objects = objects.iter().map(|object| {
        let sort = sorted.then(|| format!(": {}", shown(&system.sorts[object.sort as usize].name)));
        format!("{}{suffix}{}", shown(&object.name), sort.unwrap_or_default())
    });
    format!("{}({})", shown(name), commas(objects))
}

/// A rule as a `.cyc` file has it, with a prime on the objects of each premise.
fn rule(system: &System, rule: &Rule) -> String {
    let object = |judgment: u32, at: u32| {
        shown(&system.judgments[judgment as usize].objects[at as usize].name)
    };
    let premises = rule.premises.iter().map(|premise| {
        let edges = premise.graph.iter().map(|edge| {
            let sign = if edge.strict { '>' } else { '≥' };
            format!(
                "{} {sign} {}'",
                object(rule.conclusion, edge.from),
                object(premise.judgment, edge.to)
            )
        });
        let with = if premise.graph.is_empty() { "" } else { " with " };
        format!("from {}{with}{}", judgment(system, premise.judgment, "'", false), commas(edges))
    });
    let premises: String =
        abridged(premises, MOST_LISTED).iter().map(|line| format!("\n    {line}")).collect();
    format!(
        "rule {}: {}{premises}",
        shown(&rule.name),
        judgment(system, rule.conclusion, "", false)
    )
}
