//! One component on the page: its graphs, and the bounds, inductions and states of its proof.

use super::drawings;
use super::markup::{escaped, tied};
use crate::explain::model::{CallStep, Component, Level};

/// A component with more calls than this has the steps of each of its states folded away.
const FEW_CALLS: usize = 24;
/// With more calls than this, the order of inductions is folded away.
const SHORT_PROOF: usize = 6;

/// The graphs stand in a row that scrolls, so that the code is in sight with them.
pub fn graphs(component: &Component, room: &mut usize) -> String {
    let mut out = "<div class=\"cards\">\n".to_owned();
    if component.functions.len() > 1 {
        out += &format!(
            "<figure class=\"overview\">{}<figcaption>The call graph</figcaption></figure>\n",
            drawings::call_graph(component)
        );
    }
    let (bad, others): (Vec<usize>, Vec<usize>) =
        (0..component.calls.len()).partition(|&call| component.calls[call].on_bad_cycle.is_some());
    for &call in &bad {
        out += &card(component, call, true);
    }
    for &call in &others {
        out += &card(component, call, *room > 0);
        *room = room.saturating_sub(1);
    }
    out + "</div>\n"
}

/// Why the graphs are enough.
pub fn argument(component: &Component) -> String {
    let mut out = String::new();
    if !component.bounds.is_empty() {
        let items: String = component
            .bounds
            .iter()
            .map(|bound| format!("<li><code>{}</code></li>\n", escaped(bound)))
            .collect();
        out += &format!("<h3>Bounds used</h3>\n<ul>\n{items}</ul>\n");
    }
    let open = if component.calls.len() > SHORT_PROOF { "" } else { " open" };
    out += "<div class=\"panes\">\n";
    if let Some(levels) = &component.inductions {
        out += &format!(
            "<details{open}><summary>Order of inductions</summary>\n{}</details>\n",
            levels.iter().map(|each| level(component, each)).collect::<String>()
        );
    }
    if !component.states.is_empty() {
        out += "<details><summary>States of the paper's annotations</summary>\n";
        for state in &component.states {
            let stacks: String = state
                .stacks
                .iter()
                .map(|stack| format!("<span class=\"stack\">{}</span>", escaped(stack)))
                .collect();
            out += &node(
                component,
                &format!("<code>{}</code> {stacks}", escaped(&state.name)),
                &state.steps,
            );
        }
        out += "</details>\n";
    }
    out + "</div>\n"
}

fn card(component: &Component, index: usize, drawn: bool) -> String {
    let call = &component.calls[index];
    let picture = drawn.then(|| drawings::size_change_graph(component, call)).flatten();
    let picture = picture.unwrap_or_else(|| format!("<p>{}</p>", escaped(&component.arcs(call))));
    let blame = call
        .on_bad_cycle
        .map_or_else(String::new, |step| format!("<br><b>step {step} of the bad cycle</b>"));
    let caption =
        format!("{}. <code>{}</code>, line {}{blame}", index + 1, escaped(&call.text), call.line);
    format!(
        "<figure tabindex=\"0\" {}>{picture}<figcaption>{caption}</figcaption></figure>\n",
        tied("graph", std::iter::once(call))
    )
}

fn level(component: &Component, shown: &Level) -> String {
    match shown {
        Level::Induction { bound, inside } => {
            let inside: String = inside.iter().map(|each| level(component, each)).collect();
            format!(
                "<div class=\"induction\"><p>induction on <code>{}</code></p>\n{inside}</div>\n",
                escaped(bound)
            )
        }
        Level::Node { name, requires, steps } => {
            let condition = if requires.is_empty() {
                String::new()
            } else {
                format!(", where <code>{}</code>", escaped(&requires.join(", ")))
            };
            node(component, &format!("<code>{}</code>{condition}", escaped(name)), steps)
        }
    }
}

fn node(component: &Component, heading: &str, steps: &[CallStep]) -> String {
    let item = |step: &CallStep| {
        format!(
            "<li {}>call {} {}</li>\n",
            tied("step", std::iter::once(&component.calls[step.call])),
            step.call + 1,
            escaped(&step.words())
        )
    };
    let open = if component.calls.len() > FEW_CALLS { "" } else { " open" };
    format!(
        "<details class=\"node\"{open}><summary>{heading}</summary><ul>\n{}</ul></details>\n",
        steps.iter().map(item).collect::<String>()
    )
}
