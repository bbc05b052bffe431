//! A message, and the cycle of calls that it is about.
//!
//! The size-change graphs of the calls are stacked, so that a value can be followed from one call to
//! the next, and an arrow leads from the end back to the start. The eye then sees what the test saw:
//! no thread that goes round and keeps falling.

use unravel_lang::text::{Diagnostic, Severity, Source};

use super::drawings::{arrow, label, svg, width};
use super::markup::{escaped, tied, with_code};
use crate::explain::model::{Component, Function};

/// A longer or a wider cycle is not drawn. Its calls are still marked among the graphs.
const MOST_CALLS: usize = 12;
const MOST_TRACKED: usize = 16;
/// The height of one call, and the room at the left for the way back.
const ROW: f64 = 92.0;
const LEFT: f64 = 34.0;

/// `cycle` has positions among the component's calls.
pub fn message(
    source: &Source,
    diagnostic: &Diagnostic,
    cycle: Option<(&Component, &[usize])>,
) -> String {
    let drawing = cycle.and_then(|(component, cycle)| drawing(component, cycle));
    let mut words = format!(
        "<p><b>{}</b> <small>{}</small></p>\n",
        with_code(diagnostic.title()),
        diagnostic.code()
    );
    match cycle.filter(|_| drawing.is_some()) {
        Some((component, cycle)) => {
            words += "<ol>\n";
            for call in cycle.iter().map(|&call| &component.calls[call]) {
                let ties = tied("step", std::iter::once(call));
                words += &format!(
                    "<li {ties}><code>{}</code>, line {}</li>\n",
                    escaped(&call.text),
                    call.line
                );
            }
            words += "</ol>\n";
        }
        None => {
            for label in diagnostic.labels() {
                let (line, _) = source.place(label.span.start);
                words += &format!("<p>Line {line}: {}</p>\n", with_code(&label.message));
            }
        }
    }
    let note = |note: &String| format!("<p class=\"note\">{}</p>\n", with_code(note));
    let notes: String = diagnostic.notes().iter().map(note).collect();
    words += &match drawing {
        Some(_) if !notes.is_empty() => {
            format!("<details><summary>In words</summary>\n{notes}</details>\n")
        }
        _ => notes,
    };
    words.extend(
        diagnostic
            .hint()
            .map(|hint| format!("<p class=\"note\"><b>Hint:</b> {}</p>\n", with_code(hint))),
    );
    let class =
        if diagnostic.severity() == Severity::Warning { "message warning" } else { "message" };
    format!("<div class=\"{class}\">{}<div>\n{words}</div></div>\n", drawing.unwrap_or_default())
}

/// As in each graph, a call goes upwards.
fn drawing(component: &Component, cycle: &[usize]) -> Option<String> {
    let calls: Vec<_> = cycle.iter().map(|&call| &component.calls[call]).collect();
    let visited = calls.iter().map(|call| call.caller).chain([calls.last()?.callee]);
    let rows: Vec<&Function> = visited.map(|function| &component.functions[function]).collect();
    let count = rows.iter().map(|function| function.tracked.len()).max()?;
    if calls.len() > MOST_CALLS || count > MOST_TRACKED {
        return None;
    }
    let names = rows.iter().map(|function| width(&function.name)).fold(0.0, f64::max) + 20.0;
    let step =
        rows.iter().flat_map(|it| &it.tracked).map(|it| width(it) + 16.0).fold(52.0, f64::max);
    let x = |position: usize| LEFT + names + step * (position as f64 + 0.5);
    let y = |row: usize| 16.0 + ROW * (calls.len() - row) as f64;
    let middle = LEFT + names / 2.0;

    let mut inside = String::new();
    for (row, function) in rows.iter().enumerate() {
        inside += &label((middle, y(row)), "function", &function.name);
        for (position, name) in function.tracked.iter().enumerate() {
            inside += &label((x(position), y(row)), "", name);
        }
    }
    for (row, &call) in calls.iter().enumerate() {
        let foot = y(row) - 12.0;
        let top = y(row + 1) + 12.0;
        let half = y(row) - ROW / 2.0;
        let upwards = |from, to| arrow([(from, foot), (from, half), (to, half), (to, top)]);
        let number = label((middle, half), "sign", &(row + 1).to_string());
        inside += &format!(
            "<g {}>{}{number}</g>",
            tied("link", std::iter::once(call)),
            upwards(middle, middle)
        );
        for arc in &call.arcs {
            let (from, to) = (x(arc.from), x(arc.to));
            let sign = label(
                (from + (to - from) * 0.3, half + if from == to { 18.0 } else { 6.0 }),
                "sign",
                arc.sign(),
            );
            inside += &format!(
                "<g class=\"{}\">{}{sign}</g>",
                if arc.strict { "strict" } else { "level" },
                upwards(from, to)
            );
        }
        for position in 0..rows[row + 1].tracked.len() {
            if call.arcs.iter().all(|arc| arc.to != position) {
                inside += &label((x(position), top + 10.0), "sign unknown", "?");
            }
        }
    }
    let start = y(0);
    let end = y(calls.len());
    let back = arrow([(LEFT, end), (-4.0, end), (-4.0, start), (LEFT, start)]);
    inside += &format!("<g class=\"again\">{back}</g>");
    let picture =
        svg((x(count) - step / 2.0 + 8.0, start + 16.0), "the calls of the bad cycle", &inside);
    Some(format!(
        "<figure class=\"cycle\">{picture}<figcaption>The cycle that repeats</figcaption></figure>"
    ))
}
