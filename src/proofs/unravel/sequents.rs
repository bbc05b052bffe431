//! The sequent `Ineq(n), Hyp(n) ⊢ A(x̄)` of each node of an unfolded tree (Section 6).
//!
//! Invariant: a node holds a hypothesis only if a bud above it uses that hypothesis, or uses one
//! that assumes it. The rest are forgotten.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::budget::{Budget, TooLarge};
use super::tree::{Bud, Tree, Variable};

/// `high > low`, or `high ≥ low`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub high: Variable,
    pub low: Variable,
    pub strict: bool,
}

pub struct Sequents {
    pub tree: Tree,
    /// The paper's `hyp_b`, shared by the buds with one sprout and one progressing name. They are
    /// numbered in the order in which they are introduced.
    pub hypotheses: Vec<Bud>,
    /// `Hyp(n)`, in increasing order.
    held: Vec<Vec<usize>>,
}

impl Sequents {
    pub fn new(tree: Tree, budget: &mut Budget) -> Result<Sequents, TooLarge> {
        let buds = tree.nodes.iter().filter_map(|node| node.bud);
        let hypotheses: BTreeSet<_> = buds.map(|bud| (bud.sprout, bud.prog)).collect();
        let hypotheses =
            hypotheses.into_iter().map(|(sprout, prog)| Bud { sprout, prog }).collect();
        let mut all = Sequents { held: vec![Vec::new(); tree.nodes.len()], tree, hypotheses };
        // First, from the leaves down, the hypotheses that the buds above each node use.
        for (at, node) in all.tree.nodes.iter().enumerate().rev() {
            let above = node.children.iter().flat_map(|&child| &all.held[child]).copied();
            let own = node.bud.map(|bud| all.closing(bud));
            let used: BTreeSet<_> =
                above.chain(own).filter(|&h| all.hypotheses[h].sprout <= at).collect();
            budget.spend(used.len())?;
            all.held[at] = used.into_iter().collect();
        }
        // Then, from the root up, those that these assume.
        for at in 0..all.held.len() {
            let mut held = BTreeSet::new();
            for &used in all.held[at].iter().rev() {
                if held.insert(used) && all.hypotheses[used].sprout < at {
                    budget.spend(all.older(used).len())?;
                    held.extend(all.older(used));
                }
            }
            all.held[at] = held.into_iter().collect();
        }
        Ok(all)
    }

    /// The hypothesis that closes a bud.
    pub fn closing(&self, bud: Bud) -> usize {
        self.hypotheses.partition_point(|other| (other.sprout, other.prog) < (bud.sprout, bud.prog))
    }

    /// `Hyp(n)`: those that the node inherits, and those that it introduces, old to young.
    pub fn hyp(&self, node: usize) -> (&[usize], &[usize]) {
        let held = &self.held[node];
        held.split_at(held.partition_point(|&h| self.hypotheses[h].sprout < node))
    }

    /// `OldHyp`: the hypotheses that this one assumes.
    pub fn older(&self, hypothesis: usize) -> &[usize] {
        let held = &self.held[self.hypotheses[hypothesis].sprout];
        &held[..held.partition_point(|&other| other < hypothesis)]
    }

    /// The one free variable of a hypothesis.
    pub fn progressing(&self, hypothesis: usize) -> Variable {
        let Bud { sprout, prog } = self.hypotheses[hypothesis];
        self.tree.nodes[sprout].names[prog].variable
    }

    /// The trace objects of a node.
    pub fn objects(&self, node: usize) -> impl Iterator<Item = Variable> + use<> {
        (0..self.tree.nodes[node].stacks.len()).map(move |object| Variable { node, object })
    }

    /// The variable of the name that uniformly covered a bud's progressing name.
    pub fn covering(&self, node: usize) -> Option<(usize, Variable)> {
        let node = &self.tree.nodes[node];
        node.resets.iter().copied().find(|&(name, _)| node.bud.is_some_and(|bud| bud.prog == name))
    }

    /// `Ineq(n)`, read off the stacks, and without what reflexivity and transitivity give.
    pub fn ineq(&self, at: usize) -> Vec<Fact> {
        let node = &self.tree.nodes[at];
        let covering = self.covering(at);
        let mut facts = IndexSet::new();
        for (stack, object) in node.stacks.iter().zip(self.objects(at)) {
            let cover =
                covering.filter(|(prog, _)| stack.last() == Some(prog)).map(|(_, cover)| cover);
            let chain: Vec<Variable> =
                stack.iter().map(|&name| node.names[name].variable).chain(cover).collect();
            facts.extend(chain.windows(2).map(|pair| Fact {
                high: pair[0],
                low: pair[1],
                strict: true,
            }));
            let top = chain.last().filter(|&&top| top != object);
            facts.extend(top.map(|&high| Fact { high, low: object, strict: false }));
        }
        facts.into_iter().collect()
    }

    /// The variables that a hypothesis quantifies over, the progressing one first.
    pub fn quantified(&self, hypothesis: usize) -> IndexSet<Variable> {
        let sprout = self.hypotheses[hypothesis].sprout;
        let named = self.tree.nodes[sprout].names.iter().map(|name| name.variable);
        let ancestors = named.filter(|variable| variable.node != sprout);
        [self.progressing(hypothesis)]
            .into_iter()
            .chain(ancestors)
            .chain(self.objects(sprout))
            .collect()
    }

    /// The paper's `σ`: what the bud at `at` puts for each variable of its hypothesis.
    pub fn sigma(&self, at: usize, bud: Bud) -> Vec<Variable> {
        let sprout = &self.tree.nodes[bud.sprout];
        let names = &self.tree.nodes[at].names;
        let image = |variable: Variable| {
            let name = sprout.names.iter().position(|name| name.variable == variable);
            match (name.filter(|_| variable.node != bud.sprout), self.covering(at)) {
                (None, _) => Variable { node: at, ..variable },
                (Some(name), Some((prog, cover))) if name == prog => cover,
                (Some(name), _) => names[name].variable,
            }
        };
        self.quantified(self.closing(bud)).into_iter().map(image).collect()
    }
}
