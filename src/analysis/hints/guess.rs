//! Guesses a measure for a function that has none, from how some numbers change on samples.
//!
//! It takes a number that no call makes larger and some call makes smaller, drops those calls, and goes
//! on (Bulwahn, Krauss and Nipkow, *Finding lexicographic orders for termination proofs*, 2007).

use unravel_lang::program::*;

use super::claims::variable;
use crate::analysis::calls::norm_applies;
use crate::analysis::lemmas::call;

const MOST_NORMS: usize = 3;
/// With more numbers than this, their differences are not tried.
const FEW: usize = 5;

/// For one call, the values of some measures before it and after it, on each sample.
pub type Changes = Vec<[Vec<u64>; 2]>;

/// Each with how it is written.
pub fn candidates(program: &Program, id: FunId, norms: &[FunId]) -> Vec<(Expr, String)> {
    let function = &program[id];
    let span = function.span;
    let mut numbers: Vec<(Expr, Phrase)> = Vec::new();
    for (position, ty) in function.param_types().enumerate() {
        let param = (
            variable(function.params[position], span),
            Phrase::atom(function.param_name(position)),
        );
        if *ty == Type::NAT {
            numbers.push(param);
            continue;
        }
        for &norm in norms.iter().filter(|&&norm| norm_applies(program, norm, ty)).take(MOST_NORMS)
        {
            let shown = Phrase::atom(program.show_function(norm)).applied([param.1.clone()]);
            numbers.push((call(norm, vec![param.0.clone()], span), shown));
        }
    }
    let with = |operator: Operator, a: &(Expr, Phrase), b: &(Expr, Phrase)| {
        let expr = ExprKind::Prim(operator.into(), Box::new([a.0.clone(), b.0.clone()])).at(span);
        (expr, a.1.clone().operation(operator, b.1.clone()))
    };
    let one = (ExprKind::Nat(1u32.into()).at(span), Phrase::atom(1));
    let mut all = numbers.clone();
    let few = if numbers.len() <= FEW { &numbers[..] } else { &[] };
    for (at, a) in few.iter().enumerate() {
        for b in &few[..at] {
            all.extend([
                with(Operator::Monus, a, b),
                with(Operator::Monus, b, a),
                with(Operator::Add, b, a),
            ]);
            all.extend(
                [(a, b), (b, a)]
                    .map(|(a, b)| with(Operator::Monus, &with(Operator::Add, a, &one), b)),
            );
        }
    }
    all.into_iter().map(|(expr, shown)| (expr, shown.into())).collect()
}

/// The candidates that make a lexicographic order on which each call goes down.
pub fn lexicographic(mut calls: Vec<&Changes>, candidates: usize) -> Option<Vec<usize>> {
    let falls = |call: &Changes, at: usize| call.iter().all(|[old, new]| new[at] < old[at]);
    let never_grows = |call: &Changes, at: usize| call.iter().all(|[old, new]| new[at] <= old[at]);
    calls.retain(|call| !call.is_empty());
    let mut chosen = Vec::new();
    while !calls.is_empty() {
        let safe = (0..candidates).filter(|&at| calls.iter().all(|call| never_grows(call, at)));
        let progress = |at: usize| calls.iter().filter(|call| falls(call, at)).count();
        let best =
            safe.filter(|&at| progress(at) > 0).min_by_key(|&at| calls.len() - progress(at))?;
        calls.retain(|call| !falls(call, best));
        chosen.push(best);
    }
    if chosen.is_empty() {
        chosen.extend((candidates > 0).then_some(0));
    }
    Some(chosen)
}
