//! Where the nodes of a plan stand among the definitions, and the call from one to another.

use super::elaborator::{Elaborator, Unit};
use super::locals::{Locals, bind_all, name};
use crate::analysis::calls::{Recursion, Subject};
use crate::ind::tree::*;
use crate::plan::{Item, Plan, Step, Value};

pub struct Layout<'l> {
    pub(super) units: &'l [Unit],
    pub(super) recursion: &'l Recursion,
    pub(super) plan: &'l Plan,
    /// For each node, its definition and the groups that it is in.
    pub(super) definitions: Vec<(DefId, Vec<usize>)>,
    /// For each node, the type of each bound, if it has one.
    pub(super) bound_types: Vec<Vec<Option<Type>>>,
}

impl Layout<'_> {
    /// How many of the target's bounds a step leaves implicit.
    fn shared(&self, source: usize, step: &Step) -> usize {
        let (from, to) = (&self.definitions[source].1, &self.definitions[step.target].1);
        step.hypothesis.unwrap_or_else(|| from.iter().zip(to).take_while(|(a, b)| a == b).count())
    }
}

pub fn place_nodes(
    items: &[Item],
    around: &mut Vec<usize>,
    groups: &mut usize,
    order: &mut Vec<(usize, Vec<usize>)>,
) {
    for item in items {
        match item {
            Item::Node(node) => order.push((*node, around.clone())),
            Item::Induction(inside) => {
                *groups += 1;
                around.push(*groups);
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

    /// The value of a bound of `target`, from the caller's bounds and the arguments.
    pub(super) fn value(
        &self,
        layout: &Layout,
        target: usize,
        value: &Value,
        bounds: &[Local],
        args: &[Local],
    ) -> Size {
        match value {
            Value::Bound(own) => Size::Of(bounds[*own]),
            Value::Below(own) => Size::arithmetic(
                Operator::Monus,
                Size::Of(bounds[*own]),
                Size::Literal(1u32.into()),
            ),
            Value::Sum(positions) => {
                self.sum(layout.recursion, layout.plan.nodes[target].function, positions, args)
            }
        }
    }

    pub(super) fn step(
        &self,
        layout: &Layout,
        (source, bounds): (usize, &[Local]),
        step: &Step,
        mut args: Vec<Expr>,
        locals: &mut Locals,
        place: Place,
    ) -> Expr {
        let function = layout.plan.nodes[step.target].function;
        let (callee, values) = (
            &self.analysis.program[layout.units[function].id],
            &step.bounds[layout.shared(source, step)..],
        );
        // A bound can only mention an argument that has a name.
        let (mut named, mut bindings) = (vec![0; args.len()], Vec::new());
        for position in values
            .iter()
            .flat_map(|value| if let Value::Sum(positions) = value { &positions[..] } else { &[] })
        {
            layout.recursion.measure(function, *position).each_subject(&mut |subject, _| {
                if let Subject::Param(param) = subject {
                    named[param] =
                        name(&mut args[param], callee.param_name(param), locals, &mut bindings);
                }
            });
        }
        let definition = layout.definitions[step.target].0;
        let callee = step.hypothesis.map_or(Callee::Definition(definition), |position| {
            Callee::Hypothesis { position, definition }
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
