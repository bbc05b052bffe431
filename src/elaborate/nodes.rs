//! The general form: a definition for each node of the plan, with its bounds as erased
//! parameters and its requirements as preconditions.
//!
//! A function with one node keeps its body there. One with several has its body once, as a step
//! that takes a continuation per call, with that call's graph as its precondition: this is the
//! paper's `C`-rule. Each of its nodes is one application of the step.

use super::body::{Body, Target, bind_all, name, place, variable};
use super::bound_types::bound_types;
use super::contract::Locals;
use super::header::{find_site, sites};
use super::{Elaborator, Unit};
use crate::calls::{Recursion, Subject};
use crate::ind::tree::*;
use crate::plan::{Item, Node, Plan, Requirement, Step, Value, bound_name};
use crate::size_change::Arc;

struct Layout<'l> {
    units: &'l [Unit],
    recursion: &'l Recursion,
    plan: &'l Plan,
    /// For each node, its definition and the groups that it is in.
    definitions: Vec<(DefId, Vec<usize>)>,
    /// For each node, the type of each bound, if it has one.
    bound_types: Vec<Vec<Option<Type>>>,
}

impl Layout<'_> {
    /// How many of the target's bounds a step leaves implicit.
    fn shared(&self, source: usize, step: &Step) -> usize {
        let (from, to) = (&self.definitions[source].1, &self.definitions[step.target].1);
        step.hypothesis.unwrap_or_else(|| from.iter().zip(to).take_while(|(a, b)| a == b).count())
    }
}

