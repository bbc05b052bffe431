//! The whole way from a cyclic proof to a checked proof by induction, and its rendering.

use serde::Serialize;
use unravel_lang::text::{Diagnostic, plural};

use super::budget::{Budget, DEFAULT_MAX_NODES, TooLarge};
use super::derivation::{CyclicProof, Verdict};
use super::document::{Document, Piece};
use super::present::{Entry, Notation, Presenter};
use super::saved;
use super::sequents::Sequents;
use super::translate::translate;
use super::tree::Tree;
use super::unfold::Annotated;
use crate::c_ind;
use crate::size_change::DEFAULT_BUDGET;

/// A tree on the way to the proof by induction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The annotated reset proof.
    Reset,
    /// A reset proof that respects the induction order.
    Unfolded,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    #[default]
    Text,
    /// A section of LaTeX, around which [`prove`](crate::prove) puts a document.
    Latex,
    /// One line.
    Json,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    pub format: Format,
    /// The most nodes that a tree may have.
    pub max_nodes: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { format: Format::default(), max_nodes: DEFAULT_MAX_NODES }
    }
}

/// A proof by induction that the `C_ind` checker accepted.
#[derive(Clone, Debug)]
pub struct Unravelled {
    /// The proof for a reader, in the format that was asked for.
    pub output: String,
    pub(super) proof: c_ind::Proof,
}

impl Unravelled {
    /// How many inferences the checker accepted.
    pub fn steps(&self) -> usize {
        self.proof.steps.len()
    }
}

/// Which checker accepted the final proof, and how many steps that has.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Checked {
    pub system: &'static str,
    pub steps: usize,
}

/// What to render.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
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
    /// Unravels the proof, and has the result checked.
    pub fn prove(&self, options: &Options) -> Result<Unravelled, Diagnostic> {
        let (sequents, proof) = self.inductive(options)?;
        let view =
            View::Inductive(&sequents, Checked { system: "C_ind", steps: proof.steps.len() });
        Ok(Unravelled { output: self.render(view, None, options.format), proof })
    }

    /// Renders a tree with its stacks of names, and goes no further.
    pub fn stage(&self, stage: Stage, options: &Options) -> Result<String, Diagnostic> {
        Ok(self.render(View::Stage(stage, &self.tree(stage, options)?), None, options.format))
    }

    pub(crate) fn too_large(&self, what: TooLarge, options: &Options) -> Diagnostic {
        self.locate(what.diagnostic(self.name(), options.max_nodes))
    }

    /// Runs `build` on the graph of states, under a new budget.
    fn annotated<T>(
        &self,
        options: &Options,
        build: impl FnOnce(&Annotated, &mut Budget) -> Result<T, TooLarge>,
    ) -> Result<T, Diagnostic> {
        let mut budget = Budget::new(options.max_nodes);
        match Annotated::new(self, &budget) {
            Ok(Some(annotated)) => {
                build(&annotated, &mut budget).map_err(|what| self.too_large(what, options))
            }
            // What is no proof has no tree of any size, and that is the better thing to say.
            failed => Err(match self.check(DEFAULT_BUDGET) {
                Verdict::Unsound(why) => why,
                _ => self.too_large(failed.err().unwrap_or(TooLarge::Rows), options),
            }),
        }
    }

    pub(crate) fn tree(&self, stage: Stage, options: &Options) -> Result<Tree, Diagnostic> {
        self.annotated(options, |annotated, budget| match stage {
            Stage::Reset => annotated.reset_proof(budget),
            Stage::Unfolded => annotated.unfolded(budget),
        })
    }

    /// The sequents of the unfolded tree, and a proof of the first that the checker accepted.
    pub(crate) fn inductive(
        &self,
        options: &Options,
    ) -> Result<(Sequents, c_ind::Proof), Diagnostic> {
        let (sequents, proof) = self.annotated(options, |annotated, budget| {
            let sequents = Sequents::new(annotated.unfolded(budget)?, budget)?;
            translate(self, &sequents, budget).map(|proof| (sequents, proof))
        })?;
        saved::check(&proof).map_err(|refusal| self.locate(refusal.note(saved::OUR_FAULT)))?;
        Ok((sequents, proof))
    }

    pub(crate) fn render(
        &self,
        view: View,
        notation: Option<&dyn Notation>,
        format: Format,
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
        if format == Format::Json {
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
        if format == Format::Latex { document.latex() } else { document.text() }
    }
}
