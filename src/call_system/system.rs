//! Functions and calls, by their numbers.

use super::graph::SizeChangeGraph;
use crate::digraph::{Components, Groups};

/// Functions and calls, each numbered from 0 in the order in which they were added.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallSystem {
    arities: Vec<usize>,
    calls: Vec<Call>,
}

/// One call that the function `source` makes to the function `target`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The caller.
    pub source: usize,
    /// The callee.
    pub target: usize,
    /// From the parameters of the caller to the arguments.
    pub graph: SizeChangeGraph,
}

impl CallSystem {
    /// A system with no functions.
    pub fn new() -> CallSystem {
        CallSystem::default()
    }

    /// Adds a function with `arity` parameters, and gives its number.
    pub fn add_function(&mut self, arity: usize) -> usize {
        self.arities.push(arity);
        self.arities.len() - 1
    }

    /// Adds a call, and gives its number.
    ///
    /// # Panics
    /// If a function is unknown, or the graph's arities are not those of the two functions.
    pub fn add_call(&mut self, source: usize, target: usize, graph: SizeChangeGraph) -> usize {
        let arities = (self.arity(source), self.arity(target));
        assert_eq!(graph.arities(), arities, "the graph does not fit the two functions");
        self.calls.push(Call { source, target, graph });
        self.calls.len() - 1
    }

    /// How many functions there are.
    pub fn functions(&self) -> usize {
        self.arities.len()
    }

    /// How many parameters a function has.
    pub fn arity(&self, function: usize) -> usize {
        self.arities[function]
    }

    /// Every call.
    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    /// The numbers of the calls that each function makes.
    pub(crate) fn calls_by_source(&self) -> Groups {
        Groups::new(self.functions(), self.calls.iter().map(|call| call.source))
    }

    pub(crate) fn components(&self) -> Components {
        Components::of_edges(self.functions(), &self.calls, |call| (call.source, call.target))
    }
}
