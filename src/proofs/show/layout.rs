//! Lays a diagram out as a proof tree: each node under a line, with its premises side by side above.
//!
//! A subtree has a box to itself, so nothing stands over a leaf, and a back-link can rise from its
//! bud, run left over the sprout's box and come down its side without crossing a word. Where a box
//! is larger than the paper, its largest subtree is cut off and drawn as a part of its own.

use super::diagram::{Diagram, DiagramNode};
use super::picture::{Mark, Picture, Piece, Point, Role, Shape, Stroke, arrowhead, rounded};

const LINE: f64 = 12.0;
/// From the foot of a line to its baseline.
const DESCENT: f64 = 3.5;
const SMALL: f64 = 0.75;
/// Between two premises; the room of a back-link; and the length of a trace's arrow.
const GAP: f64 = 12.0;
const LANE: f64 = 11.0;
const TRACE: f64 = 30.0;

/// What is drawn on.
pub struct Paper {
    /// The largest that a part should be.
    pub width: f64,
    pub height: f64,
    /// The width at which a sequent goes on to another line.
    pub line_width: f64,
    pub measure: fn(&Piece) -> f64,
}

impl Paper {
    fn measure(&self, pieces: &[Piece]) -> f64 {
        pieces.iter().map(self.measure).sum()
    }
}

/// A node's sequent.
struct Label {
    /// From the top: the runs of each line, and their width.
    lines: Vec<(std::ops::Range<usize>, f64)>,
    width: f64,
    tag_width: f64,
}

/// The room of a subtree, measured from the middle of the foot of its root's label.
#[derive(Clone, Copy, Default)]
struct Block {
    left: f64,
    right: f64,
    height: f64,
    /// Half the length of the inference's line, and how high that is.
    half_bar: f64,
    bar: f64,
}

struct Layout<'d> {
    nodes: &'d [DiagramNode],
    paper: &'d Paper,
    labels: Vec<Label>,
    is_sprout: Vec<bool>,
    /// Whether the node's subtree is a part of its own.
    is_cut: Vec<bool>,
    blocks: Vec<Block>,
    /// Where each node is, to the right of its parent.
    offsets: Vec<f64>,
}

/// The part with the root, and then the others in the order of their numbers.
pub fn lay_out(diagram: &Diagram, paper: &Paper) -> Vec<Picture> {
    let nodes = &diagram.nodes[..];
    let count = diagram.nodes.len();
    let mut layout = Layout {
        nodes,
        paper,
        labels: nodes.iter().map(|node| Label::new(node, paper)).collect(),
        is_sprout: vec![false; count],
        is_cut: vec![false; count],
        blocks: vec![Block::default(); count],
        offsets: vec![0.0; count],
    };
    for (sprout, _) in nodes.iter().filter_map(|node| node.back.as_ref()) {
        layout.is_sprout[*sprout] = true;
    }
    for at in (0..count).rev() {
        layout.fit(at);
    }
    let roots: Vec<usize> = (0..count).filter(|&at| at == 0 || layout.is_cut[at]).collect();
    roots.iter().map(|&root| layout.part(root, &roots)).collect()
}

impl Label {
    fn new(node: &DiagramNode, paper: &Paper) -> Label {
        let mut lines = vec![(0..0, 0.0)];
        for (at, run) in node.runs.iter().enumerate() {
            let width = paper.measure(run);
            match lines.last_mut() {
                Some((runs, used)) if at == 0 || *used + width <= paper.line_width => {
                    runs.end = at + 1;
                    *used += width;
                }
                _ => lines.push((at..at + 1, width)),
            }
        }
        let width = lines.iter().map(|line| line.1).fold(0.0, f64::max);
        let tag_width = SMALL * paper.measure(&[Piece::Code(node.tag.clone())]);
        Label { lines, width, tag_width }
    }

    fn height(&self) -> f64 {
        LINE * self.lines.len() as f64
    }
}

