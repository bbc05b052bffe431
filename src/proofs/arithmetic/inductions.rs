//! The proof by induction in the terms of arithmetic, for a reader and for Rocq.
//!
//! In `C_ind` every name on a stack is a variable, with order facts about it. Over the numbers most
//! can go. A name that bounds one term may as well be that term, and one that is just above another
//! name may as well be its successor, since a hypothesis that holds below a number holds below any
//! smaller one. Only a name that bounds several things stays a variable: it is their maximum.
//!
//! ```text
//! a ≥ x, H1(a) ⊢ φ(x)               becomes   H1(x) ⊢ φ(x)
//! a ≥ x, a ≥ y, H1(a) ⊢ φ(x, y)     stays     x ≤ a, y ≤ a, H1(a) ⊢ φ(x, y)
//! ```
//!
//! That is settled at each copy of a sprout, and at the root. Such a node is a *head*: it is proved
//! for all values of its variables, and the nodes above it, up to the next heads, follow its terms.

use hashbrown::{HashMap, HashSet};

use super::logic::{Expressions, Id};
use super::steps::Premise;
use super::theory::Meaning;
use crate::annotation::letter;
use crate::proofs::ha::Expr;
use crate::proofs::unravel::{Sequents, Variable};

pub struct Inductions<'a, 's> {
    pub meaning: &'a Meaning<'s>,
    pub sequents: &'a Sequents,
    needed: Vec<HashSet<Variable>>,
    /// For each node, the nearest head that is not above it.
    head_of: Vec<usize>,
    heads: HashMap<usize, Head>,
    /// The names of the theorem's variables.
    taken: HashSet<String>,
}

#[derive(Default)]
pub struct Head {
    /// The sequent's variables, and then the names that stay variables.
    pub variables: Vec<Id>,
    /// Those names, by their ranks.
    staying: Vec<usize>,
    /// What each name that is needed stands for.
    values: HashMap<Variable, Id>,
    /// Each with the name that it is about.
    guards: Vec<(Variable, Id)>,
}

/// How a premise is an instance of a head, or at a bud, of the hypothesis that was made at one.
pub struct Arrival {
    pub head: usize,
    /// Each variable of the head, with what stands for it.
    pub values: Vec<(Id, Id)>,
}

impl<'a, 's> Inductions<'a, 's> {
    pub fn new(exprs: &mut Expressions, meaning: &'a Meaning<'s>, sequents: &'a Sequents) -> Self {
        let variables = meaning.judgments.iter().flat_map(|judgment| &judgment.variables);
        let mut all = Inductions {
            meaning,
            sequents,
            needed: sequents.needed(),
            head_of: Vec::new(),
            heads: HashMap::new(),
            taken: variables.map(|&variable| exprs.name(variable).to_owned()).collect(),
        };
        for (at, node) in sequents.tree.nodes.iter().enumerate() {
            let is_sprout = meaning.traces[node.origin].scope.sprout == Some(node.origin);
            match node.parent {
                Some(parent) if !is_sprout || node.bud.is_some() => {
                    all.head_of.push(all.head_of[parent])
                }
                _ => {
                    all.head_of.push(at);
                    let head = all.settle(exprs, at);
                    all.heads.insert(at, head);
                }
            }
        }
        all
    }

    /// `wanted`, with primes until it is the name of no variable of the theorem and of no symbol.
    pub fn unused(&self, exprs: &Expressions, mut wanted: String) -> String {
        while self.taken.contains(&wanted) || exprs.symbol_named(&wanted).is_some() {
            wanted.push('\'');
        }
        wanted
    }

