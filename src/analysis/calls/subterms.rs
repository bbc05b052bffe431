//! The plain size-change graphs: an argument is below a parameter if its size is, term by term.

use smallvec::SmallVec;
use unravel_lang::program::{Call, FunId, Function, Program};
use unravel_lang::text::Span;

use super::term::{BoundId, Term};
use super::values::{Value, Values};
use super::walk::{Event, walk};
use crate::analysis::sizes::Linear;
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};

/// Functions that call each other, as a call system.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// In increasing order; they are the functions of `system`.
    pub functions: SmallVec<[FunId; 2]>,
    /// What the graphs track for each function. With none, they track the parameters.
    pub measures: Option<Vec<Vec<Term>>>,
    pub system: CallSystem,
    /// Where each call of `system` is made.
    pub sites: Vec<CallSite>,
    /// The result bounds that the graphs rest on.
    pub uses: Vec<BoundId>,
}

#[derive(Clone, Debug)]
pub struct CallSite {
    pub site: u32,
    pub span: Span,
    /// For a call of a function to itself, whether each parameter is passed on as it is.
    pub unchanged: SmallVec<[bool; 16]>,
}

impl CallSite {
    pub fn new(
        values: &Values,
        caller: (FunId, &Function),
        params: &[Value],
        call: &Call,
        span: Span,
        args: &[Value],
    ) -> CallSite {
        let compared = args
            .iter()
            .zip(params)
            .zip(caller.1.param_types())
            .filter(|_| call.function == caller.0);
        CallSite {
            site: call.site,
            span,
            unchanged: compared.map(|((&new, &old), ty)| values.is_same(new, old, ty)).collect(),
        }
    }
}

impl Recursion {
    /// What position `position` of the graphs stands for, in the function's own names.
    pub fn show_measure(&self, program: &Program, function: usize, position: usize) -> String {
        self.measure(function, position).show(program, &program[self.functions[function]]).into()
    }

    /// What position `position` of the graphs stands for in function number `function`.
    pub fn measure(&self, function: usize, position: usize) -> Term {
        self.measures
            .as_ref()
            .map_or(Term::param(position), |measures| measures[function][position].clone())
    }
}

/// Which parameters a constant argument, such as `0`, is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Constants {
    /// The one in its own position. This gives the graphs that one would draw by hand.
    InPlace,
    Everywhere,
}

/// `functions` must be sorted.
pub fn subterm_graphs(program: &Program, functions: &[FunId], constants: Constants) -> Recursion {
    let (mut system, mut sites) = (CallSystem::new(), Vec::new());
    functions.iter().for_each(|&id| _ = system.add_function(program[id].arity()));
    for (source, &caller) in functions.iter().enumerate() {
        walk(program, &program[caller], None, |values, params, event| {
            let Event::Call { call, span, args } = event else { return };
            let Ok(target) = functions.binary_search(&call.function) else { return };
            system.add_call(source, target, graph(values, params, args, constants));
            sites.push(CallSite::new(values, (caller, &program[caller]), params, call, span, args));
        });
    }
    Recursion { functions: functions.into(), measures: None, system, sites, uses: Vec::new() }
}

fn graph(
    values: &mut Values,
    params: &[Value],
    args: &[Value],
    constants: Constants,
) -> SizeChangeGraph {
    let mut graph = SizeChangeGraph::new(params.len(), args.len());
    let unreachable = values.is_absurd();
    let old: SmallVec<[Option<Linear>; 4]> =
        params.iter().map(|&param| values.size(param)).collect();
    for (j, &arg) in args.iter().enumerate() {
        let new = values.size(arg);
        let in_place = constants == Constants::InPlace
            && new.as_ref().is_some_and(|new| new.terms().is_empty());
        for (i, old) in old.iter().enumerate().filter(|(i, _)| !in_place || *i == j) {
            let gap = if unreachable {
                Some(1)
            } else {
                old.as_ref().zip(new.as_ref()).and_then(|(old, new)| old.least_gap(new))
            };
            match gap {
                Some(0) => graph.add(i, j, Arc::NonStrict),
                Some(1..) => graph.add(i, j, Arc::Strict),
                _ => {}
            }
        }
    }
    graph
}
