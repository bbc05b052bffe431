//! The decision, one component of the calls at a time.

use super::part::Part;
use super::{Budget, CallSystem, Spent, closure};
use crate::components::Components;
use crate::groups::Groups;

/// The outcome of the size-change test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Every infinite sequence of calls has a thread that descends for ever.
    Terminates,
    /// Nothing descends when the calls of `cycle` are repeated.
    Fails { cycle: Vec<usize> },
    /// The budget ran out on the component that `functions` make up.
    OutOfBudget { functions: Vec<usize> },
}

/// Decides whether a system is size-change terminating.
pub fn decide(system: &CallSystem, budget: u64) -> Decision {
    let calls = system.calls();
    let out = Groups::new(system.functions(), calls.iter().map(|call| call.source));
    let found = Components::new(system.functions(), |f| out.of(f).map(|call| calls[call].target));
    let mut budget = Budget(budget);
    for functions in found.iter() {
        let inside = |&call: &usize| found.of[calls[call].source] == found.of[calls[call].target];
        let own: Vec<usize> = functions.iter().flat_map(|&f| out.of(f)).filter(inside).collect();
        match closure::bad_cycle(&Part::new(system, functions, &own).to_system(), &mut budget) {
            Ok(None) => {}
            Ok(Some(cycle)) => {
                return Decision::Fails { cycle: cycle.iter().map(|&call| own[call]).collect() };
            }
            Err(Spent) => return Decision::OutOfBudget { functions: functions.to_vec() },
        }
    }
    Decision::Terminates
}

/// The verdict alone, or nothing if the budget ran out.
pub fn terminates(system: &CallSystem, budget: u64) -> Option<bool> {
    match decide(system, budget) {
        Decision::OutOfBudget { .. } => None,
        decision => Some(decision == Decision::Terminates),
    }
}
