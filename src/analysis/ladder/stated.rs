//! The measures that the user states, as terms of linear arithmetic.

use hashbrown::HashSet;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use crate::analysis::calls::SizeTerm;

/// How many nodes of arithmetic helpers one measure may unfold.
const MOST_NODES: usize = 500;

/// The parts of the function's measure, or the place of what cannot be in one.
pub fn terms(
    program: &Program,
    norms: &HashSet<FunId>,
    function: &Function,
) -> Result<Vec<SizeTerm>, Span> {
    let params: Vec<_> = function
        .params
        .iter()
        .enumerate()
        .map(|(position, &param)| (param, SizeTerm::param(position)))
        .collect();
    function
        .measure
        .iter()
        .map(|part| {
            let mut nodes_left = MOST_NODES;
            term(program, norms, part, &params, &mut nodes_left)
        })
        .collect()
}

fn term(
    program: &Program,
    norms: &HashSet<FunId>,
    expr: &Expr,
    scope: &[(Local, SizeTerm)],
    room: &mut usize,
) -> Result<SizeTerm, Span> {
    *room = room.checked_sub(1).ok_or(expr.span)?;
    let mut part = |expr| term(program, norms, expr, scope, room);
    match &expr.kind {
        ExprKind::Local(local) => {
            let (_, found) = scope.iter().find(|(known, _)| known == local).ok_or(expr.span)?;
            found.each_subject(&mut |_, _| *room = room.saturating_sub(1));
            Ok(found.clone())
        }
        ExprKind::Nat(number) => {
            u64::try_from(number).map(SizeTerm::Constant).map_err(|_| expr.span)
        }
        ExprKind::Con(ConId::SUC, inner) => Ok(part(&inner[0])?.plus(SizeTerm::Constant(1))),
        ExprKind::Prim(Prim::Arithmetic(operator), operands) => Ok(SizeTerm::Arithmetic(
            *operator,
            Box::new([part(&operands[0])?, part(&operands[1])?]),
        )),
        ExprKind::Call(Call { function, args, .. }) if args.len() == program[*function].arity() => {
            let args: Vec<SizeTerm> = args.iter().map(part).collect::<Result<_, _>>()?;
            if let ([SizeTerm::Size(subject)], true) = (&args[..], norms.contains(function)) {
                return Ok(SizeTerm::Norm(*function, *subject));
            }
            let scope: Vec<_> = program[*function].params.iter().copied().zip(args).collect();
            term(program, norms, &program[*function].body, &scope, room).map_err(|_| expr.span)
        }
        _ => Err(expr.span),
    }
}
