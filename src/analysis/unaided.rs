//! Tells which functions need more than the test on subterms, and searches no further.

use unravel_lang::program::{FunId, Program};

use super::call_graph::CallGraph;
use super::outcome::Outcome;
use super::plain::by_subterms;

/// The file's functions whose components subterm graphs do not prove. No callee's body matters.
pub fn beyond_subterms(program: &Program, budget: u64) -> Vec<FunId> {
    let mut found = Vec::new();
    for (functions, recursive) in CallGraph::new(program, program.own_functions()).all() {
        if recursive && !matches!(by_subterms(program, &functions, budget), Outcome::Subterms(_)) {
            found.extend(functions);
        }
    }
    found
}
