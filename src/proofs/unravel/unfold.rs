//! The two cyclic representations of Section 5: the reset proof, and one that respects the
//! induction order.
//!
//! The paper gets the second by unfolding the first bud by bud, which is too large to run. Here the
//! nested inductions on the graph of states say where the sprouts go.
//!
//! A branch may end where its stacks of names are as they were at an earlier node, and a name that has
//! lived since then is reset. For `add (Suc x) y = add y x` that takes two rounds:
//!
//! ```text
//! 1. Add(a, b)
//! 2. Add(b, a[c])     the old first argument got smaller, so `a` is reset
//! 3. Add(a, b[c])     `b` is reset, and the stacks are those of node 1: a bud, with progress on `b`
//! ```

use super::budget::{Budget, TooLarge};
use super::tree::{Bud, Closing, Tree, TreeNode};
use crate::annotation::{Edge, Nesting, StateGraph};
use crate::proofs::cyclic::CyclicProof;

/// The states that a derivation reaches, and the inductions that cut their cycles.
pub struct Annotated<'p> {
    proof: &'p CyclicProof,
    states: StateGraph<'p>,
    nesting: Nesting,
}

impl<'p> Annotated<'p> {
    /// Gives nothing if the derivation is not a proof.
    pub fn new(proof: &'p CyclicProof, budget: &Budget) -> Result<Option<Self>, TooLarge> {
        // Each state will be a node of the tree and take rows of the proof. So there is no point in
        // finding more states than the budget has nodes, or than it has rows for.
        let calls = proof.call_system();
        let work = proof.system.rules.iter().map(|rule| {
            let width = |judgment: u32| proof.system.judgments[judgment as usize].objects.len();
            let premises = rule.premises.iter();
            premises
                .map(|p| 1 + (width(rule.conclusion) + width(p.judgment) + p.graph.len()) / 16)
                .sum()
        });
        let affordable = budget.rows_left / work.max().unwrap_or(0usize).max(1) * 4;
        let mut states = StateGraph::new(calls);
        match states.explore(0, budget.max_nodes.min(affordable)) {
            Some(_) => {
                Ok(Nesting::new(&states).map(|nesting| Annotated { proof, states, nesting }))
            }
            None if affordable < budget.max_nodes => Err(TooLarge::Rows),
            None => Err(TooLarge::Nodes),
        }
    }

    /// The theorem on the existence of a reset proof: each branch ends as soon as it may.
    pub fn reset_proof(&self, budget: &mut Budget) -> Result<Tree, TooLarge> {
        Tree::grow(self.proof, &self.states, &mut FirstRepeat, budget)
    }

    /// A reset proof that respects the induction order: the first one if it already does and is
    /// the smaller, and else the one that the nested inductions give.
    pub fn unfolded(&self, budget: &mut Budget) -> Result<Tree, TooLarge> {
        let mut sprouts =
            Sprouts { nesting: &self.nesting, offers: Vec::new(), newest: Vec::new() };
        sprouts.offer(0, None, 0);
        let mut spare = *budget;
        let guided = Tree::grow(self.proof, &self.states, &mut sprouts, budget);
        spare.max_nodes = guided.as_ref().map_or(spare.max_nodes, |tree| tree.nodes.len() - 1);
        match self.reset_proof(&mut spare) {
            Ok(reset) if respects_order(&reset) => {
                budget.rows_left = spare.rows_left;
                Ok(reset)
            }
            _ => guided,
        }
    }
}

/// The lemma after Sprenger and Dam: no sprout between a bud and its own sprout is older than it.
fn respects_order(tree: &Tree) -> bool {
    let buds = || tree.nodes.iter().filter_map(|node| Some((node, node.bud?)));
    let mut oldest = vec![usize::MAX; tree.nodes.len()];
    for (_, bud) in buds() {
        oldest[bud.sprout] = oldest[bud.sprout].min(bud.prog);
    }
    buds().all(|(node, bud)| {
        let down = std::iter::successors(node.parent, |&at| tree.nodes[at].parent);
        down.take_while(|&at| at != bud.sprout).all(|at| bud.prog <= oldest[at])
    })
}

/// Closes a node on the nearest one below it with the same names in the same stacks, provided that
/// a name which it resets has lived all the way.
struct FirstRepeat;

impl Closing for FirstRepeat {
    fn close(&mut self, nodes: &[TreeNode], _: &Edge) -> Option<Bud> {
        let bud = nodes.last()?;
        let prog = bud.resets.first()?.0;
        let letters = |at: usize| nodes[at].names.iter().map(|name| name.letter);
        let down = |&at: &usize| nodes[at].parent.filter(|_| prog < nodes[at].kept);
        std::iter::successors(Some(nodes.len() - 1), down)
            .skip(1)
            .find(|&at| nodes[at].state == bud.state && letters(at).eq(letters(nodes.len() - 1)))
            .map(|sprout| Bud { sprout, prog })
    }
}

/// A node that is willing to be the sprout for its state in one induction.
#[derive(Clone, Copy)]
struct Offer {
    state: usize,
    /// How many inductions lie around this one.
    level: usize,
    bud: Bud,
    /// The offer before it on the branch, whose level is no greater.
    previous: Option<usize>,
}

struct Sprouts<'n> {
    nesting: &'n Nesting,
    offers: Vec<Offer>,
    /// For each node, the last offer that stands there.
    newest: Vec<Option<usize>>,
}

impl Sprouts<'_> {
    /// Adds a node, which offers itself in each of its state's inductions from level `from` in.
    fn offer(&mut self, state: usize, mut previous: Option<usize>, from: usize) {
        let sprout = self.newest.len();
        for (level, (_, prog)) in self.nesting.around(state).into_iter().enumerate().skip(from) {
            self.offers.push(Offer { state, level, bud: Bud { sprout, prog }, previous });
            previous = Some(self.offers.len() - 1);
        }
        self.newest.push(previous);
    }
}

impl Closing for Sprouts<'_> {
    fn close(&mut self, nodes: &[TreeNode], edge: &Edge) -> Option<Bud> {
        let parent = nodes.last()?.parent?;
        let source = nodes[parent].state;
        let target = edge.target();
        let cut = self.nesting.hypothesis(source, edge);
        let around = self.nesting.around(source).into_iter().zip(self.nesting.around(target));
        let shared = around.take_while(|(a, b)| a == b).count();
        // Only the sprouts of the outermost `levels` inductions can still be linked to. A call that uses
        // a hypothesis starts the inductions inside that one afresh, and any other call loses those
        // that its target is not in.
        let levels = cut.map_or(shared, |level| level + 1);
        let offers = &self.offers;
        let mut standing = std::iter::successors(self.newest[parent], |&at| offers[at].previous)
            .skip_while(|&at| offers[at].level >= levels);
        let own =
            standing.clone().map(|at| offers[at]).take_while(|offer| Some(offer.level) == cut);
        let bud = own.filter(|offer| offer.state == target).map(|offer| offer.bud).next();
        let newest = standing.next();
        match bud {
            Some(_) => self.newest.push(None),
            None => self.offer(target, newest, cut.unwrap_or(shared)),
        }
        bud
    }
}
