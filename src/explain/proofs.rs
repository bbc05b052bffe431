//! The model of a sloped graph or a cyclic proof.

use unravel_lang::text::Source;

use super::model::{Call, Component, Explanation, Function, Trees};
use crate::call_system::CallSystem;
use crate::plan::Method;
use crate::proofs::cyclic::Names;
use crate::report::Report;
use crate::size_change::{Decision, decide};

/// How many proofs of a file have their trees drawn, and the most nodes of a tree that is.
pub const MOST_PROOFS_DRAWN: usize = 20;
pub const MOST_NODES_DRAWN: usize = 500;

/// Explains each of the systems, on which `report` has the verdicts.
pub fn of_call_system<'a>(
    systems: impl Iterator<Item = (&'a CallSystem, &'a Names)>,
    trees: Vec<Trees>,
    source: &Source,
    report: Report,
    method: Method,
    budget: u64,
) -> Explanation {
    let component = |(system, names): (&CallSystem, &Names)| {
        let functions = names
            .functions
            .iter()
            .map(|each| Function { name: each.name.clone(), tracked: each.parameters.clone() });
        let calls = system.calls().iter().zip(&names.calls);
        let mut calls: Vec<Call> = calls
            .map(|(call, name)| {
                Call::new(source, (call.source, call.target), &call.graph, &name.name, name.span)
            })
            .collect();
        let decision = decide(system, budget);
        if let Decision::Fails { cycle } = &decision {
            for (number, &call) in (1..).zip(cycle) {
                calls[call].on_bad_cycle.get_or_insert(number);
            }
        }
        let component = Component::new(
            functions.collect(),
            calls,
            Some(system).filter(|_| decision == Decision::Terminates),
            method,
        );
        match decision {
            Decision::Fails { cycle } => Component { cycles: vec![cycle], ..component },
            _ => component,
        }
    };
    Explanation {
        report,
        components: systems.map(component).collect(),
        core: None,
        topics: Vec::new(),
        trees,
    }
}
