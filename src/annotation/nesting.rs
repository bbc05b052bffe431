//! Nested inductions that cut every cycle of states.
//!
//! In each strongly connected component, take the oldest name that no edge drops and some edge
//! resets. The edges that reset it use the hypothesis; the rest is treated in the same way, inside.
//! If there is no such name, the system does not terminate.

use super::explore::{Edge, StateGraph};
use crate::components::Components;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Nest {
    State(usize),
    /// Induction on the bound of a name that all the states inside share.
    Induction {
        name: usize,
        inner: Vec<Nest>,
    },
}

#[derive(Clone, Debug)]
pub struct Nesting {
    /// Every state once. An edge that uses no hypothesis goes to an earlier state.
    pub nests: Vec<Nest>,
    /// For each state, the innermost induction around it.
    innermost: Vec<Option<u32>>,
    /// For each induction, its name and the induction around it.
    inductions: Vec<(usize, Option<u32>)>,
}

/// The strongly connected states whose cycles no name cuts, and the edges that are left in them.
struct Knot;

impl Nesting {
    /// The inductions, or nothing if the system does not terminate.
    pub fn new(graph: &StateGraph) -> Option<Nesting> {
        let innermost = vec![None; graph.states()];
        let mut nesting = Nesting { nests: Vec::new(), innermost, inductions: Vec::new() };
        let states: Vec<usize> = (0..graph.states()).collect();
        nesting.nests = nesting.nest(graph, &states, None, &mut states.clone()).ok()?;
        Some(nesting)
    }

    /// The inductions around a state, outermost first: a number that tells each from all others,
    /// and its name.
    pub fn around(&self, state: usize) -> Vec<(usize, usize)> {
        let mut chain: Vec<_> = self.outwards(state).collect();
        chain.reverse();
        chain
    }

    /// The induction whose hypothesis an edge of `source` uses, counted from the outermost.
    pub fn hypothesis(&self, source: usize, edge: &Edge) -> Option<usize> {
        let shared = self.around(source).into_iter().zip(self.around(edge.target()));
        shared.take_while(|(a, b)| a == b).position(|((_, name), _)| edge.reset() == Some(name))
    }

    fn outwards(&self, state: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        std::iter::successors(self.innermost[state], |&at| self.inductions[at as usize].1)
            .map(|at| (at as usize, self.inductions[at as usize].0))
    }

    /// Orders `states`, which are all that `outer` holds. `local` is scratch space.
    fn nest(
        &mut self,
        graph: &StateGraph,
        states: &[usize],
        outer: Option<u32>,
        local: &mut [usize],
    ) -> Result<Vec<Nest>, Knot> {
        for (index, &state) in states.iter().enumerate() {
            (local[state], self.innermost[state]) = (index, outer);
        }
        // Names get younger on the way in, so the inductions around cut these resets, and no others.
        let cut = outer.map(|outer| self.inductions[outer as usize].0);
        let left = |index: usize| {
            graph.edges(states[index]).iter().filter(|edge| {
                self.innermost[edge.target()] == outer
                    && (edge.reset() > cut || edge.reset().is_none())
            })
        };
        let found = Components::new(states.len(), |at| left(at).map(|edge| local[edge.target()]));
        let mut names = Vec::with_capacity(found.count());
        for (component, members) in found.iter().enumerate() {
            let edges = members.iter().flat_map(|&member| left(member));
            let inside = edges.filter(|edge| found.of[local[edge.target()]] == component);
            let (stable, oldest) =
                inside.fold((usize::MAX, usize::MAX), |(stable, oldest), edge| {
                    (stable.min(edge.kept()), oldest.min(edge.reset().unwrap_or(usize::MAX)))
                });
            if stable != usize::MAX && oldest >= stable {
                return Err(Knot);
            }
            names.push((oldest < stable).then_some(oldest));
        }
        let nests = found.iter().zip(names).map(|(members, name)| {
            let Some(name) = name else { return Ok(Nest::State(states[members[0]])) };
            let induction = Some(self.inductions.len() as u32);
            self.inductions.push((name, outer));
            let members: Vec<usize> = members.iter().map(|&member| states[member]).collect();
            let inside = || self.nest(graph, &members, induction, local);
            Ok(Nest::Induction { name, inner: stacker::maybe_grow(64 << 10, 1 << 20, inside)? })
        });
        nests.collect()
    }
}
