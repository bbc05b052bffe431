//! Gives a bound the type of the values that it is about, where they all have one.

use unravel_lang::program as rec;

use super::convert::ty;
use super::elaborator::Unit;
use crate::analysis::calls::Recursion;
use crate::digraph::Components;
use crate::ind::tree::Type;
use crate::plan::{BoundIx, BoundValue, Node, NodeId, Plan, Requirement};

/// A bound has a type if everything that it covers, and every bound that it is ever compared
/// with or passed as, has that one type.
pub fn bound_types(
    program: &rec::Program,
    units: &[Unit],
    recursion: &Recursion,
    plan: &Plan,
) -> Vec<Vec<Option<Type>>> {
    let starts: Vec<usize> = plan
        .nodes
        .iter()
        .scan(0, |next, node| Some(std::mem::replace(next, *next + node.bounds)))
        .collect();
    // The bounds of all the nodes, numbered in one row.
    let at = |node: NodeId, bound: BoundIx| starts[node] + bound.0;
    let total = plan.nodes.iter().map(|node| node.bounds).sum();
    let mut linked = vec![Vec::new(); total];
    let mut covered_types = Vec::new();
    let mut link = |a: usize, b: usize| {
        for (from, to) in [(a, b), (b, a)] {
            linked[from].push(to);
        }
    };
    let type_of = |node: NodeId, sum: &[usize]| {
        let ([position], function) = (sum, plan.nodes[node].function) else { return None };
        let param = recursion.measure(function, *position).as_param()?;
        let declared = program[units[function].id].param_types().nth(param)?;
        (!declared.has_variable()).then_some(declared)
    };
    let passed = plan.nodes.iter().enumerate().flat_map(|(source, node)| {
        node.steps.iter().map(move |step| (NodeId(source), step.target, &step.bounds))
    });
    for (source, target, values) in
        passed.chain(plan.entries.iter().map(|(node, values)| (*node, *node, values)))
    {
        for (bound, value) in (starts[target]..).zip(values) {
            match value {
                BoundValue::Bound(own) => link(at(source, *own), bound),
                BoundValue::Below(own) => {
                    covered_types.extend([(bound, None), (at(source, *own), None)])
                }
                BoundValue::Scaled { .. } | BoundValue::Powers { .. } => {
                    covered_types.push((bound, None))
                }
                BoundValue::Sum(sum) => covered_types.push((bound, type_of(target, sum))),
            }
        }
    }
    for (index, node) in (0..).map(NodeId).zip(&plan.nodes) {
        for requirement in &node.requires {
            match requirement {
                Requirement::Covers { bound, sum } => {
                    covered_types.push((at(index, *bound), type_of(index, sum)))
                }
                Requirement::Tagged { bound, .. } | Requirement::Powers { bound, .. } => {
                    covered_types.push((at(index, *bound), None))
                }
                Requirement::Above { high, low } => link(at(index, *high), at(index, *low)),
            }
        }
        // The nodes of one induction share its bound, even if each call gives it a new value.
        for step in &node.steps {
            if let Some(level) = step.hypothesis {
                link(at(index, level), at(step.target, level));
            }
        }
    }
    let classes = Components::new(total, |bound| linked[bound].iter().copied());
    let mut agreed = vec![None; classes.count()];
    for (bound, covered) in covered_types {
        let class = &mut agreed[classes.of[bound]];
        *class = Some(covered.filter(|_| class.is_none_or(|earlier| earlier == covered)));
    }
    let types = |(node, &start): (&Node, &usize)| {
        (start..start + node.bounds)
            .map(|bound| agreed[classes.of[bound]].flatten().map(ty))
            .collect()
    };
    plan.nodes.iter().zip(&starts).map(types).collect()
}
