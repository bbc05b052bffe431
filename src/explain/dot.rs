//! The graphs of an explanation, for Graphviz.

use super::model::{Call, Component, Explanation};

/// A label that Graphviz shows as it is: it would read escapes and entities in one.
fn quoted(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ");
    format!("\"{escaped}\"")
}

impl Explanation {
    /// The call graphs and the size-change graphs, for Graphviz.
    pub fn to_dot(&self) -> String {
        let mut lines = vec![
            "// unravel explain, format 1".to_owned(),
            "digraph {".to_owned(),
            format!(
                "  label={}; rankdir=BT; node [shape=box, style=rounded];",
                quoted(&self.report.name)
            ),
        ];
        for (index, component) in self.components.iter().enumerate() {
            call_graph(&format!("c{index}"), component, &mut lines);
            for (number, call) in (1..).zip(&component.calls) {
                size_change_graph(
                    &format!("c{index}_{number}"),
                    number,
                    component,
                    call,
                    &mut lines,
                );
            }
        }
        lines.join("\n") + "\n}\n"
    }
}

fn call_graph(id: &str, component: &Component, lines: &mut Vec<String>) {
    lines.push(format!("  subgraph cluster_{id} {{\n    label=\"calls\";"));
    lines.extend(
        component.functions.iter().enumerate().map(|(index, function)| {
            format!("    {id}_f{index} [label={}];", quoted(&function.name))
        }),
    );
    for ((caller, callee), calls) in component.links() {
        let numbers: Vec<String> = calls.iter().map(|call| (call + 1).to_string()).collect();
        let colour = if calls.iter().any(|&call| component.calls[call].on_bad_cycle.is_some()) {
            ", color=red"
        } else {
            ""
        };
        lines.push(format!(
            "    {id}_f{caller} -> {id}_f{callee} [label=\" {}\"{colour}];",
            numbers.join(", ")
        ));
    }
    lines.push("  }".to_owned());
}

fn size_change_graph(
    id: &str,
    number: usize,
    component: &Component,
    call: &Call,
    lines: &mut Vec<String>,
) {
    let colour = if call.on_bad_cycle.is_some() { " color=red;" } else { "" };
    lines.push(format!(
        "  subgraph cluster_{id} {{\n    label={};{colour} node [shape=plaintext];",
        quoted(&format!("{number}. {}", call.text))
    ));
    for (side, function) in [("old", call.caller), ("new", call.callee)] {
        let tracked = component.functions[function].tracked.iter().enumerate();
        lines.extend(tracked.map(|(position, name)| {
            format!("    {id}_{side}{position} [label={}];", quoted(name))
        }));
    }
    for arc in &call.arcs {
        let colour = if arc.strict { ", color=darkgreen, penwidth=2" } else { "" };
        lines.push(format!(
            "    {id}_old{} -> {id}_new{} [label=\" {}\"{colour}];",
            arc.from,
            arc.to,
            arc.sign()
        ));
    }
    lines.push("  }".to_owned());
}