    fn settle(&self, exprs: &mut Expressions, at: usize) -> Head {
        let node = &self.sequents.tree.nodes[at];
        // For each name, the terms that are at most it, and the younger names that are less.
        let mut terms = vec![Vec::new(); node.names.len()];
        let mut younger = vec![Vec::new(); node.names.len()];
        for (stack, &term) in node.stacks.iter().zip(&self.meaning.traces[node.origin].terms) {
            terms[stack[stack.len() - 1]].push(term);
            for &[old, young] in stack.array_windows() {
                if !younger[old].contains(&young) {
                    younger[old].push(young);
                }
            }
        }
        let mut head = Head::default();
        let mut letters = Vec::new();
        for (rank, name) in node.names.iter().enumerate().rev() {
            if !self.needed[at].contains(&name.variable) {
                continue;
            }
            let mut lows = terms[rank].clone();
            for &young in &younger[rank] {
                lows.push(exprs.make(Expr::Suc(head.values[&node.names[young].variable])));
            }
            let value = if let [only] = lows[..] {
                only
            } else {
                let bound = exprs.variable(&self.unused(exprs, letter(name.letter)));
                let guards =
                    lows.iter().map(|&low| (name.variable, exprs.ordered(low, bound, false)));
                head.guards.splice(..0, guards);
                head.staying.insert(0, rank);
                letters.insert(0, bound);
                bound
            };
            head.values.insert(name.variable, value);
        }
        head.variables = [&self.meaning.steps[node.origin].claim.variables[..], &letters].concat();
        head
    }

    pub fn head(&self, node: usize) -> Option<&Head> {
        self.heads.get(&node)
    }

    /// The node below, and the premise of its step that this one is.
    pub fn premise(&self, node: usize) -> Option<(usize, &'a Premise)> {
        let nodes = &self.sequents.tree.nodes;
        let parent = nodes[node].parent?;
        let position = nodes[parent].children.partition_point(|&child| child < node);
        Some((parent, &self.meaning.steps[nodes[parent].origin].premises[position]))
    }

    /// A term or a formula of the node's head, as it is written at the node, which is no bud.
    fn now(&self, exprs: &mut Expressions, node: usize, id: Id) -> Id {
        self.meaning.traces[self.sequents.tree.nodes[node].origin].scope.now(exprs, id)
    }

    /// What is known of the names that stay variables.
    pub fn guards(&self, exprs: &mut Expressions, node: usize) -> Vec<Id> {
        let guards = self.heads[&self.head_of[node]].guards.iter();
        let guards = guards.filter(|(name, _)| self.needed[node].contains(name));
        guards.map(|&(_, guard)| self.now(exprs, node, guard)).collect()
    }

    /// The term below which a hypothesis holds at a node, which is no bud.
    pub fn bound(&self, exprs: &mut Expressions, node: usize, hypothesis: usize) -> Id {
        self.value(exprs, node, self.sequents.progressing(hypothesis))
    }

    fn value(&self, exprs: &mut Expressions, node: usize, name: Variable) -> Id {
        self.now(exprs, node, self.heads[&self.head_of[node]].values[&name])
    }

    /// `node` is a bud, or a head that is not the root.
    pub fn arrival(&self, exprs: &mut Expressions, node: usize) -> Arrival {
        let (parent, premise) = self.premise(node).expect("only the root has no premise");
        let own = &self.sequents.tree.nodes[node];
        let at = own.bud.map_or(node, |bud| bud.sprout);
        let head = &self.heads[&at];
        let images: Vec<(Id, Id)> =
            head.variables.iter().copied().zip(premise.images.clone()).collect();
        let mut values = images.clone();
        for (&rank, &variable) in head.staying.iter().zip(&head.variables[images.len()..]) {
            let name = match self.sequents.covering(node) {
                Some((progressing, cover)) if progressing == rank => cover,
                _ => own.names[rank].variable,
            };
            let value = if name.node == node {
                exprs.substitute(self.meaning.traces[own.origin].terms[name.object], &images)
            } else {
                let value = self.value(exprs, parent, name);
                exprs.substitute(value, premise.split.as_slice())
            };
            values.push((variable, value));
        }
        Arrival { head: at, values }
    }
}
