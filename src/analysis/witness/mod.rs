//! Searches for an input on which a refused function never returns.
//!
//! The search is by narrowing: it runs a function on unknowns, and when the run must look at one,
//! tries each small shape for it. It stops when a call leads to an instance of itself. The run
//! between the two looked at no unknown, so it can be repeated from the second call, for ever
//! (the looping criterion of term rewriting).
//!
//! For `f 0 y = y; f (Suc x) y = f (Suc y) x`, the run must look at the first argument. With `Suc x` for it,
//! `f (Suc x) y` leads to `f (Suc y) x`, which is an instance. So `f 1 0` never returns.
//!
//! Invariant: a witness is a proof, and finding none proves nothing. The budget counts steps, so
//! the outcome is the same on every run.

mod arithmetic;
mod inputs;
mod instance;
mod number;
mod run;
mod show;
mod split;
mod term;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use hashbrown::HashSet;
use indexmap::IndexSet;
use unravel_lang::add_expression;
use unravel_lang::eval::{Limits, evaluate};
use unravel_lang::program::{ExprKind, FunId, Function, Program, Type};
use unravel_lang::stack::with_stack;
use unravel_lang::text::Source;

use inputs::Input;
use run::{Repeat, Run};
use term::Fuel;

/// The steps that the search in one component may take.
const BUDGET: usize = 400_000;
/// The steps of the first run on an input. One that uses them up is tried again with more.
const FIRST_RUN: usize = 2_000;
const LONGEST_RUN: usize = 128_000;
/// The steps for writing out what one run found, and for refining its input.
const BETWEEN_RUNS: usize = 50_000;

/// A proof that a function does not terminate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub function: FunId,
    /// An application of `function`, valid in the file's scope, that never returns.
    pub expression: String,
    /// Calls that each lead to the next. The last is the first again, or an instance of it, where
    /// a variable stands for any value. In a long chain, `…` stands for the middle.
    pub repeats: Vec<String>,
}

/// Looks for a witness in a strongly connected `component`, most of all along `cycle`.
pub fn find(program: &Program, component: &[FunId], cycle: &[FunId]) -> Option<Witness> {
    let named = |id: &&FunId| program.scope.functions.get(&program[**id].name) == Some(id);
    let starts: IndexSet<FunId> = cycle.iter().chain(component).filter(named).copied().collect();
    with_stack(|| search(program, &starts, &component.iter().copied().collect()))
}

/// The inputs that are still to be tried for one function, the least refined first.
struct Frontier {
    queue: VecDeque<(Input, usize)>,
    seen: HashSet<Input>,
}

/// An input is for one of `starts`, and a call of any function of the `component` may repeat.
fn search(
    program: &Program,
    starts: &IndexSet<FunId>,
    component: &IndexSet<FunId>,
) -> Option<Witness> {
    let mut frontiers: Vec<Frontier> = Vec::new();
    // The function at rank `n` gets a share of the budget in proportion to `1 / (n + 1)`.
    let mut turns: BinaryHeap<_> = (0..starts.len()).map(|rank| Reverse((rank, rank))).collect();
    let mut spent = 0;
    let mut second_best = None;
    while let Some(Reverse((charged, rank))) = turns.pop().filter(|_| spent < BUDGET) {
        unravel_lang::interrupt::checkpoint();
        if rank == frontiers.len() {
            let queue = [(Input::unknown(program, starts[rank]), FIRST_RUN)].into();
            frontiers.push(Frontier { queue, seen: HashSet::new() });
        }
        let Frontier { queue, seen } = &mut frontiers[rank];
        let Some((input, steps)) = queue.pop_front() else { continue };
        let run = Run::of(program, component, &input, steps);
        let mut fuel = Fuel::new(BETWEEN_RUNS);
        if let Some(repeat) = run.repeat.as_ref().filter(|it| it.own || second_best.is_none()) {
            match witness(program, component, &input, &run, repeat, &mut fuel) {
                Some(witness) if repeat.own => return Some(witness),
                witness => second_best = second_best.or(witness),
            }
        }
        for refined in run.splits().flat_map(|split| input.refinements(program, split, &mut fuel)) {
            if seen.insert(refined.clone()) {
                queue.push_back((refined, FIRST_RUN));
            }
        }
        if run.fuel.left() == 0 && steps < LONGEST_RUN && run.repeat.is_none() {
            queue.push_back((input.clone(), 8 * steps));
        }
        let cost = (steps - run.fuel.left()) + (BETWEEN_RUNS - fuel.left());
        spent += cost;
        turns.push(Reverse((charged + cost * (rank + 1), rank)));
    }
    second_best
}

/// Fails if the input has no value that can be written in the file's scope.
fn witness(
    program: &Program,
    component: &IndexSet<FunId>,
    input: &Input,
    run: &Run,
    repeat: &Repeat,
    fuel: &mut Fuel,
) -> Option<Witness> {
    let least = input.least(program, fuel)?;
    let expression = show::expression(program, &least, run)?;
    if !meets_condition(program, input.function, &expression) {
        return None;
    }
    // A call that meets itself with the very same arguments is the plainer proof.
    let plain = Run::of(program, component, &least, FIRST_RUN);
    fuel.burn(FIRST_RUN - plain.fuel.left());
    let repeats = match &plain.repeat {
        Some(exact) if exact.own == repeat.own => show::repeats(program, &plain, exact),
        _ => show::repeats(program, run, repeat),
    };
    Some(Witness { function: input.function, expression, repeats })
}

/// A function is free to loop where its precondition fails. So this runs the same call with the
/// precondition in place of the body.
fn meets_condition(program: &Program, function: FunId, expression: &str) -> bool {
    let Some(condition) = &program[function].requires else { return true };
    let mut program = program.clone();
    let Ok(entry) = add_expression(&mut program, &Source::new("witness", expression)) else {
        return false;
    };
    let test = Function { body: condition.clone(), ..program[function].clone() };
    let arity = test.arity();
    let test = program.add_function(test);
    let Function { body, signature, .. } = &mut program.functions[entry.index()];
    match &mut body.kind {
        ExprKind::Call(call) if call.function == function && call.args.len() == arity => {
            call.function = test
        }
        _ => return false,
    }
    signature.ty = Type::BOOL;
    let limits = Limits { steps: Some(LONGEST_RUN as u64), ..Limits::default() };
    evaluate(&program, entry, limits).is_ok_and(|value| value == "True")
}
