//! The graph of the states that can be reached from some roots.
//!
//! Invariant: states are numbered in the order of a breadth-first search, and the edges of each
//! stand together, in the order of the system's calls.

use super::state::{State, Stepper};
use super::state_set::StateSet;
use crate::call_system::{Arc, CallSystem};
use crate::digraph::Groups;

/// As much of a [`Transition`](super::Transition) as decides termination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    call: u32,
    target: u32,
    kept: u32,
    reset: u32,
}

impl Edge {
    pub fn call(&self) -> usize {
        self.call as usize
    }

    pub fn target(&self) -> usize {
        self.target as usize
    }

    /// The names below this rank are the same names on both sides.
    pub fn kept(&self) -> usize {
        self.kept as usize
    }

    /// The oldest kept name that is reset.
    pub fn reset(&self) -> Option<usize> {
        (self.reset < self.kept).then_some(self.reset as usize)
    }
}

pub struct StateGraph<'a> {
    system: &'a CallSystem,
    calls_of: Groups,
    arcs: Vec<Vec<(u32, u32, Arc)>>,
    states: StateSet,
    edges: Vec<Edge>,
    edge_starts: Vec<usize>,
    stepper: Stepper,
    code: Vec<u32>,
}

impl<'a> StateGraph<'a> {
    /// A graph with no states yet.
    pub fn new(system: &'a CallSystem) -> StateGraph<'a> {
        let narrow = |(i, j, arc)| (i as u32, j as u32, arc);
        StateGraph {
            system,
            calls_of: system.calls_by_source(),
            arcs: system
                .calls()
                .iter()
                .map(|call| call.graph.arcs().map(narrow).collect())
                .collect(),
            states: StateSet::default(),
            edges: Vec::new(),
            edge_starts: vec![0],
            stepper: Stepper::default(),
            code: Vec::new(),
        }
    }

    /// Adds the root state of `function` and all that it reaches, and gives the root's number.
    /// Gives nothing if the graph passes `max_states`; a call with a higher limit then goes on.
    pub fn explore(&mut self, function: usize, max_states: usize) -> Option<usize> {
        let root = self.add_root(function);
        while self.states() <= max_states {
            if self.advance().is_none() {
                return Some(root);
            }
        }
        None
    }

    pub(crate) fn add_root(&mut self, function: usize) -> usize {
        let root = State::root(function, self.system.arity(function));
        self.states.intern(function, &root.code) as usize
    }

    /// Adds the edges of the next state, unless all have theirs. Gives about how many operations
    /// that took, and how many bytes it keeps.
    pub(crate) fn advance(&mut self) -> Option<(usize, usize)> {
        let state = self.edge_starts.len() - 1;
        if state == self.states() {
            return None;
        }
        let function = self.states.get(state, &mut self.code);
        self.stepper.leave(self.system.arity(function), &self.code);
        let names = self.code.len() - self.system.arity(function);
        let mut work = 0;
        let before = self.bytes();
        for call in self.calls_of.of(function) {
            let callee = self.system.calls()[call].target;
            let arcs = self.arcs[call].iter().map(|&(i, j, arc)| (i as usize, j as usize, arc));
            let (kept, reset) = self.stepper.take(self.system.arity(callee), arcs);
            let target = self.states.intern(callee, &self.stepper.code);
            let (kept, reset) = (kept as u32, reset.unwrap_or(kept) as u32);
            self.edges.push(Edge { call: call as u32, target, kept, reset });
            let arity = self.system.arity(callee);
            let arcs = self.arcs[call].len();
            work += 100 + 2 * arcs + 4 * arity + 20 * names;
        }
        self.edge_starts.push(self.edges.len());
        Some((work, self.bytes() - before))
    }

    fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(&self.edges[..]) + size_of_val(&self.edge_starts[..])
    }

    /// How many states there are.
    pub fn states(&self) -> usize {
        self.states.len()
    }

    pub fn state(&self, state: usize) -> State {
        let mut code = Vec::new();
        let function = self.states.get(state, &mut code);
        State::from_code(function, self.system.arity(function), code)
    }

    /// One edge for each call that the state's function makes. A state that the search has not
    /// yet left has none.
    pub fn edges(&self, state: usize) -> &[Edge] {
        let end = self.edge_starts.get(state + 1);
        end.map_or(&[], |&end| &self.edges[self.edge_starts[state]..end])
    }
}
