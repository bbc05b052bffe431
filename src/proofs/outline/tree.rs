//! The tree that the steps of a proof make, with its labels.

use indexmap::IndexMap;
use unravel_lang::text::{Diagnostic, Span, plural};

use super::lines::{Line, misplaced};
use super::names::{Name, repeated, unknown};
use crate::codes;

/// For each step of a proof, the steps that derive its premises.
fn premises(steps: &[Line]) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let mut premises = vec![Vec::new(); steps.len()];
    // The column of each open group of branches, and the step that they belong to.
    let mut open: Vec<(u32, usize)> = Vec::new();
    for (at, line) in steps.iter().enumerate() {
        let inside = open.partition_point(|&(column, _)| column < line.column);
        let closed = open.drain(inside..).next();
        let parent = match (line.bar, closed, at.checked_sub(1)) {
            (Some(bar), Some((column, _)), _) if column != line.column => {
                return Err(misplaced(bar, "it lines up with no `|` above it"));
            }
            (_, Some((_, parent)), _) | (_, None, Some(parent)) => parent,
            (Some(bar), None, None) => return Err(misplaced(bar, "no step comes before it")),
            (None, None, None) => continue,
        };
        open.extend(line.bar.map(|_| (line.column, parent)));
        premises[parent].push(at);
    }
    Ok(premises)
}

/// The steps of one proof, numbered by line. The root is step 0.
pub struct Tree<'s> {
    /// Each step's premises, which come after it.
    pub premises: Vec<Vec<usize>>,
    /// For each step, the first one that is not above it.
    ends: Vec<usize>,
    spans: Vec<Span>,
    labels: IndexMap<&'s str, (usize, Span)>,
}

impl<'s> Tree<'s> {
    /// The name of the proof is a label of its root.
    pub fn new(
        proof: Name<'s>,
        lines: &[Line],
        labels: impl Iterator<Item = Option<Name<'s>>>,
    ) -> Result<Tree<'s>, Diagnostic> {
        if lines.is_empty() {
            let title = format!("`{}` has no proof", proof.text);
            let missing =
                Diagnostic::new(codes::NO_STEPS, title).at(proof.span, "no step derives this");
            return Err(missing.with_hint("write a `proof` line, and its steps on the lines below"));
        }
        let premises = premises(lines)?;
        let mut ends = vec![0; lines.len()];
        for (at, above) in premises.iter().enumerate().rev() {
            ends[at] = above.last().map_or(at + 1, |&last| ends[last]);
        }
        let mut known = IndexMap::new();
        for (at, label) in labels.enumerate().filter_map(|(at, label)| Some((at, label?))) {
            if let Some((_, first)) = known.insert(label.text, (at, label.span)) {
                return Err(repeated("label", label, first));
            }
        }
        known.entry(proof.text).or_insert((0, proof.span));
        Ok(Tree { premises, ends, spans: lines.iter().map(Line::span).collect(), labels: known })
    }

    /// The step that has this label, if there is one. It must be `from`, or lie below it.
    pub fn sprout(&self, label: Name, from: usize) -> Result<Option<usize>, Diagnostic> {
        match self.labels.get(label.text) {
            Some(&(at, _)) if (at..self.ends[at]).contains(&from) => Ok(Some(at)),
            Some(_) => Err(self.unknown_label(label)),
            None => Ok(None),
        }
    }

    pub fn labels(&self) -> impl Iterator<Item = &'s str> {
        self.labels.keys().copied()
    }

    /// `label` cannot be a sprout where it is cited.
    pub fn unknown_label(&self, label: Name) -> Diagnostic {
        let Some(&(_, declared)) = self.labels.get(label.text) else {
            return unknown("label", label, self.labels());
        };
        Diagnostic::new(
            codes::LINK_OFF_BRANCH,
            format!("`{}` is not on the way from the root to here", label.text),
        )
        .at(label.span, "this bud")
        .at(declared, "cannot have this sprout")
        .with_note("a bud links back to an earlier step of its own branch")
    }

    /// Requires that so many steps stand above the one at `at`.
    pub fn require_premises(&self, at: usize, span: Span, wanted: usize) -> Result<(), Diagnostic> {
        let given = &self.premises[at];
        if given.len() == wanted {
            return Ok(());
        }
        let title =
            format!("this step has {}, and is given {}", plural(wanted, "premise"), given.len());
        let wrong = Diagnostic::new(codes::PREMISE_COUNT, title).at(span, "this step");
        Err(match given.get(wanted) {
            Some(&extra) => wrong.at(self.spans[extra], "nothing is left for this one to derive"),
            None if wanted == 1 => wrong.with_hint("derive it on the next line"),
            None => {
                wrong.with_hint("derive each under this step, in a branch that starts with `|`")
            }
        })
    }
}
