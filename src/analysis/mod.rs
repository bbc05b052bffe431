//! Decides termination for each strongly connected component of a program's functions.
//!
//! Subterm graphs come first, and are all that most components need. The rest go up the
//! [`ladder`] of specialisation and linear facts. What is left then takes lemmas, with
//! the user's [`hints`] or with measures that are guessed from samples.

mod bounds;
mod call_graph;
pub mod calls;
pub mod hinted;
mod hints;
mod ladder;
pub mod lemmas;
mod measures;
mod needs;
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
use unravel_lang::program::{FunId, FunctionKind, Program};
use unravel_lang::stack::map_in_parallel;

pub use call_graph::callees;
pub use outcome::{Analysis, Component, Group, Outcome, Residual};
pub use refusal::{BadCall, Breach, Refusal};
pub use select::{Selection, select};
pub use unaided::beyond_subterms;

use call_graph::CallGraph;
use calls::is_norm;
use ladder::Ladder;
use plain::by_subterms;

impl Analysis {
    /// `budget` is that of the size-change test, for each component.
    pub fn new(program: Program, budget: u64) -> Analysis {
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
            sealed: sealed(&program),
            source_count: program.functions.len() as u32,
            hinted: Default::default(),
            program,
            components,
            component_of: graph.components.of.clone(),
            origins: Default::default(),
            bounds: Default::default(),
            norms: HashSet::new(),
        };
        let is_open = analysis.components.iter().any(|component| !component.is_proved());
        if is_open || hints::is_wanted(&analysis) {
            analysis.find_norms();
        }
        if is_open {
            Ladder::new(&mut analysis, budget).settle_all(&graph);
        }
        if hints::is_wanted(&analysis) {
            hints::settle(&mut analysis, budget);
        }
        analysis
    }

    fn find_norms(&mut self) {
        for component in &self.components {
            if let [id] = component.functions[..]
                && self.program[id].measure.is_empty()
                && self.program[id].kind == FunctionKind::Declared
                && !self.sealed.contains(&id)
                && is_norm(&self.program, id, |callee| self.norms.contains(&callee))
            {
                self.norms.insert(id);
            }
        }
    }
}

/// The functions that have a precondition, and those that mention one that has.
fn sealed(program: &Program) -> HashSet<FunId> {
    let all = (0..program.functions.len() as u32).map(FunId);
    let has_condition = |id: FunId| program[id].requires.is_some();
    let mut found: HashSet<FunId> = all.clone().filter(|&id| has_condition(id)).collect();
    if !found.is_empty() {
        for id in all {
            program[id]
                .body
                .each_call(|call| found.extend(has_condition(call.function).then_some(id)));
        }
    }
    found
}
