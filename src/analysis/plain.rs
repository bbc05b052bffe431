//! The first try at a component: the size-change test on its subterm graphs.

use unravel_lang::program::{FunId, Program};

use super::calls::{Detail, subterm_graphs};
use super::outcome::Outcome;
use super::refusal::Refusal;
use crate::size_change::terminates;

/// The outcome by subterm graphs. A refusal is provisional, and has no cycles yet.
pub fn by_subterms(program: &Program, functions: &[FunId], budget: u64) -> Outcome {
    // A stated measure is checked even where none is needed.
    let stated = functions.iter().any(|&id| !program[id].measure.is_empty());
    let mut recursion = subterm_graphs(program, functions, Detail::Plain);
    let mut verdict = if stated { Some(false) } else { terminates(&recursion.system, budget) };
    if verdict == Some(false) && !stated {
        let fuller = subterm_graphs(program, functions, Detail::Full);
        if fuller.system != recursion.system {
            verdict = terminates(&fuller.system, budget);
            recursion = fuller;
        }
    }
    match verdict {
        Some(true) => Outcome::Subterms(Box::new(recursion)),
        Some(false) => Outcome::Refused(Box::new(Refusal {
            subterms: recursion,
            cycles: Vec::new(),
            breach: None,
            wanted: None,
            tested: None,
        })),
        None => Outcome::Limit,
    }
}
