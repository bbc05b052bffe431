//! A function's body as a step that takes a continuation per call, with that call's graph as its
//! precondition: the paper's `C`-rule.

use hashbrown::HashMap;

use super::body::{Body, Target};
use super::elaborator::{Elaborator, Unit};
use super::locals::{Locals, params_of};
use crate::analysis::calls::Recursion;
use crate::call_system::Arc;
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

impl Elaborator<'_> {
    pub(super) fn define_step(
        &mut self,
        units: &[Unit],
        recursion: &Recursion,
        nodes_of: &[Vec<&Node>],
        source: usize,
    ) -> DefId {
        let (unit, program) = (units[source], &self.analysis.program);
        let function = self.analysis.annotated(unit.id);
        let mut locals = Locals::of(function);
        let params = params_of(function);
        let mut contract = self.contract(unit.id, &params, &mut locals);
        let matters = |function: usize, position| {
            let requirements = nodes_of[function].iter().flat_map(|node| &node.requires);
            requirements.filter_map(Requirement::covered).any(|(_, sum)| sum.contains(&position))
        };
        let (mut continuations, steps) =
            (Continuations(HashMap::new()), &nodes_of[source][0].steps);
        for (number, step) in steps.iter().enumerate() {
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
            continuations.0.insert(step.call, local);
        }

        let body = Body::new(self, function, &mut locals)
            .recursive(recursion, steps.iter().map(|step| step.call), &mut continuations)
            .expr(&function.body);
        let name = self.made_up_name(unit, "_step");
        self.define(Definition {
            name,
            place: body.place,
            groups: Vec::new(),
            inductions: Vec::new(),
            contract,
            equalities: 0,
            is_erased: false,
            has_terms: false,
            body,
            locals: locals.0,
        })
    }
}