impl Layout<'_> {
    /// Whether the arrows that lead to this premise are drawn.
    fn has_traces(&self, at: usize, premise: usize) -> bool {
        let is_plain =
            |at: usize| self.labels[at].lines.len() == 1 && !self.nodes[at].objects.is_empty();
        is_plain(at) && is_plain(premise) && !self.nodes[premise].edges.is_empty()
    }

    /// A leaf's block, with room above its label for a few words.
    fn leaf(&self, at: usize) -> Block {
        let Label { width, tag_width, .. } = self.labels[at];
        let half = (width / 2.0).max(2.0 * GAP);
        let left = half.max(width / 2.0 + tag_width + 4.0);
        Block {
            left,
            right: half,
            height: self.labels[at].height() + 2.0 * LINE,
            ..Block::default()
        }
    }

    /// The block that a node has in its parent's part.
    fn in_parent(&self, at: usize) -> Block {
        if self.is_cut[at] { self.leaf(at) } else { self.blocks[at] }
    }

    /// Measures a node whose premises are measured, and cuts some off until it fits the paper.
    fn fit(&mut self, at: usize) {
        let mut whole = self.nodes[at].premises.clone();
        whole.retain(|&premise| !self.nodes[premise].premises.is_empty());
        loop {
            let block = self.measure(at);
            self.blocks[at] = block;
            let is_wide = block.left + block.right > self.paper.width;
            let size = |&position: &usize| {
                let Block { left, right, height, .. } = self.blocks[whole[position]];
                (if is_wide { left + right } else { height }) as u64
            };
            match (0..whole.len()).max_by_key(size) {
                Some(largest) if is_wide || block.height > self.paper.height => {
                    self.is_cut[whole.swap_remove(largest)] = true;
                }
                _ => return,
            }
        }
    }

    fn measure(&mut self, at: usize) -> Block {
        let node = &self.nodes[at];
        let Some(rule) = &node.rule else { return self.leaf(at) };
        let mut width = -GAP;
        let mut above = 0.0f64;
        for &premise in &node.premises {
            let block = self.in_parent(premise);
            self.offsets[premise] = width + GAP + block.left;
            width = self.offsets[premise] + block.right;
            above = above.max(block.height);
        }
        let edge = |premise: &usize, side: f64| {
            self.offsets[*premise] + side * self.labels[*premise].width / 2.0
        };
        let first = node.premises.first().map_or(0.0, |premise| edge(premise, -1.0));
        let last = node.premises.last().map_or(0.0, |premise| edge(premise, 1.0));
        let middle = (first + last) / 2.0;
        for &premise in &node.premises {
            self.offsets[premise] -= middle;
        }
        let label = &self.labels[at];
        let half_bar = (last - first).max(label.width) / 2.0;
        let has_traces = node.premises.iter().any(|&premise| self.has_traces(at, premise));
        let bar = label.height() + if has_traces { TRACE } else { 1.5 };
        let lane = if self.is_sprout[at] { LANE } else { 0.0 };
        Block {
            left: middle.max(label.width / 2.0 + label.tag_width + 4.0) + lane,
            right: (width - middle).max(half_bar + 3.0 + SMALL * self.paper.measure(rule)),
            height: bar + 1.5 + above.max(LINE / 2.0) + lane / 2.0,
            half_bar,
            bar,
        }
    }

    /// `roots` are those of all the parts, in order.
    fn part(&self, root: usize, roots: &[usize]) -> Picture {
        let Block { left, right, height, .. } = self.blocks[root];
        let mut pen = Pen { layout: self, node: root, marks: Vec::new() };
        // The nodes from the part's root to the one in hand, each with the middle of its foot.
        let mut path: Vec<(usize, Point)> = Vec::new();
        let mut todo = vec![(root, (left, 0.0), 0)];
        while let Some((at, foot, depth)) = todo.pop() {
            path.truncate(depth);
            pen.node = at;
            pen.label(foot, path.last().copied());
            let node = &self.nodes[at];
            let top = (foot.0, foot.1 + self.labels[at].height());
            if at != root && self.is_cut[at] {
                let number = roots.partition_point(|&other| other <= at);
                pen.stub(Role::Tag, top, vec![Piece::Words(format!("part {number}"))]);
            } else if let Some((sprout, name)) = &node.back {
                let found = path.binary_search_by_key(sprout, |&(below, _)| below);
                pen.link(top, *sprout, found.ok().map(|position| path[position].1), name);
            } else {
                pen.inference(foot);
                path.push((at, foot));
                for &premise in node.premises.iter().rev() {
                    let place =
                        (foot.0 + self.offsets[premise], foot.1 + self.blocks[at].bar + 1.5);
                    todo.push((premise, place, depth + 1));
                }
            }
        }
        Picture { width: left + right, height, marks: pen.marks }
    }

    /// How far right of the label's middle the middle of a run is, in a label of one line.
    fn run_offset(&self, at: usize, run: usize) -> f64 {
        let runs = &self.nodes[at].runs;
        let before: f64 = runs[..run].iter().map(|run| self.paper.measure(run)).sum();
        before + (self.paper.measure(&runs[run]) - self.labels[at].width) / 2.0
    }
}

/// Draws the marks of one node after another.
struct Pen<'l> {
    layout: &'l Layout<'l>,
    node: usize,
    marks: Vec<Mark>,
}

