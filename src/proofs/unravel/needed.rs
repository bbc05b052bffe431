//! The names that the inductions of an unfolded tree need.
//!
//! `Ineq` has a fact for every name on a stack, but an object that only rides along has names that
//! no hypothesis ever speaks of. Their facts are idle, and the proof stands without them.

use hashbrown::HashSet;

use super::sequents::Sequents;
use super::tree::Variable;

impl Sequents {
    /// For each node, the variables of the names that it needs.
    pub fn needed(&self) -> Vec<HashSet<Variable>> {
        let nodes = &self.tree.nodes;
        let mut needed = Vec::new();
        for at in 0..nodes.len() {
            let (inherited, own) = self.hyp(at);
            needed.push(HashSet::from_iter(
                inherited.iter().chain(own).map(|&h| self.progressing(h)),
            ));
        }
        let mut before = 0;
        loop {
            for (at, node) in nodes.iter().enumerate().rev() {
                let variable = |rank: usize| node.names[rank].variable;
                let mut own = std::mem::take(&mut needed[at]);
                // A bud must supply the facts that its hypothesis assumes.
                if let Some(bud) = node.bud {
                    let there = nodes[bud.sprout].names.iter().enumerate();
                    let there =
                        there.filter(|(_, name)| needed[bud.sprout].contains(&name.variable));
                    own.extend(there.map(|(rank, _)| variable(rank)));
                }
                // A name bounds an object only through the names above it on the stack.
                for stack in &node.stacks {
                    let lowest = stack.iter().position(|&rank| own.contains(&variable(rank)));
                    own.extend(
                        stack[lowest.unwrap_or(stack.len())..].iter().map(|&rank| variable(rank)),
                    );
                }
                if let Some(parent) = node.parent {
                    needed[parent].extend(own.iter().filter(|variable| variable.node != at));
                }
                needed[at] = own;
            }
            let now = needed.iter().map(HashSet::len).sum();
            if std::mem::replace(&mut before, now) == now {
                return needed;
            }
        }
    }
}
