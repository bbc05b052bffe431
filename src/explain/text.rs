//! An explanation for a terminal.

use unravel_lang::text::printable;

use super::model::{CallStep, Component, Explanation, Level};

/// Deeper inductions are indented no further.
const DEEPEST: usize = 20;

struct Lines(String);

impl Lines {
    fn add(&mut self, depth: usize, text: impl AsRef<str>) {
        self.0 += &"  ".repeat(depth.min(DEEPEST));
        self.0 += &printable(text.as_ref());
        self.0.push('\n');
    }

    fn heading(&mut self, text: impl AsRef<str>) {
        self.add(0, "");
        self.add(0, text);
    }

    fn steps(&mut self, depth: usize, steps: &[CallStep]) {
        for step in steps {
            self.add(depth, format!("call {} {}", step.call + 1, step.words()));
        }
    }

    fn level(&mut self, depth: usize, level: &Level) {
        match level {
            Level::Induction { bound, inside } => {
                self.add(depth, format!("induction on {bound}"));
                for level in inside {
                    self.level(depth + 1, level);
                }
            }
            Level::Node { name, requires, steps } => {
                self.add(
                    depth,
                    if requires.is_empty() {
                        name.clone()
                    } else {
                        format!("{name}, where {}", requires.join(", "))
                    },
                );
                self.steps(depth + 1, steps);
            }
        }
    }

    fn component(&mut self, component: &Component) {
        let Component { functions, calls, bounds, inductions, states, .. } = component;
        let named: Vec<_> = functions
            .iter()
            .map(|each| format!("{}({})", each.name, each.tracked.join(", ")))
            .collect();
        self.heading(format!("Calls among {}", named.join(", ")));
        for (number, call) in (1..).zip(calls) {
            let [caller, callee] =
                [call.caller, call.callee].map(|function| &functions[function].name);
            let blame = call
                .on_bad_cycle
                .map_or_else(String::new, |step| format!(", step {step} of a bad cycle"));
            self.add(
                1,
                format!(
                    "{number}. {caller} -> {callee} at {}:{}{blame}: {}",
                    call.line, call.column, call.text
                ),
            );
            self.add(3, component.arcs(call));
        }
        if !bounds.is_empty() {
            self.heading("Bounds used");
            for bound in bounds {
                self.add(1, bound);
            }
        }
        if let Some(levels) = inductions {
            self.heading("Order of inductions");
            for level in levels {
                self.level(1, level);
            }
        }
        if !states.is_empty() {
            self.heading(
                "States of the paper's annotations, with a stack of names for each argument",
            );
            for state in states {
                self.add(1, format!("{}({})", state.name, state.stacks.join(", ")));
                self.steps(2, &state.steps);
            }
        }
    }
}

impl Explanation {
    /// For a terminal, without the diagnostics.
    pub fn to_text(&self) -> String {
        let report = &self.report;
        let mut lines = Lines(String::new());
        if report.functions.is_empty() && report.lemmas.is_empty() {
            lines.add(0, report.to_string());
        }
        for finding in &report.functions {
            lines.add(0, finding.to_string());
        }
        for finding in &report.lemmas {
            lines.add(0, format!("lemma {finding}"));
        }
        for component in &self.components {
            lines.component(component);
        }
        lines.0
    }
}
