//! Saves `C_ind` proofs, and checks saved ones again with the independent checker alone.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use unravel_lang::text::{Diagnostic, Source, Span, plural};

use super::derivation::shown;
use super::prove::Unravelled;
use crate::c_ind::{self, Formula, Judgment, Proof, Reason, Rule, Saved, System};
use crate::ha;

pub(crate) const OUR_FAULT: &str = "this is a bug in unravel, and not in your proof";

/// How many rules and trace objects `verify` lists.
const MOST_LISTED: usize = 20;

/// Which checker a saved proof is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    CInd,
    Ha,
}

/// Reads JSON, and says where it goes wrong.
pub(crate) fn parse<T: DeserializeOwned>(source: &Source) -> Result<T, Diagnostic> {
    serde_json::from_str(source.text()).map_err(|error| {
        let text = source.text();
        let line: usize =
            text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let end = (0..=(line + error.column()).min(text.len()))
            .rfind(|&at| text.is_char_boundary(at))
            .unwrap_or(0);
        let start = text[..end].char_indices().next_back().map_or(0, |(at, _)| at);
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&message[..], |(what, _)| what);
        Diagnostic::new("E514", "this is not a proof that `unravel prove -o` wrote")
            .at(Span::new(start, end), shown(message))
    })
}

/// What the `format` and the `version` of a saved proof say.
pub fn kind(source: &Source) -> Result<Kind, Diagnostic> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u32,
    }
    let Header { format, version } = parse(source)?;
    match (format.as_str(), version) {
        (c_ind::FORMAT, c_ind::VERSION) => Ok(Kind::CInd),
        (ha::FORMAT, ha::VERSION) => Ok(Kind::Ha),
        _ => Err(Diagnostic::new(
            "E515",
            format!("cannot read version {version} of `{}`", shown(&format)),
        )
        .note(format!(
            "this unravel reads version {} of `{}` and version {} of `{}`",
            c_ind::VERSION,
            c_ind::FORMAT,
            ha::VERSION,
            ha::FORMAT
        ))
        .hint("run `unravel prove -o` again")),
    }
}

/// JSON with a line for each row that is an object, so that messages can point into it.
pub(crate) fn write(value: &impl serde::Serialize) -> String {
    struct Rows(usize);
    impl serde_json::ser::Formatter for Rows {
        fn begin_object<W: ?Sized + std::io::Write>(&mut self, out: &mut W) -> std::io::Result<()> {
            out.write_all(if std::mem::take(&mut self.0) == 1 { b"\n{" } else { b"{" })
        }

        fn begin_array_value<W: ?Sized + std::io::Write>(
            &mut self,
            out: &mut W,
            first: bool,
        ) -> std::io::Result<()> {
            self.0 = 1;
            out.write_all(if first { b"" } else { b"," })
        }

        fn end_array_value<W: ?Sized + std::io::Write>(
            &mut self,
            _: &mut W,
        ) -> std::io::Result<()> {
            self.0 = 0;
            Ok(())
        }
    }
    let mut out = serde_json::Serializer::with_formatter(Vec::new(), Rows(0));
    value.serialize(&mut out).expect("every key is a string");
    String::from_utf8(out.into_inner()).expect("JSON is UTF-8") + "\n"
}

/// The text of a file that holds these proofs.
pub fn save(proofs: &[Unravelled]) -> String {
    let proofs = proofs.iter().map(|unravelled| &unravelled.proof).collect();
    write(&Saved { format: c_ind::FORMAT.to_owned(), version: c_ind::VERSION, proofs })
}

/// A checker gave up on a proof.
pub(crate) fn too_much_work(checker: &str) -> Diagnostic {
    Diagnostic::new("L511", format!("the {checker} checker's work limit was reached"))
        .note("the proof takes far longer to check than its size suggests")
}

pub(super) fn check(proof: &Proof) -> Result<(), Diagnostic> {
    c_ind::check(proof).map_err(|c_ind::Refusal { place: (table, row), reason }| match reason {
        Reason::TooMuchWork => too_much_work("C_ind"),
        _ => Diagnostic::new("K500", format!("the C_ind checker refused `{}`", shown(&proof.name)))
            .note(format!("at {table} {row}: {reason}")),
    })
}

fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = (items.len() > MOST_LISTED).then(|| "…".to_owned());
    items.take(MOST_LISTED).chain(more).collect::<Vec<_>>().join(", ")
}

fn judgment(system: &System, at: u32, suffix: &str, sorted: bool) -> String {
    let Judgment { name, objects } = &system.judgments[at as usize];
    let objects = objects.iter().map(|object| {
        let sort = sorted.then(|| format!(": {}", shown(&system.sorts[object.sort as usize].name)));
        format!("{}{suffix}{}", shown(&object.name), sort.unwrap_or_default())
    });
    format!("{}({})", shown(name), listed(objects))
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
        format!(
            "\n    from {}{with}{}",
            judgment(system, premise.judgment, "'", false),
            listed(edges)
        )
    });
    let more = (rule.premises.len() > MOST_LISTED).then(|| "\n    …".to_owned());
    let premises: String = premises.take(MOST_LISTED).chain(more).collect();
    format!(
        "  rule {}: {}{premises}\n",
        shown(&rule.name),
        judgment(system, rule.conclusion, "", false)
    )
}

/// Checks a file of [`Kind::CInd`]. Says what each proof concludes, and from which rules.
pub fn verify(source: &Source) -> Result<String, Diagnostic> {
    let saved: Saved<Proof> = parse(source)?;
    if saved.proofs.is_empty() {
        return Err(super::outline::no_proof());
    }
    let mut out = String::new();
    for proof in &saved.proofs {
        check(proof)?;
        let (system, name) = (&proof.system, shown(&proof.name));
        let Formula::Judgment(conclusion, _) = proof.formulas[proof.steps[0].concludes as usize]
        else {
            unreachable!("the checker accepts only a judgment at the root")
        };
        let conclusion = judgment(system, conclusion, "", system.sorts.len() > 1);
        let (steps, rules) =
            (plural(proof.steps.len(), "step"), plural(system.rules.len(), "rule"));
        out += &format!("{name}: ⊢ {conclusion} is proved in C_ind, in {steps}, from {rules}:\n");
        out.extend(system.rules.iter().take(MOST_LISTED).map(|each| rule(system, each)));
        out.extend((system.rules.len() > MOST_LISTED).then_some("  …\n"));
    }
    Ok(out)
}
