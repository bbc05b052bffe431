//! Which functions mention which.

use smallvec::SmallVec;
use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::map_in_parallel;

use crate::digraph::Components;

pub type Functions = SmallVec<[FunId; 2]>;

/// The mentions among some functions.
pub struct CallGraph {
    /// Sorted.
    functions: Vec<FunId>,
    callees: Vec<SmallVec<[FunId; 4]>>,
    /// Of the positions among the functions.
    pub components: Components,
}

impl CallGraph {
    pub fn new(program: &Program, functions: impl IntoIterator<Item = FunId>) -> CallGraph {
        let mut functions = Vec::from_iter(functions);
        functions.sort_unstable();
        let callees = callees(program, functions.clone());
        let components = Components::new(functions.len(), |caller| {
            callees[caller].iter().filter_map(|callee| functions.binary_search(callee).ok())
        });
        CallGraph { functions, callees, components }
    }

    /// The functions of a component in increasing order, and whether they are recursive.
    pub fn component(&self, index: usize) -> (Functions, bool) {
        let members = self.components.members(index);
        let functions: Functions = members.iter().map(|&at| self.functions[at]).collect();
        let recursive = members.len() > 1 || self.callees[members[0]].contains(&functions[0]);
        (functions, recursive)
    }

    /// Every component, callees first.
    pub fn all(&self) -> impl Iterator<Item = (Functions, bool)> {
        (0..self.components.count()).map(|index| self.component(index))
    }

    /// What the functions of a component mention, among these functions or not.
    pub fn callees_of(&self, index: usize) -> impl Iterator<Item = FunId> {
        self.components.members(index).iter().flat_map(|&at| &self.callees[at]).copied()
    }
}

/// Takes each function in turn, unless it would close a cycle among those taken.
pub fn without_cycles(program: &Program, functions: impl Iterator<Item = FunId>) -> Vec<FunId> {
    let mut taken = Vec::new();
    for id in functions {
        taken.push(id);
        if CallGraph::new(program, taken.clone()).all().any(|(_, is_cycle)| is_cycle) {
            taken.pop();
        }
    }
    taken
}

/// For each of the functions, those that it mentions, once each.
pub fn callees(program: &Program, functions: Vec<FunId>) -> Vec<SmallVec<[FunId; 4]>> {
    map_in_parallel(
        functions,
        1024,
        || (),
        |(), id| {
            let mut found = SmallVec::new();
            program[id].body.each_call(|call| found.push(call.function));
            found.sort_unstable();
            found.dedup();
            found
        },
    )
}
