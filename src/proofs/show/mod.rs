//! Shows a tree or a proof by induction: as text or JSON, from an `entry` for each node; or as
//! proof trees, each a `diagram` that `layout` turns into a picture for `latex` or for the page.

mod diagram;
mod entry;
mod latex;
mod layout;
mod picture;
mod present;

use serde::Serialize;
use unravel_lang::text::plural;

pub use diagram::Diagram;
pub use entry::{Hypothesis, Sequent, Use, hypothesis_name, turnstile};
pub use latex::latex_document;
pub use layout::{Paper, lay_out};
pub use picture::{Mark, Piece, Point, Role, Shape, Stroke};
pub use present::{Notation, forgotten};

use super::cyclic::CyclicProof;
use super::unravel::{Sequents, Stage, Tree};
use entry::Entry;
use present::{Abstract, entries};

/// How [`prove`](crate::prove) writes its output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofFormat {
    /// For a terminal.
    #[default]
    Text,
    /// One LaTeX document.
    Latex,
    /// A line of JSON for each proof.
    Json,
}

/// Which checker accepted the final proof, and how many steps that has.
#[derive(Clone, Copy, Serialize)]
pub struct Checked {
    pub system: &'static str,
    pub steps: usize,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    name: &'a str,
    stage: &'a str,
    conclusion: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked: Option<Checked>,
    nodes: &'a [Entry],
}

/// A derivation, and how its judgments are written if its system has a way of its own.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub proof: &'a CyclicProof,
    pub notation: Option<&'a dyn Notation>,
}

/// What all the formats say of one tree.
struct Outline {
    stage: &'static str,
    title: &'static str,
    nodes: Vec<Entry>,
    checked: Option<Checked>,
    summary: String,
}

fn summary(tree: &Tree) -> String {
    let buds = tree.nodes.iter().filter(|node| node.bud.is_some()).count();
    format!("{}, {}", plural(tree.nodes.len(), "node"), plural(buds, "bud"))
}

impl Shown<'_> {
    pub fn stage(self, stage: Stage, tree: &Tree, format: ProofFormat) -> String {
        let (stage, title) = match stage {
            Stage::Reset => ("reset", "the reset proof"),
            Stage::Unfolded => ("unfolded", "the unfolded proof"),
        };
        let nodes = entries(self.proof, self.notation, tree);
        let outline = Outline { stage, title, nodes, checked: None, summary: summary(tree) + "." };
        self.write(&outline, format, || vec![Diagram::annotated(self.proof, tree, &outline.nodes)])
    }

    /// A concrete system brings its `own` wording of the sequents.
    pub fn inductive(
        self,
        all: &Sequents,
        own: Option<Vec<Sequent>>,
        checked: Checked,
        format: ProofFormat,
    ) -> String {
        let summary = format!(
            "{}, {}. Checked in {}: {}.",
            summary(&all.tree),
            plural(all.hypotheses.len(), "induction"),
            checked.system,
            plural(checked.steps, "step")
        );
        let nodes = self.with_sequents(all, own, format);
        let title = "a proof by induction";
        let outline = Outline { stage: "inductive", title, nodes, checked: Some(checked), summary };
        self.write(&outline, format, || self.diagrams_of(&all.tree, &outline.nodes))
    }

    /// The derivation alone.
    pub fn as_written(self) -> Diagram {
        Diagram::as_written(self.proof, self.notation)
    }

    /// The cyclic proof, and last the proof by induction.
    pub fn diagrams(self, all: &Sequents, own: Option<Vec<Sequent>>) -> Vec<Diagram> {
        self.diagrams_of(&all.tree, &self.with_sequents(all, own, ProofFormat::Latex))
    }

    fn diagrams_of(self, tree: &Tree, nodes: &[Entry]) -> Vec<Diagram> {
        // Where nothing was unfolded, the annotated tree is the proof as it was written.
        let written = Some(self.as_written()).filter(|it| it.nodes.len() != nodes.len());
        let unravelled =
            [Diagram::annotated(self.proof, tree, nodes), Diagram::inductive(tree, nodes)];
        written.into_iter().chain(unravelled).collect()
    }

    fn with_sequents(
        self,
        all: &Sequents,
        own: Option<Vec<Sequent>>,
        format: ProofFormat,
    ) -> Vec<Entry> {
        let sequents = own.unwrap_or_else(|| match format {
            ProofFormat::Json => Abstract::exact(self.proof, all).sequents(),
            _ => Abstract::without_idle_guards(self.proof, all).sequents(),
        });
        let mut nodes = entries(self.proof, self.notation, &all.tree);
        for (node, sequent) in nodes.iter_mut().zip(sequents) {
            node.sequent = Some(sequent);
        }
        nodes
    }

    fn write(
        self,
        Outline { stage, title, nodes, checked, summary }: &Outline,
        format: ProofFormat,
        diagrams: impl FnOnce() -> Vec<Diagram>,
    ) -> String {
        let name = self.proof.name();
        let conclusion = &match (&nodes[0].sequent, self.notation) {
            (_, Some(notation)) if format != ProofFormat::Json => notation.statement(),
            (Some(sequent), None) => sequent.holding(0),
            _ => nodes[0].judgment.clone(),
        };
        match format {
            ProofFormat::Json => {
                let json = Json { version: 1, name, stage, conclusion, checked: *checked, nodes };
                serde_json::to_string(&json).expect("every key is a string") + "\n"
            }
            ProofFormat::Latex => latex::section((name, title, conclusion), &diagrams(), summary),
            ProofFormat::Text => {
                let mut out = format!("{name}: {title} of {conclusion}\n");
                for node in nodes {
                    node.write(&mut out);
                }
                out + summary + "\n"
            }
        }
    }
}
