//! What a plan is made of.

use super::ids::{BoundIx, NodeId};

/// Nested inductions over the nodes.
#[derive(Clone, Debug)]
pub struct Plan {
    pub nodes: Vec<Node>,
    /// Every node once. A step that uses no hypothesis goes to an earlier node.
    pub items: Vec<Item>,
    /// For each function, the node that a call from outside goes to, and the value of each of
    /// that node's bounds.
    pub entries: Vec<(NodeId, Vec<BoundValue>)>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Node(NodeId),
    /// Induction on a bound that all the nodes inside share.
    Induction(Vec<Item>),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub function: usize,
    /// How many inductions the node sits in. Their bounds are its first, outermost first.
    pub depth: usize,
    /// How many bounds it has in all.
    pub bounds: usize,
    pub requires: Vec<Requirement>,
    /// For a state of the annotations, each parameter's stack of names, as bounds. A parameter
    /// that cannot matter has an empty stack. Other nodes have no stacks.
    pub stacks: Vec<Vec<BoundIx>>,
    /// One for each call that the function makes, in the order of the system's calls.
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Requirement {
    /// The sum of these parameters, often just one, is at most the bound.
    Covers { bound: BoundIx, sum: Vec<usize> },
    /// `scale * parameter + tag` is at most the bound. The tag is less than the scale.
    Tagged { bound: BoundIx, position: usize, scale: usize, tag: usize },
    /// The sum of `base ^ parameter` over these parameters is at most the bound.
    Powers { bound: BoundIx, sum: Vec<usize>, base: usize },
    /// The bound `low` is strictly below the bound `high`.
    Above { high: BoundIx, low: BoundIx },
}

/// One call, made from one node.
#[derive(Clone, Debug)]
pub struct Step {
    pub call: usize,
    pub target: NodeId,
    /// The bound of the induction whose hypothesis the call uses. The bounds
    /// before it stay as they are, and its own gets strictly smaller. With no hypothesis, the
    /// bounds of all the inductions around both nodes stay as they are.
    pub hypothesis: Option<BoundIx>,
    /// The value of each of the target's bounds.
    pub bounds: Vec<BoundValue>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum BoundValue {
    /// A bound of the caller.
    Bound(BoundIx),
    /// One less than a bound of the caller, which is how a maximum goes down.
    Below(BoundIx),
    /// The sum of these arguments of the call, often just one.
    Sum(Vec<usize>),
    /// `scale * (1 + the sum of these arguments)`, which is above each of them with its tag.
    Scaled { sum: Vec<usize>, scale: usize },
    /// The sum of `base ^ argument` over these arguments.
    Powers { sum: Vec<usize>, base: usize },
}

impl Requirement {
    /// The bound and the parameters that it is above, if the requirement is about parameters.
    pub fn covered(&self) -> Option<(BoundIx, &[usize])> {
        match self {
            Requirement::Covers { bound, sum } | Requirement::Powers { bound, sum, .. } => {
                Some((*bound, sum))
            }
            Requirement::Tagged { bound, position, .. } => {
                Some((*bound, std::slice::from_ref(position)))
            }
            Requirement::Above { .. } => None,
        }
    }
}

impl BoundValue {
    /// The arguments that it is made from.
    pub fn arguments(&self) -> &[usize] {
        match self {
            BoundValue::Bound(_) | BoundValue::Below(_) => &[],
            BoundValue::Sum(sum)
            | BoundValue::Scaled { sum, .. }
            | BoundValue::Powers { sum, .. } => sum,
        }
    }
}

/// Which constructions a plan may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The plainest that works: one parameter, then the annotations, then a sum, a maximum
    /// or a multiset.
    #[default]
    Auto,
    /// The paper's annotations alone.
    Paper,
}

/// Why there is no plan. Both name the functions that are to blame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoPlan {
    /// The calls between these functions are not size-change terminating.
    Fails { functions: Vec<usize> },
    /// The plan would be larger than the budget allows.
    OutOfBudget { functions: Vec<usize> },
}

/// The nodes among some items, however deep, in order.
pub fn nodes_in(items: &[Item]) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    let mut todo = Vec::from_iter(items.iter().rev());
    while let Some(item) = todo.pop() {
        match item {
            Item::Node(node) => nodes.push(*node),
            Item::Induction(inside) => todo.extend(inside.iter().rev()),
        }
    }
    nodes
}

impl Plan {
    /// For each node, whether a call from outside leads to it, if those go to just these functions.
    pub fn reached_from(&self, functions: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        let mut pending: Vec<NodeId> = functions.map(|it| self.entries[it].0).collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                pending.extend(self.nodes[node].steps.iter().map(|step| step.target));
            }
        }
        reached
    }

    /// Whether some bound covers a sum or a multiple of sizes, and not just one size.
    pub fn combines_sizes(&self) -> bool {
        self.nodes.iter().flat_map(|node| &node.requires).any(|requirement| match requirement {
            Requirement::Covers { sum, .. } => sum.len() > 1,
            Requirement::Tagged { .. } | Requirement::Powers { .. } => true,
            Requirement::Above { .. } => false,
        })
    }
}