impl Pen<'_> {
    fn mark(&mut self, role: Role, shape: Shape) {
        self.marks.push(Mark { node: self.node, role, shape });
    }

    /// `side` is -1 for text that ends at the point, 0 for text around it and 1 for text from it.
    fn text(&mut self, role: Role, (x, y): Point, side: f64, pieces: Vec<Piece>) {
        let size = if role == Role::Sequent { 1.0 } else { SMALL };
        let width = size * self.layout.paper.measure(&pieces);
        if width > 0.0 {
            self.mark(role, Shape::Text { at: (x + side * width / 2.0, y), width, size, pieces });
        }
    }

    /// The sequent and its tag, and the traces that come to it from its `parent`.
    fn label(&mut self, (x, y): Point, parent: Option<(usize, Point)>) {
        let layout = self.layout;
        let at = self.node;
        let node = &layout.nodes[at];
        let label = &layout.labels[at];
        let half = label.width / 2.0;
        self.mark(Role::Sequent, Shape::Frame((x - half, y), (x + half, y + label.height())));
        self.text(
            Role::Tag,
            (x - half - 4.0, y + DESCENT),
            -1.0,
            vec![Piece::Code(node.tag.clone())],
        );
        if label.lines.len() == 1 && !node.objects.is_empty() {
            // Each run is placed, so that the arrows meet the objects whatever the font.
            for (position, run) in node.runs.iter().enumerate() {
                let place = (x + layout.run_offset(at, position), y + DESCENT);
                self.text(Role::Sequent, place, 0.0, run.clone());
            }
        } else {
            for (row, (runs, _)) in label.lines.iter().rev().enumerate() {
                let place = (x, y + DESCENT + LINE * row as f64);
                self.text(Role::Sequent, place, 0.0, node.runs[runs.clone()].concat());
            }
        }
        let Some((below, foot)) = parent.filter(|&(below, _)| layout.has_traces(below, at)) else {
            return;
        };
        for edge in &node.edges {
            let start = layout.run_offset(below, layout.nodes[below].objects[edge.from as usize]);
            let end = layout.run_offset(at, node.objects[edge.to as usize]);
            // It ends just under the inference's line.
            let from = (foot.0 + start, foot.1 + LINE);
            let to = (x + end, y - 2.5);
            let steering = [(from.0, from.1 + TRACE / 2.5), (to.0, to.1 - TRACE / 1.4)];
            let curve = [Stroke::Move(from), Stroke::Curve(steering[0], steering[1], to)];
            let role = if edge.strict { Role::Strict } else { Role::Level };
            self.mark(role, Shape::Path([&curve[..], &arrowhead(steering[1], to)].concat()));
        }
    }

    fn inference(&mut self, (x, y): Point) {
        let Block { half_bar, bar, .. } = self.layout.blocks[self.node];
        let line =
            vec![Stroke::Move((x - half_bar, y + bar)), Stroke::Line((x + half_bar, y + bar))];
        self.mark(Role::Rule, Shape::Path(line));
        let name = self.layout.nodes[self.node].rule.clone().unwrap_or_default();
        self.text(Role::Rule, (x + half_bar + 3.0, y + bar - 2.0), 1.0, name);
    }

    /// A short dashed line up from a leaf, to words that say where it goes on.
    fn stub(&mut self, role: Role, (x, y): Point, words: Vec<Piece>) {
        self.mark(Role::Link, Shape::Path(vec![Stroke::Move((x, y)), Stroke::Line((x, y + LINE))]));
        self.text(role, (x, y + LINE + 2.5), 0.0, words);
    }

    /// From the `top` of a bud to its sprout, whose `foot` is known if that is below it in this part.
    fn link(&mut self, top: Point, sprout: usize, foot: Option<Point>, name: &str) {
        let layout = self.layout;
        let name = Piece::Math(name.to_owned());
        let Some((x, y)) = foot else {
            let to = Piece::Words(if name.text().is_empty() { "to " } else { " to " }.to_owned());
            return self.stub(
                Role::LinkEnd,
                top,
                vec![name, to, Piece::Code(layout.nodes[sprout].tag.clone())],
            );
        };
        let block = layout.blocks[sprout];
        let label = &layout.labels[sprout];
        let lane = x - block.left + 1.0;
        let roof = y + block.height - 1.0;
        let tip = (x - label.width / 2.0 - label.tag_width - 6.0, y + LINE / 2.0);
        // From the sprout, so that the links that share this stretch have their dashes in step.
        let corners = [tip, (lane, tip.1), (lane, roof), (top.0, roof), top];
        self.mark(Role::Link, Shape::Path(rounded(&corners)));
        self.mark(Role::LinkEnd, Shape::Path(arrowhead(corners[1], tip).into()));
        self.text(Role::LinkEnd, (top.0 + 2.5, top.1 + 4.0), 1.0, vec![name]);
    }
}
