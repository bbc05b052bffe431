//! The facts of an explanation. These types are also its JSON: fields are added, never changed.

use serde::Serialize;
use unravel_lang::text::{Source, Span};

use super::core::Core;
use crate::call_system::{Arc, SizeChangeGraph};
use crate::proofs::show::Diagram;
use crate::report::{Report, quote};

/// Functions that call each other.
#[derive(Debug, Serialize)]
pub struct Component {
    pub functions: Vec<Function>,
    pub calls: Vec<Call>,
    /// The result bounds that the graphs rest on.
    pub bounds: Vec<String>,
    /// The nested inductions, if it terminates and there are few enough states to show.
    pub inductions: Option<Vec<Level>>,
    /// The states of the paper's annotations, if they are few.
    pub states: Vec<State>,
    /// The cycles on which nothing descends, as positions among the calls.
    #[serde(skip)]
    pub cycles: Vec<Vec<usize>>,
}

#[derive(Debug, Serialize)]
pub struct Function {
    pub name: String,
    /// What the graphs track: its parameters, or measures of them.
    pub tracked: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Call {
    /// Positions among the component's functions.
    pub caller: usize,
    pub callee: usize,
    pub text: String,
    pub line: usize,
    pub column: usize,
    pub arcs: Vec<Edge>,
    /// Its number on a cycle on which nothing descends.
    pub on_bad_cycle: Option<usize>,
    #[serde(skip)]
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub strict: bool,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Level {
    Induction { bound: String, inside: Vec<Level> },
    Node { name: String, requires: Vec<String>, steps: Vec<CallStep> },
}

#[derive(Debug, Serialize)]
pub struct State {
    pub name: String,
    /// A stack of names for each thing that is tracked, the oldest name first.
    pub stacks: Vec<String>,
    pub steps: Vec<CallStep>,
}

#[derive(Debug, Serialize)]
pub struct CallStep {
    /// A position among the component's calls.
    pub call: usize,
    pub target: String,
    /// The bound whose hypothesis it uses.
    pub hypothesis: Option<String>,
}

impl Call {
    pub fn new(
        source: &Source,
        (caller, callee): (usize, usize),
        graph: &SizeChangeGraph,
        text: &str,
        span: Span,
    ) -> Call {
        let (line, column) = source.place(span.start);
        let arcs = graph
            .arcs()
            .map(|(from, to, arc)| Edge { from, to, strict: arc == Arc::Strict })
            .collect();
        Call { caller, callee, text: quote(text), line, column, arcs, on_bad_cycle: None, span }
    }
}

impl Edge {
    pub fn sign(self) -> &'static str {
        if self.strict { ">" } else { "≥" }
    }
}

impl Component {
    /// The arcs of a call in words: `m > new m`.
    pub fn arcs(&self, call: &Call) -> String {
        let [old, new] =
            [call.caller, call.callee].map(|function| &self.functions[function].tracked);
        let bracketed =
            |name: &String| if name.contains(' ') { format!("({name})") } else { name.clone() };
        let arcs: Vec<_> = call
            .arcs
            .iter()
            .map(|arc| format!("{} {} new {}", old[arc.from], arc.sign(), bracketed(&new[arc.to])))
            .collect();
        if arcs.is_empty() { "nothing is known".to_owned() } else { arcs.join(", ") }
    }

    /// Each pair of a caller and a callee, with the positions of its calls.
    pub fn links(&self) -> indexmap::IndexMap<(usize, usize), Vec<usize>> {
        let mut links = indexmap::IndexMap::<_, Vec<_>>::new();
        for (index, call) in self.calls.iter().enumerate() {
            links.entry((call.caller, call.callee)).or_default().push(index);
        }
        links
    }
}

impl CallStep {
    pub fn words(&self) -> String {
        match &self.hypothesis {
            Some(bound) => format!("goes to {} by the hypothesis for {bound}", self.target),
            None => format!("goes to {}", self.target),
        }
    }
}

/// What `explain` has to say of one file, or of one graph of a `.jsonl` file.
#[derive(Debug)]
pub struct Explanation {
    pub(super) report: Report,
    /// Those that are recursive.
    pub(super) components: Vec<Component>,
    /// For a program, what is proved of it, elaborated.
    pub(super) core: Option<Core>,
    /// For a program, its functions by component in the order of the file, and then its lemmas.
    pub(super) topics: Vec<Topic>,
    /// For cyclic proofs and sloped graphs, the proof trees of the first few.
    pub(super) trees: Vec<Trees>,
}

/// Functions of the file that call each other, one that is on no cycle, or a lemma.
#[derive(Debug)]
pub struct Topic {
    pub names: Vec<String>,
    pub is_lemma: bool,
    /// Which of the components are theirs, or of their local functions or their copies.
    pub components: std::ops::Range<usize>,
}

/// One cyclic proof, and then its proof by induction if it has a small one.
#[derive(Debug)]
pub struct Trees {
    pub name: String,
    pub statement: String,
    pub diagrams: Vec<Diagram>,
}

impl Explanation {
    /// The explanation of an input that could not be read.
    pub(crate) fn bare(report: Report) -> Explanation {
        Explanation {
            report,
            components: Vec::new(),
            core: None,
            topics: Vec::new(),
            trees: Vec::new(),
        }
    }

    /// The verdicts and the diagnostics.
    pub fn report(&self) -> &Report {
        &self.report
    }
}
