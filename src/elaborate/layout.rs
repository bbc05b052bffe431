//! Where the nodes of a plan stand among the definitions, and the call from one to another.

use super::elaborator::{Elaborator, Unit};
use super::locals::{Locals, bind_all, name};
use crate::analysis::calls::{Recursion, Subject};
use crate::ind::tree::*;
use crate::plan::{BoundValue, Item, NodeId, Plan, Step};

pub struct Layout<'l> {
    pub(super) units: &'l [Unit],
    pub(super) recursion: &'l Recursion,
    pub(super) plan: &'l Plan,
    /// For each node, its definition and the groups that it is in.
    pub(super) definitions: Vec<(DefId, Vec<GroupId>)>,
    /// For each node, the type of each bound, if it has one.
    pub(super) bound_types: Vec<Vec<Option<Type>>>,
}

impl Layout<'_> {
    /// How many of the target's bounds a step leaves implicit.
    fn shared(&self, source: NodeId, step: &Step) -> usize {
        let from = &self.definitions[source].1;
        let to = &self.definitions[step.target].1;
        match step.hypothesis {
            Some(bound) => bound.0,
            None => from.iter().zip(to).take_while(|(a, b)| a == b).count(),
        }
    }
}

pub fn place_nodes(
    items: &[Item],
    around: &mut Vec<GroupId>,
    groups: &mut usize,
    order: &mut Vec<(NodeId, Vec<GroupId>)>,
) {
    for item in items {
        match item {
            Item::Node(node) => order.push((*node, around.clone())),
            Item::Induction(inside) => {
                *groups += 1;
                around.push(GroupId(*groups));
                place_nodes(inside, around, groups, order);
                around.pop();
            }
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn sum(
        &self,
        recursion: &Recursion,
        function: usize,
        positions: &[usize],
        params: &[Local],
    ) -> Size {
        Size::sum(
            positions
                .iter()
                .map(|&position| self.size(&recursion.measure(function, position), params, &[])),
        )
    }

    /// The sum of `base ^ measure` over these positions.
    pub(super) fn powers(
        &self,
        recursion: &Recursion,
        function: usize,
        (base, positions): (usize, &[usize]),
        params: &[Local],
    ) -> Size {
        let power = |&position: &usize| {
            Size::Power(base.into(), Box::new(self.sum(recursion, function, &[position], params)))
        };
        Size::sum(positions.iter().map(power))
    }

    /// The value of a bound of `target`, from the caller's bounds and the arguments.
    pub(super) fn value(
        &self,
        layout: &Layout,
        target: NodeId,
        value: &BoundValue,
        bounds: &[Local],
        args: &[Local],
    ) -> Size {
        let function = layout.plan.nodes[target].function;
        let sum = |positions| self.sum(layout.recursion, function, positions, args);
        match value {
            BoundValue::Bound(own) => Size::Of(bounds[*own]),
            BoundValue::Below(own) => Size::arithmetic(
                Operator::Monus,
                Size::Of(bounds[*own]),
                Size::Literal(1u32.into()),
            ),
            BoundValue::Powers { sum, base } => {
                self.powers(layout.recursion, function, (*base, sum), args)
            }
            BoundValue::Sum(positions) => sum(positions),
            BoundValue::Scaled { sum: positions, scale } => {
                Size::scaled(*scale, sum(positions), *scale)
            }
        }
    }

    pub(super) fn step(
        &self,
        layout: &Layout,
        (source, bounds): (NodeId, &[Local]),
        step: &Step,
        mut args: Vec<Expr>,
        locals: &mut Locals,
        place: Place,
    ) -> Expr {
        let function = layout.plan.nodes[step.target].function;
        let callee = &self.analysis.program[layout.units[function].id];
        let values = &step.bounds[layout.shared(source, step)..];
        // A bound can only mention an argument that has a name.
        let mut named = vec![Local::default(); args.len()];
        let mut bindings = Vec::new();
        for position in values.iter().flat_map(BoundValue::arguments) {
            layout.recursion.measure(function, *position).each_subject(&mut |subject, _| {
                if let Subject::Param(param) = subject {
                    named[param] =
                        name(&mut args[param], callee.param_name(param), locals, &mut bindings);
                }
            });
        }
        let definition = layout.definitions[step.target].0;
        let callee = step.hypothesis.map_or(Callee::Definition(definition), |bound| {
            Callee::Hypothesis { position: bound.0, definition }
        });
        let values = values
            .iter()
            .map(|value| Argument::Bound(self.value(layout, step.target, value, bounds, &named)));
        bind_all(
            bindings,
            ExprKind::Call(callee, values.chain(args.into_iter().map(Argument::Value)).collect())
                .at(place),
        )
    }
}
