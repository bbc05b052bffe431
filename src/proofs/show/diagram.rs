//! The three proof trees that are drawn: the derivation as it was written, a tree with its stacks
//! of names, and the proof by induction.
//!
//! Invariant: a node comes before its premises.

use unravel_lang::text::shortened;

use super::entry::{End, Entry, Use};
use super::picture::Piece;
use super::present::Notation;
use crate::proofs::c_ind::Edge;
use crate::proofs::cyclic::CyclicProof;
use crate::proofs::unravel::Tree;

/// The most characters of a rule that stand beside its line.
const LONGEST_RULE: usize = 26;
/// A size-change graph with more edges than this would only be a blot.
const MOST_EDGES: usize = 8;

#[derive(Debug)]
pub struct Diagram {
    pub title: &'static str,
    pub nodes: Vec<DiagramNode>,
    /// The definition of each induction hypothesis.
    pub legend: Vec<String>,
}

#[derive(Debug, Default)]
pub struct DiagramNode {
    /// Its number, or its label.
    pub tag: String,
    /// The node of the derivation that it stands for, and which copy of that in the unfolded tree.
    pub origin: usize,
    pub copy: Option<usize>,
    /// Its sequent, in runs that stay on one line.
    pub runs: Vec<Vec<Piece>>,
    /// For each trace object, its run; or none, if the traces are not drawn.
    pub objects: Vec<usize>,
    /// The size-change graph that leads here.
    pub edges: Vec<Edge>,
    pub rule: Option<Vec<Piece>>,
    pub premises: Vec<usize>,
    /// A bud's sprout, and the name that progresses.
    pub back: Option<(usize, String)>,
}

fn math(text: impl Into<String>) -> Piece {
    Piece::Math(text.into())
}

/// A line may break after a comma between hypotheses, or before a turnstile or a connective.
fn runs(sequent: &str) -> Vec<Vec<Piece>> {
    let mut runs = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    for (at, c) in sequent.char_indices() {
        let is_long = at - start > 60;
        let breaks = match c {
            '⊢' | '→' | '∧' | '∨' => true,
            _ => {
                sequent[..at].ends_with(", ") && depth == 0
                    || is_long && sequent[..at].ends_with(' ')
            }
        };
        if breaks && at > start {
            runs.push(vec![math(&sequent[start..at])]);
            start = at;
        }
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
    }
    runs.push(vec![math(&sequent[start..])]);
    runs
}

fn rule_name(rule: &str) -> Option<Vec<Piece>> {
    Some(vec![Piece::Code(shortened(rule, LONGEST_RULE))])
}

impl DiagramNode {
    /// `J(a, b)`, with each object in a run of its own for the traces to point at.
    fn of_judgment(name: &str, objects: Vec<Vec<Piece>>) -> DiagramNode {
        let mut node = DiagramNode::default();
        node.runs.push(vec![math(if objects.is_empty() {
            name.to_owned()
        } else {
            format!("{name}(")
        })]);
        let count = objects.len();
        for (position, object) in (1..).zip(objects) {
            node.objects.push(node.runs.len());
            node.runs.push(object);
            node.runs.push(vec![math(if position == count { ")" } else { ", " })]);
        }
        node
    }

    fn of_sequent(sequent: &str) -> DiagramNode {
        DiagramNode { runs: runs(sequent), ..DiagramNode::default() }
    }
}

fn edges(proof: &CyclicProof, node: usize, premise: usize) -> Vec<Edge> {
    let graph = &proof.rule(node).premises[premise].graph;
    if graph.len() <= MOST_EDGES { graph.clone() } else { Vec::new() }
}

