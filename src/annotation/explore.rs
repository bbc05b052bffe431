//! The graph of the states that can be reached from some roots.
//!
//! Invariant: states are numbered in the order of a breadth-first search, and the edges of each
//! stand together, in the order of the system's calls.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::state::{State, Stepper};
use crate::call_system::{Arc, CallSystem};
use crate::groups::Groups;

/// As much of a [`Step`](super::Step) as decides termination.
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
    /// Each state's function and then its code, end to end.
    codes: Vec<u32>,
    code_starts: Vec<usize>,
    /// Each state's number, and its hash.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    edges: Vec<Edge>,
    edge_starts: Vec<usize>,
}

impl<'a> StateGraph<'a> {
    /// A graph with no states yet.
    pub fn new(system: &'a CallSystem) -> StateGraph<'a> {
        let calls = system.calls().iter();
        let narrow = |(i, j, arc)| (i as u32, j as u32, arc);
        StateGraph {
            system,
            calls_of: Groups::new(system.functions(), calls.clone().map(|call| call.source)),
            arcs: calls.map(|call| call.graph.arcs().map(narrow).collect()).collect(),
            codes: Vec::new(),
            code_starts: vec![0],
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            edges: Vec::new(),
            edge_starts: vec![0],
        }
    }

    /// Adds the root state of `function` and all that it reaches, and gives the root's number.
    /// Gives nothing if the graph passes `max_states`; a call with a higher limit then goes on.
    pub fn explore(&mut self, function: usize, max_states: usize) -> Option<usize> {
        let root = self.intern(function, &State::root(function, self.system.arity(function)).code);
        let (mut stepper, mut calls) = (Stepper::default(), Vec::new());
        while self.states() <= max_states {
            let state = self.edge_starts.len() - 1;
            if state == self.states() {
                return Some(root as usize);
            }
            let (function, code) = self.code(state);
            stepper.leave(self.system.arity(function), code);
            calls.extend(self.calls_of.of(function));
            for call in calls.drain(..) {
                let callee = self.system.calls()[call].target;
                let arcs = self.arcs[call].iter().map(|&(i, j, arc)| (i as usize, j as usize, arc));
                let (kept, reset) = stepper.take(self.system.arity(callee), arcs);
                let target = self.intern(callee, &stepper.code);
                let (kept, reset) = (kept as u32, reset.unwrap_or(kept) as u32);
                self.edges.push(Edge { call: call as u32, target, kept, reset });
            }
            self.edge_starts.push(self.edges.len());
        }
        None
    }

    /// How many states there are.
    pub fn states(&self) -> usize {
        self.code_starts.len() - 1
    }

    pub fn state(&self, state: usize) -> State {
        let (function, code) = self.code(state);
        State::from_code(function, self.system.arity(function), code.to_vec())
    }

    /// One edge for each call that the state's function makes. A state that the search has not
    /// yet left has none.
    pub fn edges(&self, state: usize) -> &[Edge] {
        self.edge_starts
            .get(state + 1)
            .map_or(&[], |&end| &self.edges[self.edge_starts[state]..end])
    }

    fn code(&self, state: usize) -> (usize, &[u32]) {
        let both = &self.codes[self.code_starts[state]..self.code_starts[state + 1]];
        (both[0] as usize, &both[1..])
    }

    fn intern(&mut self, function: usize, code: &[u32]) -> u32 {
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = self.hasher.hash_one((function, code)) as u32;
        let same = |&(state, other): &(u32, u32)| {
            hash == other && self.code(state as usize) == (function, code)
        };
        if let Some(&(state, _)) = self.table.find(spread(hash), same) {
            return state;
        }
        let state = self.states() as u32;
        self.table.insert_unique(spread(hash), (state, hash), |&(_, hash)| spread(hash));
        self.codes.push(function as u32);
        self.codes.extend_from_slice(code);
        self.code_starts.push(self.codes.len());
        state
    }
}
