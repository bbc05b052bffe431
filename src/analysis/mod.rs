//! Decides termination for each strongly connected component of a program's functions.
//!
//! Subterm graphs come first, and are all that most components need. The rest go up the
//! [`ladder`] of specialisation and linear facts.

mod bounds;
mod call_graph;
pub mod calls;
mod ladder;
mod measures;
mod outcome;
mod plain;
pub mod record;
mod refusal;
mod select;
pub mod sizes;
pub mod specialise;
mod unaided;
pub mod witness;

use hashbrown::HashSet;
use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::map_in_parallel;

pub use call_graph::callees;
pub use outcome::{Analysis, Component, Group, Outcome, Residual};
pub use refusal::{BadCall, Breach, Refusal};
pub use select::{Selection, select};
pub use unaided::beyond_subterms;

use call_graph::CallGraph;
use calls::is_norm;
use ladder::Prover;
use plain::by_subterms;

impl Analysis {
    /// `budget` is that of the size-change test, for each component.
    pub fn new(program: Program, budget: u64) -> Analysis {
        Analysis::passing_over(program, budget, &[])
    }

    /// The same, but each time that a function is `unwanted`, the ladder passes over one more proof
    /// of its component.
    pub fn passing_over(program: Program, budget: u64, unwanted: &[FunId]) -> Analysis {
        let graph = CallGraph::new(&program, (0..program.functions.len() as u32).map(FunId));
        let components = map_in_parallel(
            (0..graph.components.count()).collect(),
            1024,
            || (),
            |(), index| {
                let (functions, recursive) = graph.component(index);
                let outcome = if recursive {
                    by_subterms(&program, &functions, budget)
                } else {
                    Outcome::NotRecursive
                };
                Component { functions, outcome, blocked_by: None, residual: None }
            },
        );
        let mut analysis = Analysis {
            program,
            components,
            component_of: graph.components.of.clone(),
            bounds: Vec::new(),
            norms: HashSet::new(),
        };
        if analysis.components.iter().any(|component| !component.is_proved()) {
            analysis.find_norms();
            Prover::new(&mut analysis, budget).settle_all(&graph, unwanted);
        }
        analysis
    }

    fn find_norms(&mut self) {
        for component in &self.components {
            if let [id] = component.functions[..]
                && self.program[id].measure.is_empty()
                && !self.program.is_local(id)
                && is_norm(&self.program, id, |callee| self.norms.contains(&callee))
            {
                self.norms.insert(id);
            }
        }
    }
}
