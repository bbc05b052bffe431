//! A drawing in a form that LaTeX and SVG can both copy out. Lengths are in points, for type of 10,
//! and `y` grows upwards from the foot.

pub type Point = (f64, f64);

#[derive(Clone, Debug)]
pub enum Piece {
    /// Our own words, in ASCII letters, digits and plain punctuation.
    Words(String),
    Math(String),
    /// Names that a reset removed.
    Struck(String),
    /// Something as the user wrote it.
    Code(String),
}

impl Piece {
    pub fn text(&self) -> &str {
        let (Piece::Words(text) | Piece::Math(text) | Piece::Struck(text) | Piece::Code(text)) =
            self;
        text
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Sequent,
    /// A node's number or label.
    Tag,
    /// An inference's line, and its name.
    Rule,
    /// The edges of a size-change graph.
    Level,
    Strict,
    /// A back-link, and its arrowhead and its name.
    Link,
    LinkEnd,
}

#[derive(Clone, Copy)]
pub enum Stroke {
    Move(Point),
    Line(Point),
    /// A Bézier curve: two points that steer it, and its end.
    Curve(Point, Point, Point),
}

pub enum Shape {
    /// One line, centred on a point of its baseline, and at `size` times the usual type.
    Text {
        at: Point,
        width: f64,
        size: f64,
        pieces: Vec<Piece>,
    },
    Path(Vec<Stroke>),
    /// The room of a node's sequent, from its lower left corner to its upper right. It is not inked.
    Frame(Point, Point),
}

pub struct Mark {
    /// The node of the diagram that it belongs to.
    pub node: usize,
    pub role: Role,
    pub shape: Shape,
}

#[derive(Default)]
pub struct Picture {
    pub width: f64,
    pub height: f64,
    pub marks: Vec<Mark>,
}

/// The head of an arrow that comes to `tip` from the direction of `from`.
pub fn arrowhead(from: Point, tip: Point) -> [Stroke; 3] {
    let angle = (from.1 - tip.1).atan2(from.0 - tip.0);
    let barb = |turn: f64| (tip.0 + 3.5 * (angle + turn).cos(), tip.1 + 3.5 * (angle + turn).sin());
    [Stroke::Move(barb(-0.5)), Stroke::Line(tip), Stroke::Line(barb(0.5))]
}

/// A path through these points, each level with the last or straight above it, with round corners.
pub fn rounded(points: &[Point]) -> Vec<Stroke> {
    const RADIUS: f64 = 5.0;
    let towards = |from: Point, to: Point| {
        let length = (to.0 - from.0).hypot(to.1 - from.1).max(f64::EPSILON);
        let share = (RADIUS / length).min(0.5);
        (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share)
    };
    let mut strokes = vec![Stroke::Move(points[0])];
    for &[before, corner, after] in points.array_windows() {
        strokes.push(Stroke::Line(towards(corner, before)));
        strokes.push(Stroke::Curve(corner, corner, towards(corner, after)));
    }
    strokes.push(Stroke::Line(points[points.len() - 1]));
    strokes
}
