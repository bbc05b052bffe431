//! Undoes A-normal form where no proof needs it: a value that is used once, right away, goes
//! back to where it is used.

use unravel_lang::stack::map_in_parallel;

use super::certify::MANY_DEFINITIONS;
use crate::ind::Mention;
use crate::ind::tree::*;
use crate::kernel::Declarations;

/// Tidies these definitions, except where that would leave a goal without its proof.
pub fn tidy(program: &mut Program, definitions: &[DefId]) {
    let mut originals = Vec::new();
    for &id in definitions {
        let Definition { body, locals, .. } = &mut program.definitions[id.index()];
        originals.push((id, body.clone()));
        let mut uses = vec![0; locals.len()];
        body.each_mention(&mut |mention| match mention {
            Mention::Value(local) => uses[local.index()] += 1,
            Mention::Size(local) => uses[local.index()] += 2,
            Mention::Definition(_) => {}
        });
        float_lets(body);
        inline(body, &uses);
    }
    if let Ok(declarations) = Declarations::check(program) {
        let if_broken = |(): &mut (), (id, body): (DefId, Expr)| {
            declarations.check_definition(id).is_err().then_some((id, body))
        };
        let broken = map_in_parallel(originals, MANY_DEFINITIONS, || (), if_broken);
        originals = broken.into_iter().flatten().collect();
    }
    for (id, body) in originals {
        program.definitions[id.index()].body = body;
    }
}

/// `let x = (let y = a in b) in c` becomes `let y = a in let x = b in c`.
fn float_lets(expr: &mut Expr) {
    while let ExprKind::Case(value, outer) = &mut expr.kind
        && outer.len() == 1
        && let ExprKind::Case(_, inner) = &mut value.kind
        && let [(Pattern::Var(_), result)] = &mut inner[..]
    {
        let placeholder = ExprKind::List(Vec::new()).at(result.place);
        let result = std::mem::replace(result, placeholder);
        let mut floated = std::mem::replace(&mut **value, result);
        if let ExprKind::Case(_, inner) = &mut floated.kind {
            std::mem::swap(&mut inner[0].1, expr);
        }
        *expr = floated;
    }
    expr.each_child_mut(float_lets);
}

fn inline(expr: &mut Expr, uses: &[usize]) {
    expr.each_child_mut(|child| inline(child, uses));
    restore_list(expr);
    if let ExprKind::Case(value, alternatives) = &mut expr.kind
        && let [(Pattern::Var(local), body)] = &mut alternatives[..]
        && uses[local.index()] == 1
        && !matches!(value.kind, ExprKind::Case(..))
        && substitute(body, *local, value)
    {
        *expr = std::mem::replace(body, ExprKind::List(Vec::new()).at(body.place));
    }
}

/// Specialisation takes a list literal apart into its cells.
fn restore_list(expr: &mut Expr) {
    let ExprKind::Build(Tag::Con(CONS), cell) = &mut expr.kind else { return };
    let rest = match &mut cell[1].kind {
        ExprKind::Build(Tag::Con(NIL), _) => Vec::new(),
        ExprKind::List(elements) => std::mem::take(elements),
        _ => return,
    };
    expr.kind = ExprKind::List(cell.drain(..1).chain(rest).collect());
}

/// Swaps `value` for the use of `local`, if evaluating `expr` is sure to reach it just once.
fn substitute(expr: &mut Expr, local: Local, value: &mut Expr) -> bool {
    match &mut expr.kind {
        ExprKind::Local(used) if *used == local => {
            std::mem::swap(expr, value);
            true
        }
        ExprKind::Case(scrutinee, _) => substitute(scrutinee, local, value),
        ExprKind::Lambda(..) => false,
        // A step is erased, and its term is not evaluated.
        ExprKind::Step(..) => false,
        _ => {
            let mut done = false;
            expr.each_child_mut(|child| done = done || substitute(child, local, value));
            done
        }
    }
}
