//! The plain size-change graphs: an argument is below a parameter if its size is, term by term.

use smallvec::SmallVec;
use unravel_lang::program::{Call, FunId, Function, Program};
use unravel_lang::text::Span;

use super::term::{BoundId, SizeTerm};
use super::values::{ValueId, Values};
use super::walk::{Event, walk};
use crate::analysis::sizes::Linear;
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};

/// Functions that call each other, as a call system.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// In increasing order; they are the functions of `system`.
    pub functions: SmallVec<[FunId; 2]>,
    /// What the graphs track for each function. With none, they track the parameters.
    pub measures: Option<Vec<Vec<SizeTerm>>>,
    /// Whether the arcs come from subterms alone, and not from linear facts.
    pub by_subterms: bool,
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
        params: &[ValueId],
        call: &Call,
        span: Span,
        args: &[ValueId],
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
    pub fn measure(&self, function: usize, position: usize) -> SizeTerm {
        self.measures
            .as_ref()
            .map_or(SizeTerm::param(position), |measures| measures[function][position].clone())
    }
}

/// How much the graphs have in them.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// As one would draw them by hand: with the parameters that are written, and with a constant
    /// argument, such as `0`, compared only with the parameter in its own position.
    Plain,
    /// With the variables that a local function captures too, and a constant compared with all.
    Full,
}

/// `functions` must be sorted.
pub fn subterm_graphs(program: &Program, functions: &[FunId], detail: Detail) -> Recursion {
    let skipped = |id: FunId| match detail {
        Detail::Plain => program[id].hidden_params(),
        Detail::Full => program[id].signature.equalities.len(),
    };
    let mut system = CallSystem::new();
    for &id in functions {
        system.add_function(program[id].arity() - skipped(id));
    }
    let mut sites = Vec::new();
    for (source, &caller) in functions.iter().enumerate() {
        walk(program, caller, None, |values, params, event| {
            let Event::Call { call, span, args } = event else { return };
            let Ok(target) = functions.binary_search(&call.function) else { return };
            let old = &params[skipped(caller)..];
            let new = &args[skipped(call.function)..];
            system.add_call(source, target, graph(values, old, new, detail));
            sites.push(CallSite::new(values, (caller, &program[caller]), params, call, span, args));
        });
    }
    let tracked = |&id: &FunId| (skipped(id)..program[id].arity()).map(SizeTerm::param).collect();
    let skips = functions.iter().any(|&id| skipped(id) > 0);
    let measures = skips.then(|| functions.iter().map(tracked).collect());
    Recursion {
        functions: functions.into(),
        measures,
        by_subterms: true,
        system,
        sites,
        uses: Vec::new(),
    }
}

fn graph(
    values: &mut Values,
    params: &[ValueId],
    args: &[ValueId],
    detail: Detail,
) -> SizeChangeGraph {
    let mut graph = SizeChangeGraph::new(params.len(), args.len());
    let unreachable = values.is_absurd();
    let old: SmallVec<[Option<Linear>; 4]> =
        params.iter().map(|&param| values.size(param)).collect();
    for (j, &arg) in args.iter().enumerate() {
        let new = values.size(arg);
        let in_place =
            detail == Detail::Plain && new.as_ref().is_some_and(|new| new.terms().is_empty());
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
