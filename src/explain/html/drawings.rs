//! Call graphs and size-change graphs, as SVG.

use std::f64::consts::TAU;

use unravel_lang::text::shortened;

use super::markup::{escaped, tied};
use crate::explain::model::{Call, Component};

/// The width of a character, and the most that are shown of a name.
const CHARACTER: f64 = 8.0;
const LONGEST_NAME: usize = 24;
/// With more functions a circle gets crowded, and with more than the second so does a table.
const MOST_ON_A_CIRCLE: usize = 10;
const MOST_IN_A_TABLE: usize = 200;
/// With more arcs than this, a graph reads better as a list.
const MOST_ARCS: usize = 80;
/// An arrow for more calls than this has their count, and not their numbers.
const MOST_NUMBERED: usize = 3;

type Point = (f64, f64);

pub fn width(name: &str) -> f64 {
    name.chars().count().min(LONGEST_NAME + 1) as f64 * CHARACTER
}

pub fn label((x, y): Point, class: &str, name: &str) -> String {
    let short = shortened(name, LONGEST_NAME);
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" class=\"{class}\">{}</text>", escaped(&short))
}

pub fn svg((width, height): Point, description: &str, inside: &str) -> String {
    let size = format!(
        "width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\""
    );
    format!("<svg {size} role=\"img\" aria-label=\"{}\">{inside}</svg>", escaped(description))
}

/// A Bézier curve with an arrowhead at its end.
pub fn arrow([from, first, second, to]: [Point; 4]) -> String {
    let angle = (second.1 - to.1).atan2(second.0 - to.0);
    let [left, right] = [-0.45, 0.45]
        .map(|turn: f64| (to.0 + 8.0 * (angle + turn).cos(), to.1 + 8.0 * (angle + turn).sin()));
    let [from, first, second, to, left, right] =
        [from, first, second, to, left, right].map(|(x, y)| format!("{x:.1} {y:.1}"));
    format!("<path d=\"M{from} C{first} {second} {to} M{left} L{to} L{right}\"/>")
}

/// As the paper draws one: the caller's parameters below, the callee's above.
pub fn size_change_graph(component: &Component, call: &Call) -> Option<String> {
    let [caller, callee] =
        [call.caller, call.callee].map(|function| &component.functions[function]);
    let count = caller.tracked.len().max(callee.tracked.len());
    if call.arcs.len() > MOST_ARCS || count > MOST_ARCS {
        return None;
    }
    let margin = width(&caller.name).max(width(&callee.name)) + 16.0;
    let step = caller
        .tracked
        .iter()
        .chain(&callee.tracked)
        .map(|name| width(name) + 16.0)
        .fold(52.0, f64::max);
    let x = |position: usize| margin + step * (position as f64 + 0.5);
    let mut inside = String::new();
    for (function, y) in [(callee, 14.0), (caller, 110.0)] {
        inside += &label((margin / 2.0, y), "function", &function.name);
        inside.extend(
            function
                .tracked
                .iter()
                .enumerate()
                .map(|(position, name)| label((x(position), y), "", name)),
        );
    }
    for arc in &call.arcs {
        // Arcs that share an end leave it a little apart, so that their signs do not collide.
        let lean = (arc.to as f64 - arc.from as f64).clamp(-1.0, 1.0);
        let from = x(arc.from) + 5.0 * lean;
        let to = x(arc.to) - 5.0 * lean;
        let sign = if lean == 0.0 { (from, 84.0) } else { (from + (to - from) * 0.25, 72.0) };
        let curve = arrow([(from, 98.0), (from, 62.0), (to, 62.0), (to, 26.0)]);
        inside += &format!(
            "<g class=\"{}\">{curve}{}</g>",
            if arc.strict { "strict" } else { "level" },
            label(sign, "sign", arc.sign())
        );
    }
    Some(svg((x(count) - step / 2.0 + 8.0, 124.0), &component.arcs(call), &inside))
}

pub fn call_graph(component: &Component) -> String {
    match component.functions.len() {
        ..=MOST_ON_A_CIRCLE => circle(component),
        count @ ..=MOST_IN_A_TABLE => table(component, count),
        count => format!("<p>{count} functions are too many to draw.</p>"),
    }
}

