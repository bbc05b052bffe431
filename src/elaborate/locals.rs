//! The variables of a core definition that is being made.

use unravel_lang::program as rec;

use super::convert::{self, names};
use crate::ind::tree::*;

/// The names of the variables of a definition that is being made.
pub struct Locals(pub Vec<Name>);

impl Locals {
    /// Those of a function, with the same numbers.
    pub fn of(function: &rec::Function) -> Locals {
        Locals(names(&function.locals))
    }

    pub fn fresh(&mut self, name: &str) -> Local {
        self.0.push(name.into());
        Local::new(self.0.len() - 1)
    }

    /// New variables, named after the parameters of `function`.
    pub fn fresh_params(&mut self, function: &rec::Function) -> Vec<Local> {
        (0..function.arity()).map(|position| self.fresh(function.param_name(position))).collect()
    }
}

/// The parameters of a function, among the variables that [`Locals::of`] gives it.
pub fn params_of(function: &rec::Function) -> Vec<Local> {
    function.params.iter().copied().map(convert::local).collect()
}

pub fn variable(local: Local, place: Place) -> Expr {
    ExprKind::Local(local).at(place)
}

/// Puts `let`s around `body`.
pub fn bind_all(bindings: Vec<(Local, Expr)>, body: Expr) -> Expr {
    bindings.into_iter().rfold(body, |body, (local, value)| {
        let place = body.place;
        ExprKind::Case(Box::new(value), vec![(Pattern::Var(local), body)]).at(place)
    })
}

/// Makes `expr` a variable, and adds to `bindings` if it was not one.
pub fn name(
    expr: &mut Expr,
    wanted: &str,
    locals: &mut Locals,
    bindings: &mut Vec<(Local, Expr)>,
) -> Local {
    if let ExprKind::Local(local) = expr.kind {
        return local;
    }
    let local = locals.fresh(wanted);
    bindings.push((local, std::mem::replace(expr, variable(local, expr.place))));
    local
}
