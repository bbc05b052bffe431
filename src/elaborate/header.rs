//! The plainest form: one function, with an induction on each of some of its own parameters and
//! no bounds. Structural and lexicographic definitions get it.

use unravel_lang::program as rec;

use super::body::{Body, Target};
use super::elaborator::{Elaborator, Unit};
use super::locals::{Locals, params_of, variable};
use crate::analysis::calls::Recursion;
use crate::ind::tree::*;
use crate::plan::{BoundIx, Plan, Requirement};

pub struct Header {
    /// The function's parameters, in the order in which the definition takes them.
    order: Vec<usize>,
    /// The position in that order of each induction, outermost first.
    inductions: Vec<usize>,
}

impl Header {
    /// A hypothesis captures the parameters before its own, so its calls must leave those alone.
    pub fn of(recursion: &Recursion, plan: &Plan, function: &rec::Function) -> Option<Header> {
        let [node] = &plan.nodes[..] else { return None };
        let mut params = vec![None; node.depth];
        for requirement in &node.requires {
            let Requirement::Covers { bound, sum } = requirement else { return None };
            let ([position], None) = (&sum[..], params.get(bound.0)?) else { return None };
            params[*bound] = Some(recursion.measure(0, *position).as_param()?);
        }
        let params: Vec<usize> = params.into_iter().collect::<Option<_>>()?;
        let unchanged = |param: usize, from: usize| {
            node.steps.iter().all(|step| {
                step.hypothesis < Some(BoundIx(from)) || recursion.sites[step.call].unchanged[param]
            })
        };
        let arrange = |order: Vec<usize>| {
            let inductions: Vec<usize> = params
                .iter()
                .filter_map(|param| order.iter().position(|each| each == param))
                .collect();
            let level = |position| inductions.partition_point(|&induction| induction <= position);
            let fits = inductions.is_sorted_by(|a, b| a < b)
                && order
                    .iter()
                    .enumerate()
                    .all(|(position, &param)| unchanged(param, level(position)));
            fits.then_some(Header { order, inductions })
        };
        arrange((0..function.arity()).collect()).or_else(|| {
            let others = (0..function.arity()).filter(|param| !params.contains(param));
            let (captured, passed): (Vec<usize>, Vec<usize>) =
                others.partition(|&param| unchanged(param, 0));
            arrange([captured, params.clone(), passed].concat())
        })
    }
}

struct Hypotheses<'h> {
    header: &'h Header,
    plan: &'h Plan,
    definition: DefId,
}

impl Target for Hypotheses<'_> {
    fn call(&mut self, index: usize, args: Vec<Expr>, _: &mut Locals, place: Place) -> Expr {
        let level = self.plan.nodes[0].steps[index]
            .hypothesis
            .expect("a call to the same node uses a hypothesis");
        let position = self.header.inductions[level];
        let mut args = args.into_iter().map(Some).collect::<Vec<_>>();
        let passed = self.header.order[position..]
            .iter()
            .filter_map(|&param| args[param].take())
            .map(Argument::Value);
        ExprKind::Call(
            Callee::Hypothesis { position, definition: self.definition },
            passed.collect(),
        )
        .at(place)
    }
}

impl Elaborator<'_> {
    pub(super) fn with_header(
        &mut self,
        unit: Unit,
        recursion: &Recursion,
        plan: &Plan,
        header: &Header,
    ) {
        let function = self.analysis.annotated(unit.id);
        let mut locals = Locals::of(function);
        let mut contract = self.contract(unit.id, &params_of(function), &mut locals);

        let mut target = Hypotheses { header, plan, definition: self.next_id() };
        let body = Body::new(self, function, &mut locals)
            .recursive(recursion, 0..recursion.sites.len(), &mut target)
            .expr(&function.body);
        if header.order.is_sorted() {
            return self.define_entry(unit, contract, header.inductions.clone(), body, locals);
        }

        contract.params =
            header.order.iter().map(|&param| contract.params[param].clone()).collect();
        let name = self.made_up_name(
            unit,
            &format!("_by_{}", function.param_name(header.order[header.inductions[0]])),
        );
        let place = body.place;
        let plain = Definition::plain(name, contract, body, locals.0);
        let inner = self.define(Definition { inductions: header.inductions.clone(), ..plain });
        let mut locals = Locals(Vec::new());
        let params = locals.fresh_params(function);
        let contract = self.contract(unit.id, &params, &mut locals);
        let args = header
            .order
            .iter()
            .map(|&param| Argument::Value(variable(params[param], place)))
            .collect();
        self.define_entry(
            unit,
            contract,
            Vec::new(),
            ExprKind::Call(Callee::Definition(inner), args).at(place),
            locals,
        );
    }
}