fn link(component: &Component, calls: &[usize], inside: &str) -> String {
    format!("<g {}>{inside}</g>", tied("link", calls.iter().map(|&call| &component.calls[call])))
}

fn circle(component: &Component) -> String {
    let count = component.functions.len();
    let half = |function: usize| width(&component.functions[function].name) / 2.0 + 10.0;
    let widest = (0..count).map(half).fold(0.0, f64::max);
    let radius = if count == 1 { 0.0 } else { (widest + 30.0) / (TAU / 2.0 / count as f64).sin() };
    let tall = if count <= 2 { 0.0 } else { radius.min(24.0 * count as f64) };
    let centre = (radius + widest + 36.0, tall + 72.0);
    let at = |function: usize| {
        let angle = TAU * (function as f64 / count as f64 + if count == 2 { 0.5 } else { 0.75 });
        (centre.0 + radius * angle.cos(), centre.1 + tall * angle.sin())
    };
    // Where the line from a function's middle towards a point leaves its box.
    let edge = |function: usize, towards: Point| {
        let ((x, y), (dx, dy)) =
            (at(function), (towards.0 - at(function).0, towards.1 - at(function).1));
        let scale = ((half(function) + 2.0) / dx.abs()).min(15.0 / dy.abs());
        (x + dx * scale, y + dy * scale)
    };
    let mut inside = String::new();
    for ((caller, callee), calls) in component.links() {
        let (from, to) = (at(caller), at(callee));
        let (first, second, middle) = if caller == callee {
            let out = if from.1 > centre.1 + 1.0 { 1.0 } else { -1.0 };
            (
                (from.0 - 34.0, from.1 + 56.0 * out),
                (from.0 + 34.0, from.1 + 56.0 * out),
                (from.0, from.1 + 56.0 * out),
            )
        } else {
            let length = (to.0 - from.0).hypot(to.1 - from.1);
            let aside = |share: f64, by: f64| {
                (
                    from.0 + (to.0 - from.0) * share + (to.1 - from.1) / length * by,
                    from.1 + (to.1 - from.1) * share - (to.0 - from.0) / length * by,
                )
            };
            (aside(0.4, 18.0), aside(0.6, 18.0), aside(0.5, 28.0))
        };
        let numbers: Vec<String> = calls.iter().map(|call| (call + 1).to_string()).collect();
        let numbers = match numbers.len() {
            ..=MOST_NUMBERED => numbers.join(","),
            count => format!("×{count}"),
        };
        let curve = arrow([edge(caller, first), first, second, edge(callee, second)]);
        inside += &link(component, &calls, &(curve + &label(middle, "sign", &numbers)));
    }
    for (index, function) in component.functions.iter().enumerate() {
        let (x, y) = at(index);
        inside += &format!(
            "<rect class=\"box\" x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"26\" rx=\"8\"/>",
            x - half(index),
            y - 13.0,
            2.0 * half(index)
        );
        inside += &label((x, y), "", &function.name);
    }
    svg(
        (2.0 * centre.0, centre.1 + tall + if count <= 2 { 52.0 } else { 72.0 }),
        "the call graph",
        &inside,
    )
}

/// A row for each caller, and a column for each callee in the same order.
fn table(component: &Component, count: usize) -> String {
    const CELL: f64 = 14.0;
    let margin =
        component.functions.iter().map(|function| width(&function.name)).fold(0.0, f64::max) + 10.0;
    let at = |index: usize| margin + CELL * index as f64;
    let mut inside = String::new();
    for (index, function) in component.functions.iter().enumerate() {
        inside += &label((margin - 6.0, at(index) + CELL / 2.0), "row", &function.name);
        inside += &format!(
            "<g transform=\"rotate(90)\">{}</g>",
            label((margin - 6.0, -at(index) - CELL / 2.0), "row", &function.name)
        );
    }
    for ((caller, callee), calls) in component.links() {
        inside += &link(
            component,
            &calls,
            &format!(
                "<rect x=\"{}\" y=\"{}\" width=\"12\" height=\"12\" rx=\"2\"/>",
                at(callee),
                at(caller)
            ),
        );
    }
    svg(
        (at(count), at(count)),
        "the call graph, with a row for each caller and a column for each callee",
        &inside,
    )
}
