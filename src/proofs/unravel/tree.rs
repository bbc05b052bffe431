//! A finite tree of a derivation, with the paper's annotations at each node (Section 5.1).
//!
//! The stacks come from [`crate::annotation`], where a name is its rank by age. This module adds
//! what only a tree has: each name's letter, and the variable that carries it. Invariant: nodes are
//! numbered in pre-order, so a parent comes before its children.

use super::budget::{Budget, TooLarge};
use crate::annotation::{self, StateGraph};
use crate::proofs::cyclic::CyclicProof;

/// The paper's `x_{i,j}`: trace object `j` of the node `n_i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub node: usize,
    pub object: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Name {
    /// 0 is `a`.
    pub letter: usize,
    pub variable: Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bud {
    pub sprout: usize,
    /// The progressing name.
    pub prog: usize,
}

pub struct TreeNode {
    /// The node of the derivation that this is a copy of.
    pub origin: usize,
    pub state: usize,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    pub depth: usize,
    /// Oldest first.
    pub names: Vec<Name>,
    pub stacks: Vec<Vec<usize>>,
    /// For each stack, the letters that a reset took off it.
    pub struck: Vec<Vec<usize>>,
    /// The names that were reset, oldest first, each with the variable of its uniform cover.
    pub resets: Vec<(usize, Variable)>,
    /// The names below this rank are the parent's.
    pub kept: usize,
    pub bud: Option<Bud>,
}

pub struct Tree {
    pub nodes: Vec<TreeNode>,
}

/// Decides where the branches end.
pub trait Closing {
    /// The bud that the newest node is, if it is one. It is reached by this edge of its parent.
    fn close(&mut self, nodes: &[TreeNode], edge: &annotation::Edge) -> Option<Bud>;
}

fn root(arity: usize) -> TreeNode {
    let name = |object| Name { letter: object, variable: Variable { node: 0, object } };
    TreeNode {
        origin: 0,
        state: 0,
        parent: None,
        children: Vec::new(),
        depth: 0,
        names: (0..arity).map(name).collect(),
        stacks: (0..arity).map(|name| vec![name]).collect(),
        struck: vec![Vec::new(); arity],
        resets: Vec::new(),
        kept: 0,
        bud: None,
    }
}

/// The node numbered `at`, which `step` leads to from `parent`.
fn child(
    nodes: &[TreeNode],
    parent: usize,
    state: usize,
    step: &annotation::Transition,
) -> TreeNode {
    let below = &nodes[parent];
    let at = nodes.len();
    let old = below.names.len();
    let fresh = (0..step.before.len())
        .map(|object| Name { letter: 0, variable: Variable { node: at, object } });
    let mut all: Vec<Name> = below.names.iter().copied().chain(fresh).collect();
    // As in the paper's Figure 1, a fresh name takes a letter only if it is put on a stack, and
    // those that outlive the resets go first.
    let mut taken: Vec<usize> = below.names.iter().map(|name| name.letter).collect();
    taken.sort_unstable();
    let free = (0..).filter(|letter| taken.binary_search(letter).is_err());
    let survives = |name: &usize| step.survivors.binary_search(name).is_ok();
    let tops =
        || step.before.iter().filter_map(|stack| stack.last().copied().filter(|&top| top >= old));
    let lettered = tops().filter(survives).chain(tops().filter(|top| !survives(top)));
    for (name, letter) in lettered.zip(free) {
        all[name].letter = letter;
    }

    let struck = |stack: &Vec<usize>| {
        stack.iter().filter(|name| !survives(name)).map(|&name| all[name].letter).collect()
    };
    let resets = step.covers.iter().filter_map(|(name, cover)| {
        Some((step.survivors.binary_search(name).ok()?, all[*cover].variable))
    });
    TreeNode {
        origin: step.target.function,
        state,
        parent: Some(parent),
        children: Vec::new(),
        depth: below.depth + 1,
        names: step.survivors.iter().map(|&name| all[name]).collect(),
        stacks: step.target.stacks(),
        struck: step.before.iter().map(struck).collect(),
        resets: resets.collect(),
        kept: step.kept,
        bud: None,
    }
}

impl Tree {
    /// Unfolds the derivation from its root, which is state 0, until `closing` ends every branch.
    pub fn grow(
        proof: &CyclicProof,
        states: &StateGraph,
        closing: &mut impl Closing,
        budget: &mut Budget,
    ) -> Result<Tree, TooLarge> {
        let calls = proof.call_system();
        let mut nodes = vec![root(calls.arity(0))];
        let mut path = vec![(0, states.edges(0).iter())];
        while let Some((parent, edges)) = path.last_mut() {
            let parent = *parent;
            let at = nodes.len();
            let Some(edge) = edges.next() else {
                path.pop();
                continue;
            };
            if at >= budget.max_nodes {
                return Err(TooLarge::Nodes);
            }
            let step =
                annotation::step(&states.state(nodes[parent].state), &calls.calls()[edge.call()]);
            budget.spend(
                nodes[parent].names.len() + step.before.iter().map(Vec::len).sum::<usize>(),
            )?;
            nodes.push(child(&nodes, parent, edge.target(), &step));
            nodes[parent].children.push(at);
            nodes[at].bud = closing.close(&nodes, edge);
            if nodes[at].bud.is_none() {
                path.push((at, states.edges(edge.target()).iter()));
            }
        }
        Ok(Tree { nodes })
    }
}
