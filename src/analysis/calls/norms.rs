//! Norms: functions such as `length` that measure a value in another way than by its size.
//!
//! A norm matches its one parameter one constructor deep, and each clause does arithmetic on
//! fields and on norms of fields. It is known by that form, whatever its name.

use unravel_lang::program::*;

/// Whether `id` is a norm, given which of the functions that it calls are.
pub fn is_norm(program: &Program, id: FunId, known: impl Fn(FunId) -> bool) -> bool {
    let function = &program[id];
    let (ExprKind::Case(case), [param]) = (&function.body.kind, &function.params[..]) else {
        return false;
    };
    let on_data =
        matches!(function.param_types().next(), Some(Type::Data(data, _)) if *data != DataId::NAT);
    if !on_data
        || *function.result_type() != Type::NAT
        || !matches!(case.scrutinee.kind, ExprKind::Local(_))
    {
        return false;
    }
    let binds = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Any | PatternKind::Var(_));
    case.alternatives.iter().all(|Alternative { pattern, body }| {
        let mut arithmetic = match &pattern.kind {
            PatternKind::Con(_, fields) => fields.iter().all(binds),
            other => matches!(other, PatternKind::Any),
        };
        body.walk(&mut |part| {
            arithmetic &= match &part.kind {
                ExprKind::Local(local) => local != param,
                ExprKind::Nat(_) | ExprKind::Con(ConId::SUC, _) => true,
                ExprKind::Prim(prim, _) => !prim.is_comparison(),
                ExprKind::Call(Call { function, args, .. }) => {
                    (*function == id || known(*function))
                        && matches!(args[..], [Expr { kind: ExprKind::Local(_), .. }])
                }
                _ => false,
            }
        });
        arithmetic
    })
}

/// Whether the norm can be taken of a value of type `ty`.
pub fn norm_applies(program: &Program, norm: FunId, ty: &Type) -> bool {
    let mut chosen = vec![None; program[norm].signature.variables.len()];
    program[norm].param_types().next().is_some_and(|general| general.has_instance(ty, &mut chosen))
}
