//! Nested inductions that cut every cycle of states.
//!
//! In each strongly connected component, take the oldest name that no edge drops and some edge
//! resets. The edges that reset it use the hypothesis; the rest is treated in the same way, inside.
//! If there is no such name, the system does not terminate.
//!
//! Ackermann's function has the names `a` for `m` and `b` for `n`. No call drops `a`, and those that lower `m`
//! reset it, so the outer induction is on `a`. The one call that is left keeps and resets `b`.

use indexmap::IndexMap;
use unravel_lang::stack::one_level_down;

use super::explore::{Edge, StateGraph};
use crate::digraph::Components;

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

/// Shows that a system does not terminate.
#[derive(Clone, Debug)]
pub struct Knot {
    /// The calls along a cycle of states on which no name is both kept and reset.
    pub cycle: Vec<usize>,
}

impl Knot {
    /// A shortest cycle through an edge that keeps only `stable` names. `edges` gives the edges
    /// inside one component, each with its target.
    fn new<'e, I>(members: &[usize], stable: usize, edges: impl Fn(usize) -> I) -> Knot
    where
        I: Iterator<Item = (usize, &'e Edge)>,
    {
        let leaving = |source| edges(source).map(move |(target, edge)| (source, target, edge));
        let mut all = members.iter().flat_map(|&member| leaving(member));
        let (source, target, first) =
            all.find(|(.., edge)| edge.kept() == stable).expect("an edge keeps the fewest names");
        // The map is also the queue of a breadth-first search.
        let mut reached = IndexMap::from([(target, (source, first.call()))]);
        let mut next = 0;
        while !reached.contains_key(&source) {
            let (&from, _) = reached.get_index(next).expect("the component is strongly connected");
            for (to, edge) in edges(from) {
                reached.entry(to).or_insert((from, edge.call()));
            }
            next += 1;
        }
        let back = |&at: &usize| (at != target).then(|| reached[&at].0);
        let mut cycle: Vec<_> =
            std::iter::successors(Some(source), back).map(|at| reached[&at].1).collect();
        cycle.reverse();
        Knot { cycle }
    }
}

impl Nesting {
    /// The inductions, or nothing if the system does not terminate.
    pub fn new(graph: &StateGraph) -> Option<Nesting> {
        Nesting::or_knot(graph).ok()
    }

    /// The inductions, or why there are none. A knot counts even if the graph is not complete.
    pub fn or_knot(graph: &StateGraph) -> Result<Nesting, Knot> {
        let innermost = vec![None; graph.states()];
        let mut nesting = Nesting { nests: Vec::new(), innermost, inductions: Vec::new() };
        let states: Vec<usize> = (0..graph.states()).collect();
        nesting.nests = nesting.nest(graph, &states, None, &mut states.clone())?;
        Ok(nesting)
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
            let inside = |member| {
                let edges = left(member).map(|edge| (local[edge.target()], edge));
                edges.filter(|&(target, _)| found.of[target] == component)
            };
            let mut stable = usize::MAX;
            let mut oldest = usize::MAX;
            for (_, edge) in members.iter().flat_map(|&member| inside(member)) {
                stable = stable.min(edge.kept());
                oldest = oldest.min(edge.reset().unwrap_or(usize::MAX));
            }
            if stable != usize::MAX && oldest >= stable {
                return Err(Knot::new(members, stable, inside));
            }
            names.push((oldest < stable).then_some(oldest));
        }
        let nests = found.iter().zip(names).map(|(members, name)| {
            let Some(name) = name else { return Ok(Nest::State(states[members[0]])) };
            let induction = Some(self.inductions.len() as u32);
            self.inductions.push((name, outer));
            let members: Vec<usize> = members.iter().map(|&member| states[member]).collect();
            let inside = || self.nest(graph, &members, induction, local);
            Ok(Nest::Induction { name, inner: one_level_down(inside)? })
        });
        nests.collect()
    }
}
