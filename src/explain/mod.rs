//! Shows why something terminates or is not proved to: its calls, their graphs, the bounds that
//! they use, the annotation states and the order of inductions.
//!
//! Programs, sloped graphs and cyclic proofs all become one [`model`], and each output is drawn
//! from that alone, so they state the same facts.

mod dot;
mod html;
mod model;
mod plans;
mod programs;
mod proofs;
mod text;

use serde::Serialize;
use unravel_lang::text::Source;

pub(crate) use programs::of_program;
pub(crate) use proofs::of_call_system;

use crate::ind::Printed;
use crate::report::{Report, ReportJson};
use model::Component;

/// What `explain` has to say of one file, or of one graph of a `.jsonl` file.
#[derive(Debug)]
pub struct Explanation {
    report: Report,
    /// Those that are recursive.
    components: Vec<Component>,
    /// For a program, what is proved of it, elaborated.
    core: Option<Printed>,
}

impl Explanation {
    /// The explanation of an input that could not be read.
    pub(crate) fn bare(report: Report) -> Explanation {
        Explanation { report, components: Vec::new(), core: None }
    }

    /// The verdicts and the diagnostics.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// For a terminal, without the diagnostics.
    pub fn to_text(&self) -> String {
        text::render(self)
    }

    /// One line: the fields of [`Report::to_json`], and `components`.
    pub fn to_json(&self, source: &Source) -> String {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            report: ReportJson<'a>,
            components: &'a [Component],
        }
        serde_json::to_string(&Json {
            report: self.report.json(source),
            components: &self.components,
        })
        .expect("every key is a string")
    }

    /// The call graphs and the size-change graphs, for Graphviz.
    pub fn to_dot(&self) -> String {
        dot::render(self)
    }

    /// One page that needs no network, for explanations of the same `source`.
    pub fn page(explanations: &[Explanation], source: &Source) -> String {
        html::render(explanations, source)
    }
}