impl Diagram {
    /// What its arrows mean, if it has any.
    pub fn key(&self) -> Option<&'static str> {
        let has_traces =
            self.nodes.iter().any(|node| !node.edges.is_empty() && !node.objects.is_empty());
        has_traces.then_some(
            "A thick green arrow is an edge that progresses, and a thin one an edge that does not.",
        )
    }

    /// A derivation that a graph induces may reach a node twice. The second time, that is a bud.
    pub fn as_written(proof: &CyclicProof, notation: Option<&dyn Notation>) -> Diagram {
        let calls = proof.call_system().calls_by_source();
        let mut drawn: Vec<Option<usize>> = vec![None; proof.rules.len()];
        let mut nodes = Vec::<DiagramNode>::new();
        // A node of the derivation, and the node of the diagram that it is a premise of.
        let mut todo: Vec<(usize, Option<usize>)> = vec![(0, None)];
        while let Some((origin, parent)) = todo.pop() {
            let at = nodes.len();
            let below = parent.map(|parent| (nodes[parent].origin, nodes[parent].premises.len()));
            let judgment = proof.judgment(origin);
            let mut node = match (notation, below) {
                (Some(own), Some((below, premise))) if drawn[origin].is_some() => {
                    DiagramNode::of_sequent(&own.bud(below, premise))
                }
                (Some(own), _) => {
                    DiagramNode::of_sequent(&own.briefly(origin, below.map_or(0, |it| it.0)))
                }
                (None, _) => {
                    let objects = judgment.objects.iter().map(|object| vec![math(&object.name)]);
                    DiagramNode::of_judgment(&judgment.name, objects.collect())
                }
            };
            node.origin = origin;
            if let (Some(parent), Some((below, premise))) = (parent, below) {
                node.edges = edges(proof, below, premise);
                nodes[parent].premises.push(at);
            }
            if let Some(sprout) = drawn[origin] {
                node.back = Some((sprout, String::new()));
                nodes[sprout].tag = shortened(&proof.names().functions[origin].name, LONGEST_RULE);
            } else {
                drawn[origin] = Some(at);
                node.rule = rule_name(&proof.rule(origin).name);
                let targets = calls.of(origin).map(|call| proof.call_system().calls()[call].target);
                let before = todo.len();
                todo.extend(targets.map(|target| (target, Some(at))));
                todo[before..].reverse();
            }
            nodes.push(node);
        }
        Diagram { title: "The cyclic proof, as written", nodes, legend: Vec::new() }
    }

    /// As the paper's Figure 1.
    pub fn annotated(proof: &CyclicProof, tree: &Tree, entries: &[Entry]) -> Diagram {
        let mut nodes = Vec::new();
        for (at, (entry, own)) in entries.iter().zip(&tree.nodes).enumerate() {
            let stacks = entry.objects.iter().map(|object| {
                let mut stack: Vec<Piece> = object.stack.iter().map(math).collect();
                stack.extend(object.struck.iter().cloned().map(Piece::Struck));
                stack
            });
            let mut node = match &entry.brief {
                None => DiagramNode::of_judgment(&entry.judgment, stacks.collect()),
                Some(sequent) => {
                    let mut node = DiagramNode::of_sequent(sequent);
                    let mut run = Vec::new();
                    for (object, stack) in entry.objects.iter().zip(stacks) {
                        run.extend([
                            Piece::Words("  [".to_owned()),
                            math(format!("{}: ", object.name)),
                        ]);
                        run.extend(stack);
                        run.push(Piece::Words("]".to_owned()));
                    }
                    node.runs.push(run);
                    node
                }
            };
            match &entry.end {
                End::Rule { rule, .. } => node.rule = rule_name(rule),
                End::Bud { sprout, progress } => node.back = Some((sprout - 1, progress.clone())),
            }
            let tag = entry.id.to_string();
            let premises = own.children.clone();
            nodes.push(DiagramNode { tag, origin: own.origin, copy: Some(at), premises, ..node });
        }
        for own in &tree.nodes {
            for (premise, &child) in own.children.iter().enumerate() {
                nodes[child].edges = edges(proof, own.origin, premise);
            }
        }
        Diagram { title: "The cyclic proof, with its stacks of names", nodes, legend: Vec::new() }
    }

    /// Each induction is an inference of its own, under its sprout's rule.
    pub fn inductive(tree: &Tree, entries: &[Entry]) -> Diagram {
        let mut diagram =
            Diagram { title: "The proof by induction", nodes: Vec::new(), legend: Vec::new() };
        // For each node of the tree, the highest of the diagram's.
        let mut tops = Vec::new();
        for (at, (entry, own)) in entries.iter().zip(&tree.nodes).enumerate() {
            let sequent = entry.sequent.as_ref().expect("a proof by induction has sequents");
            let mut below = own.parent.map(|parent| tops[parent]);
            for introduced in 0..=sequent.introduces.len() {
                let mut node = DiagramNode::of_sequent(&sequent.holding(introduced));
                (node.origin, node.copy) = (own.origin, Some(at));
                if introduced == 0 {
                    node.tag = entry.id.to_string();
                }
                node.rule =
                    match (sequent.introduces.get(introduced), &sequent.closed_by, &entry.end) {
                        (Some(hypothesis), ..) => {
                            diagram.legend.push(hypothesis.definition());
                            let on = math(shortened(&hypothesis.on, LONGEST_RULE));
                            Some(vec![Piece::Words("ind. on ".to_owned()), on])
                        }
                        (None, Some(Use { hypothesis, .. }), _) => Some(vec![math(hypothesis)]),
                        (None, None, End::Rule { rule, .. }) => rule_name(rule),
                        (None, None, End::Bud { .. }) => None,
                    };
                let position = diagram.nodes.len();
                if let Some(below) = below.replace(position) {
                    diagram.nodes[below].premises.push(position);
                }
                diagram.nodes.push(node);
            }
            tops.push(diagram.nodes.len() - 1);
        }
        diagram
    }
}
