//! Decides termination for each strongly connected component of a program's functions.
//!
//! Subterm graphs come first, and are all that most components need. The rest go up the
//! [`ladder`] of specialisation and linear facts.

mod bounds;
mod candidates;
mod graphs;
mod ladder;
mod measures;
mod refusal;
mod stated;

use hashbrown::HashSet;
use smallvec::SmallVec;
use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::{discard, map_in_parallel};

pub use refusal::{BadCall, Breach, Refusal};

use crate::calls::{Bound, Constants, Recursion, is_norm, subterm_graphs};
use crate::components::Components;
use crate::size_change::terminates;
use crate::specialise::Copy;
use ladder::Prover;

pub struct Analysis {
    /// The source's functions, and after them those that specialisation made.
    pub program: Program,
    /// Callees first.
    pub components: Vec<Component>,
    /// For each function of the source, the index of its component.
    component_of: Vec<usize>,
    pub bounds: Vec<Bound>,
    pub norms: HashSet<FunId>,
}

pub struct Component {
    /// Sorted.
    pub functions: SmallVec<[FunId; 2]>,
    pub outcome: Outcome,
    /// A function outside that it calls, and that is not proved.
    pub blocked_by: Option<FunId>,
    /// Its specialised form, if its own proof or the bounds on its results need one.
    pub residual: Option<Box<Residual>>,
}

/// What is known of a component's own recursion.
pub enum Outcome {
    NotRecursive,
    Subterms(Box<Recursion>),
    /// Proved on the residual.
    Facts,
    Refused(Box<Refusal>),
    /// The size-change test ran out of budget.
    Limit,
}

#[derive(Clone)]
pub struct Residual {
    /// The first stand for the component's functions themselves, in order.
    pub copies: Vec<Copy>,
    /// The components of the copies, callees first.
    pub groups: Vec<Group>,
}

#[derive(Clone)]
pub struct Group {
    pub functions: Vec<FunId>,
    /// A terminating call system, if the functions are recursive.
    pub recursion: Option<Recursion>,
}

impl Component {
    pub fn is_proved(&self) -> bool {
        self.blocked_by.is_none() && !matches!(self.outcome, Outcome::Refused(_) | Outcome::Limit)
    }
}

impl Analysis {
    /// `budget` is that of the size-change test, for each component.
    pub fn new(program: Program, budget: u64) -> Analysis {
        let callees = callees(&program, (0..program.functions.len() as u32).map(FunId).collect());
        let order = Components::new(callees.len(), |caller| {
            callees[caller].iter().map(|callee| callee.index())
        });
        let components = map_in_parallel(
            order.iter().collect(),
            1024,
            || (),
            |(), members: &[usize]| {
                let functions: SmallVec<_> =
                    members.iter().map(|&member| FunId(member as u32)).collect();
                let recursive = functions.len() > 1 || callees[members[0]].contains(&functions[0]);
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
            component_of: order.of,
            bounds: Vec::new(),
            norms: HashSet::new(),
        };
        if analysis.components.iter().any(|component| !component.is_proved()) {
            analysis.find_norms();
            let mut prover = Prover::new(&mut analysis, budget);
            (0..prover.analysis.components.len()).for_each(|index| prover.settle(index, &callees));
        }
        analysis
    }

    /// Freeing a long program takes a good part of the time that checking it does.
    pub fn discard(self) {
        let large = self.components.len() > 4096;
        discard(self, large);
    }

    fn find_norms(&mut self) {
        for component in &self.components {
            if let [id] = component.functions[..]
                && self.program[id].measure.is_empty()
                && is_norm(&self.program, id, |callee| self.norms.contains(&callee))
            {
                self.norms.insert(id);
            }
        }
    }

    /// The index of the component of a function of the source.
    pub fn component_index(&self, function: FunId) -> Option<usize> {
        self.component_of.get(function.index()).copied()
    }

    pub fn component(&self, function: FunId) -> &Component {
        &self.components[self.component_of[function.index()]]
    }

    /// The user's functions, in the order of the file.
    pub fn own_functions(&self) -> impl Iterator<Item = FunId> + use<> {
        (self.program.prelude_functions as u32..self.component_of.len() as u32).map(FunId)
    }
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

/// The outcome by subterm graphs. A refusal is provisional, and has no cycles yet.
fn by_subterms(program: &Program, functions: &[FunId], budget: u64) -> Outcome {
    // A stated measure is checked even where none is needed.
    let stated = functions.iter().any(|&id| !program[id].measure.is_empty());
    let mut recursion = subterm_graphs(program, functions, Constants::InPlace);
    let mut verdict = if stated { Some(false) } else { terminates(&recursion.system, budget) };
    if verdict == Some(false) && !stated {
        let fuller = subterm_graphs(program, functions, Constants::Everywhere);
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
        })),
        None => Outcome::Limit,
    }
}
