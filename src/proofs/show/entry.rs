//! What is said about one node, and its lines. These types are also the JSON of `prove`: fields are
//! added, never changed.

use serde::Serialize;

use super::document::{Line, Piece};

/// Nodes are numbered from 1.
#[derive(Serialize)]
pub struct Entry {
    pub(super) id: usize,
    pub(super) judgment: String,
    pub(super) objects: Vec<Object>,
    /// The names that were reset on the way here.
    pub(super) resets: Vec<String>,
    #[serde(flatten)]
    pub(super) sequent: Option<Sequent>,
    #[serde(flatten)]
    pub(super) end: End,
    /// How many branchings lie below it.
    #[serde(skip)]
    pub(super) depth: usize,
}

#[derive(Serialize)]
pub struct Object {
    pub(super) name: String,
    pub(super) sort: String,
    pub(super) stack: Vec<String>,
    pub(super) struck: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum End {
    Rule { rule: String, premises: Vec<usize> },
    Bud { sprout: usize, progress: String },
}

#[derive(Serialize)]
pub struct Sequent {
    pub(super) ineq: Vec<String>,
    /// The hypotheses that it inherits.
    pub(super) hyp: Vec<String>,
    pub(super) goal: String,
    pub(super) forgets: Vec<String>,
    pub(super) introduces: Vec<Hypothesis>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) closed_by: Option<Use>,
}

#[derive(Serialize)]
pub struct Hypothesis {
    pub(super) name: String,
    pub(super) on: String,
    pub(super) formula: String,
}

#[derive(Serialize)]
pub struct Use {
    pub(super) hypothesis: String,
    pub(super) at: Vec<String>,
}

fn words(text: impl Into<String>) -> Piece {
    Piece::Words(text.into())
}

impl Entry {
    /// What the node concludes.
    pub fn goal(&self, concrete: bool) -> String {
        match &self.sequent {
            Some(Sequent { ineq, hyp, goal, .. }) if !concrete => {
                format!("{} ⊢ {goal}", [&ineq[..], hyp].concat().join(", ")).trim_start().to_owned()
            }
            _ => self.judgment.clone(),
        }
    }

    fn ending(&self) -> Vec<Piece> {
        match (&self.end, self.sequent.as_ref().and_then(|sequent| sequent.closed_by.as_ref())) {
            (End::Rule { rule, premises }, _) => {
                let numbers: Vec<String> = premises.iter().map(usize::to_string).collect();
                let from =
                    (premises.len() > 1).then(|| words(format!(", from {}", numbers.join(", "))));
                [words("by "), Piece::Code(rule.clone())].into_iter().chain(from).collect()
            }
            (End::Bud { sprout, .. }, Some(Use { hypothesis, at })) => vec![
                words(format!("bud of {sprout}, closed by ")),
                Piece::Math(hypothesis.clone()),
                words(" at "),
                Piece::Math(at.join(", ")),
            ],
            (End::Bud { sprout, progress }, None) => {
                vec![
                    words(format!("bud of {sprout}, with progress on ")),
                    Piece::Math(progress.clone()),
                ]
            }
        }
    }

    /// The judgment with a stack for each object, as in the paper's Figure 1.
    fn annotated(&self, concrete: bool) -> Vec<Piece> {
        let mut pieces = vec![Piece::Math(self.judgment.clone())];
        for (position, object) in self.objects.iter().enumerate() {
            pieces.push(words(match position {
                0 if concrete => "  (",
                0 => "(",
                _ => ", ",
            }));
            let name = if concrete { format!("{}: ", object.name) } else { String::new() };
            pieces.push(Piece::Math(name + &object.stack.concat()));
            pieces
                .extend((!object.struck.is_empty()).then(|| Piece::Struck(object.struck.clone())));
        }
        pieces.push(words(if self.objects.is_empty() { "  " } else { ")  " }));
        if !self.resets.is_empty() {
            pieces.extend([words("reset "), Piece::Math(self.resets.join(", ")), words("; ")]);
        }
        pieces.extend(self.ending());
        pieces
    }

    /// `concrete` says whether the system has a notation of its own.
    pub fn lines(&self, concrete: bool) -> Vec<Line> {
        let line = |pieces| Line { depth: self.depth, number: None, pieces };
        let first = |pieces| Line { number: Some(self.id), ..line(pieces) };
        let Some(sequent) = &self.sequent else { return vec![first(self.annotated(concrete))] };
        let mut lines = vec![first(vec![Piece::Math(self.goal(concrete))])];
        // A leaf forgets nothing that matters.
        let is_leaf = !matches!(&self.end, End::Rule { premises, .. } if !premises.is_empty());
        if !sequent.forgets.is_empty() && !is_leaf {
            lines.push(line(vec![words("forget "), Piece::Math(sequent.forgets.join(", "))]));
        }
        lines.extend(sequent.introduces.iter().map(|Hypothesis { name, on, formula }| {
            let definition = Piece::Math(format!("{name}({on}) := {formula}"));
            line(vec![
                words("induction on "),
                Piece::Math(on.clone()),
                words(" gives "),
                definition,
            ])
        }));
        lines.push(line(self.ending()));
        lines
    }
}
