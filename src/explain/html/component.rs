//! The part of the page for one component: its graphs, bounds, inductions and states.

use unravel_lang::text::listed;

use super::drawings;
use super::markup::{escaped, tied};
use crate::explain::model::{Component, Level, Step};

/// A component with more calls than this has them folded away under their callers.
const FEW_CALLS: usize = 24;

pub fn component(component: &Component, room: &mut usize) -> String {
    let names =
        component.functions.iter().map(|each| format!("<code>{}</code>", escaped(&each.name)));
    let mut out = format!(
        "<section class=\"component\">\n<h2>Calls among {}</h2>\n<div class=\"cards\">\n",
        listed(names)
    );
    out += &format!(
        "<figure class=\"overview\">{}<figcaption>The call graph</figcaption></figure>\n",
        drawings::call_graph(component)
    );
    let folded = component.calls.len() > FEW_CALLS;
    let mut by_caller = vec![String::new(); component.functions.len()];
    for (index, call) in component.calls.iter().enumerate() {
        let drawn = *room > 0 || call.on_bad_cycle.is_some();
        *room = room.saturating_sub(1);
        *(if folded && call.on_bad_cycle.is_none() {
            &mut by_caller[call.caller]
        } else {
            &mut out
        }) += &card(component, index, drawn);
    }
    out += "</div>\n";
    for (function, cards) in
        component.functions.iter().zip(by_caller).filter(|(_, cards)| !cards.is_empty())
    {
        out += &format!(
            "<details><summary>Calls made by <code>{}</code></summary><div class=\"cards\">\n{cards}</div></details>\n",
            escaped(&function.name)
        );
    }
    if !component.bounds.is_empty() {
        let items: String = component
            .bounds
            .iter()
            .map(|bound| format!("<li><code>{}</code></li>\n", escaped(bound)))
            .collect();
        out += &format!("<h3>Bounds used</h3>\n<ul>\n{items}</ul>\n");
    }
    out += "<div class=\"panes\">\n";
    if let Some(levels) = &component.inductions {
        out += &format!(
            "<section><h3>Order of inductions</h3>\n{}</section>\n",
            levels.iter().map(|each| level(component, each)).collect::<String>()
        );
    }
    if !component.states.is_empty() {
        out += "<section><h3>States of the paper's annotations</h3>\n";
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
        out += "</section>\n";
    }
    out + "</div>\n</section>\n"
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

fn node(component: &Component, heading: &str, steps: &[Step]) -> String {
    let item = |step: &Step| {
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