fn place_nodes(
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

/// The calls of a body that stands in its node.
struct InPlace<'t, 'a> {
    elaborator: &'t Elaborator<'a>,
    layout: &'t Layout<'t>,
    node: usize,
    bounds: &'t [Local],
    sites: Vec<(u32, usize)>,
}

impl Target for InPlace<'_, '_> {
    fn index(&self, site: u32) -> Option<usize> {
        find_site(&self.sites, site)
    }

    fn call(&mut self, index: usize, args: Vec<Expr>, locals: &mut Locals, place: Place) -> Expr {
        let steps = &self.layout.plan.nodes[self.node].steps;
        let step = &steps[steps.partition_point(|step| step.call < index)];
        self.elaborator.step(self.layout, (self.node, self.bounds), step, args, locals, place)
    }
}

/// The calls of a step.
struct Continuations(Vec<(u32, usize)>);

impl Target for Continuations {
    fn index(&self, site: u32) -> Option<usize> {
        find_site(&self.0, site)
    }

    fn call(
        &mut self,
        continuation: Local,
        mut args: Vec<Expr>,
        _: &mut Locals,
        place: Place,
    ) -> Expr {
        // A continuation must wait for some value, even if the callee takes none.
        args.extend(args.is_empty().then(|| ExprKind::Build(Tag::Tuple(0), Vec::new()).at(place)));
        ExprKind::Call(
            Callee::Continuation(continuation),
            args.into_iter().map(Argument::Value).collect(),
        )
        .at(place)
    }
}

impl Elaborator<'_> {
    pub(super) fn with_nodes(&mut self, units: &[Unit], recursion: &Recursion, plan: &Plan) {
        let mut nodes_of = vec![Vec::new(); units.len()];
        plan.nodes.iter().for_each(|node| nodes_of[node.function].push(node));
        // Each arc from the linear facts holds in the integers, which their sum need not show.
        let sums = |node: &Node| {
            node.requires
                .iter()
                .any(|each| matches!(each, Requirement::Covers { sum, .. } if sum.len() > 1))
        };
        let delicate = recursion.measures.is_some() && plan.nodes.iter().any(sums);
        let step = |function: usize| {
            (delicate || nodes_of[function].len() > 1)
                .then(|| self.define_step(units, recursion, &nodes_of, function))
        };
        let steps: Vec<Option<DefId>> = (0..units.len()).map(step).collect();

        let mut order = Vec::new();
        place_nodes(&plan.items, &mut Vec::new(), &mut self.groups, &mut order);
        let mut definitions = vec![(0, Vec::new()); plan.nodes.len()];
        for (id, (node, groups)) in (self.core.definitions.len()..).zip(&order) {
            definitions[*node] = (id, groups.clone());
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
            self.define_node(&layout, node, &suffix, steps[function]);
        }
        for (&unit, (node, values)) in
            units.iter().zip(&plan.entries).filter(|(unit, _)| unit.is_entered)
        {
            let function = &self.analysis.program[unit.id];
            let (mut locals, place) = (Locals(Vec::new()), place(function.body.span));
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

    fn sum(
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
    fn value(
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

    fn step(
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

    fn define_step(
        &mut self,
        units: &[Unit],
        recursion: &Recursion,
        nodes_of: &[Vec<&Node>],
        source: usize,
    ) -> DefId {
        let (unit, program) = (units[source], &self.analysis.program);
        let function = &program[unit.id];
        let mut locals = Locals::of(function);
        let params = locals.params(function);
        let mut contract = self.contract(unit.id, &params, &mut locals);
        let matters = |function: usize, position| {
            let mut requirements = nodes_of[function].iter().flat_map(|node| &node.requires);
            requirements.any(
                |each| matches!(each, Requirement::Covers { sum, .. } if sum.contains(&position)),
            )
        };
        let mut continuations = Vec::new();
        for (number, step) in nodes_of[source][0].steps.iter().enumerate() {
            let call = &recursion.system.calls()[step.call];
            let args = locals.fresh_params(&program[units[call.target].id]);
            let mut inner = self.contract(units[call.target].id, &args, &mut locals);
            for (i, j, arc) in
                call.graph.arcs().filter(|&(i, j, _)| matters(source, i) && matters(call.target, j))
            {
                let relation =
                    if arc == Arc::Strict { Relation::Less } else { Relation::LessEqual };
                inner.requires.push(Fact(
                    self.sum(recursion, call.target, &[j], &args),
                    relation,
                    self.sum(recursion, source, &[i], &params),
                ));
            }
            let local = locals.fresh(&format!("call{}", number + 1));
            if args.is_empty() {
                inner.params.push((locals.fresh("unit"), Sort::Value(Type::Tuple(Vec::new()))));
            }
            contract.params.push((local, Sort::Continuation(Box::new(inner))));
            continuations.push((recursion.sites[step.call].site, local));
        }
        continuations.sort_unstable();
        let body = Body::new(self, function, &mut locals, &mut Continuations(continuations))
            .expr(&function.body);
        let name = self.made_up_name(unit, "_step");
        self.define(Definition {
            name,
            place: body.place,
            groups: Vec::new(),
            inductions: Vec::new(),
            contract,
            body,
            locals: locals.0,
        })
    }

    fn define_node(&mut self, layout: &Layout, index: usize, suffix: &str, step: Option<DefId>) {
        let (node, program) = (&layout.plan.nodes[index], &self.analysis.program);
        let unit = layout.units[node.function];
        let function = &program[unit.id];
        let mut locals = Locals::of(function);
        let params = locals.params(function);
        let bounds: Vec<Local> =
            (0..node.bounds).map(|bound| locals.fresh(&bound_name(bound))).collect();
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
            Requirement::Above { high, low } => {
                Fact(Size::Of(bounds[*low]), Relation::Less, Size::Of(bounds[*high]))
            }
        }));

        let place = place(function.body.span);
        let body = if let Some(definition) = step {
            let mut args: Vec<Expr> = params.iter().map(|&param| variable(param, place)).collect();
            for step in &node.steps {
                let place = super::body::place(layout.recursion.sites[step.call].span);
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
                Callee::Definition(definition),
                args.into_iter().map(Argument::Value).collect(),
            )
            .at(place)
        } else {
            let sites = sites(layout.recursion, node.steps.iter().map(|step| step.call));
            let mut target =
                InPlace { elaborator: self, layout, node: index, bounds: &bounds, sites };
            Body::new(self, function, &mut locals, &mut target).expr(&function.body)
        };
        // A node on its own needs no group around it.
        let alone = layout.plan.nodes.len() == 1;
        let (groups, inductions) = if alone {
            (Vec::new(), (0..node.depth).collect())
        } else {
            (layout.definitions[index].1.clone(), Vec::new())
        };
        let name = self.made_up_name(unit, suffix);
        self.define(Definition {
            name,
            place,
            groups,
            inductions,
            contract,
            body,
            locals: locals.0,
        });
    }
}
