//! Makes a plan smaller, once the names that do not matter are gone from its states.
//!
//! Nodes of one function, in the same inductions and with the same requirements, can stand for
//! each other. The earliest is kept, so a step that uses no hypothesis still goes to an earlier
//! node. Whatever no entry then reaches is dropped.

use hashbrown::HashMap;
use unravel_lang::stack::one_level_down;

use super::ids::NodeId;
use super::shape::{Item, Node, Plan};

pub fn merge(plan: &mut Plan) {
    let mut earliest = vec![NodeId(0); plan.nodes.len()];
    let mut todo = vec![&plan.items];
    while let Some(items) = todo.pop() {
        let mut seen = HashMap::new();
        for item in items {
            match item {
                Item::Node(index) => {
                    let Node { function, stacks, .. } = &plan.nodes[*index];
                    earliest[*index] = *seen.entry((function, stacks)).or_insert(*index);
                }
                Item::Induction(inside) => todo.push(inside),
            }
        }
    }
    // The new numbers follow a breadth-first search.
    let mut number = vec![None; plan.nodes.len()];
    let mut order = Vec::new();
    let mut reach = |node: &mut NodeId, order: &mut Vec<NodeId>| {
        let kept = earliest[*node];
        *node = *number[kept].get_or_insert_with(|| {
            order.push(kept);
            NodeId(order.len() - 1)
        });
    };
    for (node, _) in &mut plan.entries {
        reach(node, &mut order);
    }
    let mut old: Vec<_> = std::mem::take(&mut plan.nodes).into_iter().map(Some).collect();
    while let Some(mut node) = order.get(plan.nodes.len()).and_then(|&next| old[next].take()) {
        for step in &mut node.steps {
            reach(&mut step.target, &mut order);
        }
        plan.nodes.push(node);
    }
    renumber(&mut plan.items, &|node| number[node]);
}

/// Gives each node its new number, and drops those without one and the inductions left empty.
pub fn renumber(items: &mut Vec<Item>, number: &impl Fn(NodeId) -> Option<NodeId>) {
    items.retain_mut(|item| match item {
        Item::Node(node) => number(*node).map(|new| *node = new).is_some(),
        Item::Induction(inside) => {
            one_level_down(|| renumber(inside, number));
            !inside.is_empty()
        }
    });
}
