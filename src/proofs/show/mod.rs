//! Shows a tree or a proof by induction as text, LaTeX or JSON.

mod document;
mod entry;
mod latex;
mod present;

use serde::Serialize;
use unravel_lang::text::plural;

pub use latex::latex_document;
pub use present::Notation;

use super::cyclic::CyclicProof;
use super::unravel::{Sequents, Stage, Tree};
use document::{Document, Piece};
use entry::Entry;
use present::Presenter;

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

/// What to render.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Stage(Stage, &'a Tree),
    Inductive(&'a Sequents, Checked),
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

impl CyclicProof {
    pub fn render(
        &self,
        view: View,
        notation: Option<&dyn Notation>,
        format: ProofFormat,
    ) -> String {
        let (stage, title, tree, inductive) = match view {
            View::Stage(Stage::Reset, tree) => ("reset", "the reset proof", tree, None),
            View::Stage(Stage::Unfolded, tree) => ("unfolded", "the unfolded proof", tree, None),
            View::Inductive(all, checked) => {
                ("inductive", "a proof by induction", &all.tree, Some((all, checked)))
            }
        };
        let (sequents, checked) = inductive.unzip();
        let nodes = &Presenter { proof: self, notation }.entries(tree, sequents);
        let (name, conclusion) = (self.name(), &nodes[0].goal(notation.is_some()));
        if format == ProofFormat::Json {
            let json = Json { version: 1, name, stage, conclusion, checked, nodes };
            return serde_json::to_string(&json).expect("every key is a string") + "\n";
        }
        let buds = tree.nodes.iter().filter(|node| node.bud.is_some()).count();
        let mut summary = format!("{}, {}", plural(nodes.len(), "node"), plural(buds, "bud"));
        if let Some((sequents, Checked { system, steps })) = inductive {
            let inductions = plural(sequents.hypotheses.len(), "induction");
            summary += &format!(", {inductions}. Checked in {system}: {}", plural(steps, "step"));
        }
        let title = Piece::Words(format!(": {title} of "));
        let document = Document {
            title: vec![Piece::Code(name.to_owned()), title, Piece::Math(conclusion.clone())],
            lines: nodes.iter().flat_map(|node| node.lines(notation.is_some())).collect(),
            summary: summary + ".",
        };
        if format == ProofFormat::Latex { document.latex() } else { document.text() }
    }
}
