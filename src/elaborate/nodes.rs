//! The general form: a definition for each node of the plan, with its bounds as erased
//! parameters and its requirements as preconditions.
//!
//! A function with one node keeps its body there. One with several has its body once, as a
//! [step](super::step), and each of its nodes is one application of that.

use super::body::{Body, Target};
use super::bound_types::bound_types;
use super::convert::place;
use super::elaborator::{Elaborator, Unit};
use super::layout::{Layout, place_nodes};
use super::locals::{Locals, params_of, variable};
use super::step::StepFunction;
use crate::analysis::calls::Recursion;
use crate::annotation::letter;
use crate::ind::tree::*;
use crate::plan::{NodeId, Plan, Requirement};

/// The calls of a body that stands in its node.
struct InPlace<'t, 'a> {
    elaborator: &'t Elaborator<'a>,
    layout: &'t Layout<'t>,
    node: NodeId,
    bounds: &'t [Local],
}

impl Target for InPlace<'_, '_> {
    fn call(&mut self, index: usize, args: Vec<Expr>, locals: &mut Locals, place: Place) -> Expr {
        let steps = &self.layout.plan.nodes[self.node].steps;
        let step = &steps[steps.partition_point(|step| step.call < index)];
        self.elaborator.step(self.layout, (self.node, self.bounds), step, args, locals, place)
    }
}

impl Elaborator<'_> {
    pub(super) fn with_nodes(&mut self, units: &[Unit], recursion: &Recursion, plan: &Plan) {
        // The plan has a way in for each function, and most copies are never called from outside.
        let mut is_reached = plan.reached_from((0..units.len()).filter(|&at| units[at].is_entered));
        if !is_reached.contains(&true) {
            is_reached.fill(true);
        }
        let mut nodes_of = vec![Vec::new(); units.len()];
        for (node, _) in plan.nodes.iter().zip(&is_reached).filter(|(_, reached)| **reached) {
            nodes_of[node.function].push(node);
        }
        // An arc from the linear facts may hold only because sizes are whole numbers, which a proof
        // about a sum or a multiple cannot use. A step states each arc, and so keeps the two apart.
        let states_arcs = !recursion.by_subterms && plan.combines_sizes();
        let step = |function: usize| {
            (states_arcs || nodes_of[function].len() > 1)
                .then(|| self.define_step(units, recursion, &nodes_of, function))
        };
        let steps: Vec<Option<StepFunction>> = (0..units.len()).map(step).collect();

        let mut order = Vec::new();
        place_nodes(&plan.items, &mut Vec::new(), &mut self.groups, &mut order);
        order.retain(|(node, _)| is_reached[*node]);
        let mut definitions = vec![(DefId::default(), Vec::new()); plan.nodes.len()];
        for (id, (node, groups)) in (self.core.definitions.len()..).zip(&order) {
            definitions[*node] = (DefId::new(id), groups.clone());
        }
        let layout = Layout {
            units,
            recursion,
            plan,
            definitions,
            bound_types: bound_types(&self.analysis.program, units, recursion, plan),
        };
        let mut counts = vec![0; units.len()];
        for (node, _) in order {
            let function = plan.nodes[node].function;
            counts[function] += 1;
            let suffix = if nodes_of[function].len() > 1 {
                format!("_{}", counts[function])
            } else {
                "_bounded".to_owned()
            };
            self.define_node(&layout, node, &suffix, steps[function].as_ref());
        }
        for (&unit, (node, values)) in
            units.iter().zip(&plan.entries).filter(|(unit, _)| unit.is_entered)
        {
            let function = &self.analysis.program[unit.id];
            let mut locals = Locals(Vec::new());
            let place = place(function.body.span);
            let params = locals.fresh_params(function);
            let contract = self.contract(unit.id, &params, &mut locals);
            let bounds = values
                .iter()
                .map(|value| Argument::Bound(self.value(&layout, *node, value, &[], &params)));
            let args = bounds
                .chain(params.iter().map(|&param| Argument::Value(variable(param, place))))
                .collect();
            let body =
                ExprKind::Call(Callee::Definition(layout.definitions[*node].0), args).at(place);
            self.define_entry(unit, contract, Vec::new(), body, locals);
        }
    }

    fn define_node(
        &mut self,
        layout: &Layout,
        index: NodeId,
        suffix: &str,
        step: Option<&StepFunction>,
    ) {
        let node = &layout.plan.nodes[index];
        let program = &self.analysis.program;
        let unit = layout.units[node.function];
        let function = self.analysis.annotated(unit.id);
        let mut locals = Locals::of(function);
        let params = params_of(function);
        let bounds: Vec<Local> =
            (0..node.bounds).map(|bound| locals.fresh(&letter(bound))).collect();
        let mut contract = self.contract(unit.id, &params, &mut locals);
        contract.params.splice(
            0..0,
            bounds
                .iter()
                .zip(&layout.bound_types[index])
                .map(|(&local, ty)| (local, Sort::Bound(ty.clone()))),
        );
        contract.requires.extend(node.requires.iter().map(|requirement| match requirement {
            Requirement::Covers { bound, sum } => Fact(
                self.sum(layout.recursion, node.function, sum, &params),
                Relation::LessEqual,
                Size::Of(bounds[*bound]),
            ),
            &Requirement::Tagged { bound, position, scale, tag } => {
                let measure = self.sum(layout.recursion, node.function, &[position], &params);
                Fact(
                    Size::scaled(scale, measure, tag),
                    Relation::LessEqual,
                    Size::Of(bounds[bound]),
                )
            }
            Requirement::Powers { bound, sum, base } => Fact(
                self.powers(layout.recursion, node.function, (*base, sum), &params),
                Relation::LessEqual,
                Size::Of(bounds[*bound]),
            ),
            Requirement::Above { high, low } => {
                Fact(Size::Of(bounds[*low]), Relation::Less, Size::Of(bounds[*high]))
            }
        }));

        let place = place(function.body.span);
        let body = if let Some(StepFunction { definition, calls }) = step {
            let mut args: Vec<Expr> = params.iter().map(|&param| variable(param, place)).collect();
            for step in node.steps.iter().filter(|step| calls.contains(&step.call)) {
                let place = super::convert::place(layout.recursion.sites[step.call].span);
                let mut params = locals.fresh_params(
                    &program[layout.units[layout.plan.nodes[step.target].function].id],
                );
                let body = self.step(
                    layout,
                    (index, &bounds),
                    step,
                    params.iter().map(|&param| variable(param, place)).collect(),
                    &mut locals,
                    place,
                );
                params.extend(params.is_empty().then(|| locals.fresh("unit")));
                args.push(ExprKind::Lambda(params, Box::new(body)).at(place));
            }
            ExprKind::Call(
                Callee::Definition(*definition),
                args.into_iter().map(Argument::Value).collect(),
            )
            .at(place)
        } else {
            let calls = node.steps.iter().map(|step| step.call);
            let mut target = InPlace { elaborator: self, layout, node: index, bounds: &bounds };
            Body::new(self, function, &mut locals)
                .recursive(layout.recursion, calls, &mut target)
                .expr(&function.body)
        };
        // A node on its own needs no group around it.
        let alone = layout.plan.nodes.len() == 1;
        let (groups, inductions) = if alone {
            (Vec::new(), (0..node.depth).collect())
        } else {
            (layout.definitions[index].1.clone(), Vec::new())
        };
        let name = self.made_up_name(unit, suffix);
        let plain = Definition::plain(name, contract, body, locals.0);
        self.define(Definition { place, groups, inductions, ..plain });
    }
}
