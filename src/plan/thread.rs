//! One induction on a bound that follows a single thread, which is how a minimum goes down.
//!
//! Take `f x y` that calls `f (y - 1) (x - 1)` and `f (min x y - 1) 100`. Put the bound on `x`. The
//! first call takes it to `y`, and from either parameter the second takes it to `x`. So there is a node
//! for each parameter that may hold the bound, where the annotations need a state for each set of them.
//!
//! This works if an arc can be chosen at each call, without knowing the later calls, so that a strict
//! one always comes before long. That is a Büchi game, and is solved as one.

use super::ids::{BoundIx, NodeId};
use super::merge::merge;
use super::shape::{BoundValue, Item, Node, Plan, Requirement, Step};
use crate::call_system::{Arc, CallSystem};
use crate::digraph::Groups;
use crate::size_change::{Budget, Spent};

/// For each function and parameter, its node if it can hold the bound.
type Holders = Vec<Vec<Option<NodeId>>>;

/// The plan of a strongly connected system, if one thread is enough.
pub fn follow_thread(system: &CallSystem, budget: &mut Budget) -> Result<Option<Plan>, Spent> {
    let calls_of = system.calls_by_source();
    let arities = (0..system.functions()).map(|function| system.arity(function));
    let mut count: usize = arities.clone().sum();
    // At first every parameter is believed in. Each round keeps those that can get to a strict arc
    // into one that is believed in, until a round loses none.
    let mut believed: Holders = arities.map(|arity| vec![Some(NodeId(0)); arity]).collect();
    loop {
        let (holders, order) = attract(system, &calls_of, &believed, budget)?;
        if holders.iter().any(|own| own.iter().all(Option::is_none)) {
            return Ok(None);
        }
        if order.len() == count {
            return Ok(Some(plan(system, &calls_of, &holders, &order)));
        }
        count = order.len();
        believed = holders;
    }
}

/// The parameters that, in each call, have a strict arc to one that is `believed` in, or any arc to
/// one that was found before them. They are numbered, and listed, in that order.
fn attract(
    system: &CallSystem,
    calls_of: &Groups,
    believed: &Holders,
    budget: &mut Budget,
) -> Result<(Holders, Vec<(usize, usize)>), Spent> {
    let mut holders: Holders = believed.iter().map(|own| vec![None; own.len()]).collect();
    let mut order = Vec::new();
    loop {
        let before = order.len();
        for function in 0..system.functions() {
            for position in 0..system.arity(function) {
                budget.spend(8 * calls_of.of(function).len() * (1 + system.arity(function)))?;
                let goes_on = |call: usize| {
                    let call = &system.calls()[call];
                    call.graph.arcs_from(position).any(|(to, arc)| {
                        let among = if arc == Arc::Strict { believed } else { &holders };
                        among[call.target][to].is_some()
                    })
                };
                if holders[function][position].is_none() && calls_of.of(function).all(goes_on) {
                    holders[function][position] = Some(NodeId(order.len()));
                    order.push((function, position));
                }
            }
        }
        if order.len() == before {
            return Ok((holders, order));
        }
    }
}

fn plan(
    system: &CallSystem,
    calls_of: &Groups,
    holders: &Holders,
    order: &[(usize, usize)],
) -> Plan {
    let bound = BoundIx(0);
    let mut nodes = Vec::new();
    for &(function, position) in order {
        let step = |call: usize| {
            let made = &system.calls()[call];
            let arcs = made.graph.arcs_from(position);
            let options = arcs.filter_map(|(to, arc)| Some((arc, holders[made.target][to]?, to)));
            // A strict arc if there is one, and the earliest node.
            let best = options.min_by_key(|&(arc, target, _)| (arc != Arc::Strict, target));
            let (arc, target, to) = best.expect("a holder has an arc in each call");
            let hypothesis = (arc == Arc::Strict).then_some(bound);
            let value = hypothesis.map_or(BoundValue::Bound(bound), |_| BoundValue::Sum(vec![to]));
            Step { call, target, hypothesis, bounds: vec![value] }
        };
        let mut stacks = vec![Vec::new(); system.arity(function)];
        stacks[position].push(bound);
        let requires = vec![Requirement::Covers { bound, sum: vec![position] }];
        let steps = calls_of.of(function).map(step).collect();
        nodes.push(Node { function, depth: 1, bounds: 1, requires, stacks, steps });
    }
    let entry = |own: &Vec<Option<NodeId>>| {
        let first = own.iter().enumerate().find_map(|(position, node)| Some((position, (*node)?)));
        let (position, node) = first.expect("each function has a holder");
        (node, vec![BoundValue::Sum(vec![position])])
    };
    let inside = (0..nodes.len()).map(NodeId).map(Item::Node).collect();
    let entries = holders.iter().map(entry).collect();
    let mut plan = Plan { nodes, items: vec![Item::Induction(inside)], entries };
    merge(&mut plan);
    plan
}
