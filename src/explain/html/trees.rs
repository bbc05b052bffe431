//! The proof trees of one cyclic proof, as SVG: the cyclic proof beside the proof by induction.
//!
//! Each node says in `data-origin` which step of the derivation it stands for, and if it is of the
//! unfolded tree, in `data-copy` which node of that it is. The script lights up those that agree.

use super::markup::escaped;
use crate::explain::model::Trees;
use crate::proofs::show::{Diagram, Mark, Paper, Piece, Point, Role, Shape, Stroke, lay_out};

/// Pixels to a point, where the pane has room for that; and the room round a tree.
const SCALE: f64 = 1.25;
const MARGIN: f64 = 4.0;

/// A tree is never cut into parts, as its pane can scroll.
const PAPER: Paper = Paper {
    width: f64::INFINITY,
    height: f64::INFINITY,
    line_width: 190.0,
    measure: |piece| 6.05 * piece.text().chars().count() as f64,
};

pub fn trees(Trees { name, statement, diagrams }: &Trees) -> String {
    let mut out = format!(
        "<section class=\"proof\">\n<h3>The proof of <code>{}</code></h3>\n\
         <p><code>{}</code></p>\n",
        escaped(name),
        escaped(statement)
    );
    // The last two have the same nodes, and stand side by side.
    for row in diagrams.rchunks(2).rev() {
        out += "<div class=\"panes\">\n";
        for diagram in row {
            out += &format!(
                "<section><h3>{}</h3>\n<div class=\"tree\">{}</div>\n",
                diagram.title,
                svg(diagram)
            );
            for definition in &diagram.legend {
                out += &format!("<p class=\"legend\"><code>{}</code></p>\n", escaped(definition));
            }
            out += "</section>\n";
        }
        out += "</div>\n";
    }
    out.extend(diagrams.iter().find_map(Diagram::key).map(|key| format!("<p>{key}</p>\n")));
    out + "</section>\n"
}

fn svg(diagram: &Diagram) -> String {
    let picture = lay_out(diagram, &PAPER).swap_remove(0);
    let (width, height) = (picture.width + 2.0 * MARGIN, picture.height + 2.0 * MARGIN);
    let mut out = format!(
        "<svg width=\"{:.0}\" height=\"{:.0}\" style=\"min-width: {width:.0}px\" viewBox=\"{} {:.1} {width:.1} {height:.1}\" role=\"img\" aria-label=\"{}\">\n",
        SCALE * width,
        SCALE * height,
        -MARGIN,
        MARGIN - height,
        diagram.title
    );
    for marks in picture.marks.chunk_by(|a, b| a.node == b.node) {
        let node = &diagram.nodes[marks[0].node];
        let copy = node.copy.map(|copy| format!(" data-copy=\"{copy}\"")).unwrap_or_default();
        out += &format!("<g tabindex=\"0\" data-origin=\"{}\"{copy}>", node.origin);
        out.extend(marks.iter().map(mark));
        out += "</g>\n";
    }
    out + "</svg>"
}

fn mark(Mark { role, shape, .. }: &Mark) -> String {
    let class = match role {
        Role::Sequent => "sequent",
        Role::Tag => "tag",
        Role::Rule => "rule",
        Role::Level => "level",
        Role::Strict => "strict",
        Role::Link => "back dashed",
        Role::LinkEnd => "back",
    };
    // In SVG, `y` grows downwards.
    let point = |(x, y): Point| format!("{x:.1} {:.1}", -y);
    match shape {
        Shape::Frame((left, foot), (right, top)) => format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"2\"/>",
            left - 2.0,
            -top,
            right - left + 4.0,
            top - foot
        ),
        Shape::Text { at: (x, y), width, pieces, .. } => {
            let piece = |piece: &Piece| match piece {
                Piece::Struck(name) => format!("<tspan class=\"struck\">{}</tspan>", escaped(name)),
                _ => escaped(piece.text()),
            };
            format!(
                "<text class=\"{class}\" x=\"{x:.1}\" y=\"{:.1}\" textLength=\"{width:.1}\">{}</text>",
                -y,
                pieces.iter().map(piece).collect::<String>()
            )
        }
        Shape::Path(strokes) => {
            let stroke = |stroke: &Stroke| match *stroke {
                Stroke::Move(to) => format!("M{}", point(to)),
                Stroke::Line(to) => format!("L{}", point(to)),
                Stroke::Curve(a, b, to) => format!("C{} {} {}", point(a), point(b), point(to)),
            };
            format!(
                "<path class=\"{class}\" d=\"{}\"/>",
                strokes.iter().map(stroke).collect::<String>()
            )
        }
    }
}
