//! A function's body as a step that takes a continuation for each size-change graph, with that graph as its
//! precondition: the paper's `C`-rule.

use hashbrown::HashMap;

use super::body::{Body, Target};
use super::elaborator::{Elaborator, Unit};
use super::locals::{Locals, params_of};
use crate::analysis::calls::Recursion;
use crate::call_system::{Arc, Call};
use crate::ind::tree::*;
use crate::plan::{Node, Requirement};

/// The continuation for each call of a step.
struct Continuations(HashMap<usize, Local>);

impl Target for Continuations {
    fn call(&mut self, index: usize, mut args: Vec<Expr>, _: &mut Locals, place: Place) -> Expr {
        // A continuation must wait for some value, even if the callee takes none.
        args.extend(args.is_empty().then(|| ExprKind::Build(Tag::Tuple(0), Vec::new()).at(place)));
        ExprKind::Call(
            Callee::Continuation(self.0[&index]),
            args.into_iter().map(Argument::Value).collect(),
        )
        .at(place)
    }
}

/// A function's step, and the calls that have a continuation in it, in order.
pub struct StepFunction {
    pub definition: DefId,
    pub calls: Vec<usize>,
}

impl Elaborator<'_> {
    pub(super) fn define_step(
        &mut self,
        units: &[Unit],
        recursion: &Recursion,
        nodes_of: &[Vec<&Node>],
        source: usize,
    ) -> StepFunction {
        let unit = units[source];
        let function = self.analysis.annotated(unit.id);
        let mut locals = Locals::of(function);
        let params = params_of(function);
        let mut contract = self.contract(unit.id, &params, &mut locals);
        let matters = |function: usize, position| {
            let requirements = nodes_of[function].iter().flat_map(|node| &node.requires);
            requirements.filter_map(Requirement::covered).any(|(_, sum)| sum.contains(&position))
        };
        let steps = &nodes_of[source][0].steps;
        let mut continuations = Continuations(HashMap::new());
        let mut by_graph = HashMap::new();
        let mut calls = Vec::new();
        for step in steps {
            let Call { target, graph, .. } = &recursion.system.calls()[step.call];
            let arcs = graph.arcs().filter(|&(i, j, _)| matters(source, i) && matters(*target, j));
            let arcs: Vec<_> = arcs.map(|(i, j, arc)| (i, j, arc == Arc::Strict)).collect();
            // Calls that have the same graph share a continuation.
            let local = by_graph.entry((*target, arcs)).or_insert_with_key(|(_, arcs)| {
                let callee = units[*target].id;
                let args = locals.fresh_params(&self.analysis.program[callee]);
                let mut inner = self.contract(callee, &args, &mut locals);
                for &(i, j, is_strict) in arcs {
                    inner.requires.push(Fact(
                        self.sum(recursion, *target, &[j], &args),
                        if is_strict { Relation::Less } else { Relation::LessEqual },
                        self.sum(recursion, source, &[i], &params),
                    ));
                }
                if args.is_empty() {
                    inner.params.push((locals.fresh("unit"), Sort::Value(Type::Tuple(Vec::new()))));
                }
                calls.push(step.call);
                let local = locals.fresh(&format!("call{}", calls.len()));
                contract.params.push((local, Sort::Continuation(Box::new(inner))));
                local
            });
            continuations.0.insert(step.call, *local);
        }

        let body = Body::new(self, function, &mut locals)
            .recursive(recursion, steps.iter().map(|step| step.call), &mut continuations)
            .expr(&function.body);
        let name = self.made_up_name(unit, "_step");
        let definition = self.define(Definition::plain(name, contract, body, locals.0));
        StepFunction { definition, calls }
    }
}
