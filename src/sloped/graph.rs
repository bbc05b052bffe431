//! A sloped graph as a call system, and what to say when it is not found sound.

use unravel_lang::text::{Diagnostic, Span, abridged, without_middle};

use crate::call_system::CallSystem;
use crate::codes;
use crate::size_change::{Decision, decide};

/// How many nodes a message lists, and how many edges it marks.
const MOST_SHOWN: usize = 24;
const MOST_MARKED: usize = 8;

/// Functions, parameters and calls are numbered in the order of the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SlopedGraph {
    /// A function for each node, and a call for each edge.
    pub system: CallSystem,
    /// For each function, its node's id.
    pub(crate) nodes: Vec<i64>,
    /// For each function, the id of each parameter's height.
    pub(crate) heights: Vec<Vec<i64>>,
    /// For each function, where its node's id is declared.
    pub(crate) node_spans: Vec<Span>,
    /// For each call, where its edge's two ends are written.
    pub(crate) edge_spans: Vec<Span>,
}

impl SlopedGraph {
    /// Decides whether the graph is sound.
    pub fn check(&self, budget: u64) -> Result<(), Diagnostic> {
        match decide(&self.system, budget) {
            Decision::Terminates => Ok(()),
            Decision::Fails { cycle } => Err(self.unsound(&cycle)),
            Decision::OutOfBudget { functions } => Err(self.out_of_budget(&functions, budget)),
        }
    }

    /// Shows a cycle of calls on which nothing descends.
    fn unsound(&self, cycle: &[usize]) -> Diagnostic {
        let calls = cycle.iter().map(|&call| &self.system.calls()[call]);
        let start = calls.clone().next().map(|call| call.source);
        let path: Vec<usize> = start.into_iter().chain(calls.map(|call| call.target)).collect();
        let title = "the graph is not sound: a cycle has no progressing trace";
        let mut diagnostic = Diagnostic::new(codes::GRAPH_UNSOUND, title);
        for (at, &call) in cycle.iter().enumerate().take(MOST_MARKED) {
            let label = format!("step {} of {}", at + 1, cycle.len());
            diagnostic = diagnostic.at(self.edge_spans[call], label);
        }
        diagnostic
            .with_note(format!(
                "the cycle is {}",
                without_middle(&path, MOST_SHOWN, |&f| self.id(f)).join(" -> ")
            ))
            .with_note("on the path that repeats it for ever, no trace decreases infinitely often")
    }

    /// Says that the budget ran out on the component that `functions` make up.
    fn out_of_budget(&self, functions: &[usize], budget: u64) -> Diagnostic {
        let title = format!("the budget of {budget} ran out before soundness was decided");
        let mut diagnostic = Diagnostic::new(codes::GRAPH_BUDGET, title);
        if let Some(&first) = functions.first() {
            diagnostic = diagnostic.at(self.node_spans[first], "in the component of this node");
        }
        diagnostic
            .with_note(format!(
                "the component's nodes are {}",
                abridged(functions.iter().map(|&f| self.id(f)), MOST_SHOWN).join(", ")
            ))
            .with_hint("raise the budget with `--budget`")
    }

    fn id(&self, function: usize) -> String {
        self.nodes[function].to_string()
    }
}
