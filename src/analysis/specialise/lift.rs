//! Lambda lifting. With it every function value is a function applied to some arguments, which
//! is a shape that calls can be compared by.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::*;
use unravel_lang::typing::Checker;

use super::limits::MAX_COPIES;
use crate::analysis::record::Points;

/// A function with no lambda in its body, and the points of the source that its parts stand at.
pub(super) type Body = (Rc<Function>, Rc<Points>);

/// The functions that have been lifted so far.
#[derive(Default)]
pub struct Lifted {
    bodies: HashMap<FunId, Body>,
    /// The function that each lambda was written in.
    owners: HashMap<FunId, FunId>,
    failed: HashSet<FunId>,
}

impl Lifted {
    /// The function that a lambda was written in, or else the function itself.
    pub fn owner(&self, function: FunId) -> FunId {
        self.owners.get(&function).copied().unwrap_or(function)
    }

    pub(super) fn is_lambda(&self, function: FunId) -> bool {
        self.owners.contains_key(&function)
    }

    /// The function with no lambda in its body. Its lambdas are added to the program.
    pub(super) fn get(&mut self, program: &mut Program, id: FunId) -> Option<Body> {
        if !self.bodies.contains_key(&id) && !self.failed.contains(&id) {
            let mut function = program[id].clone();
            let mut room = MAX_COPIES;
            match self.lift(program, id, &mut function.body, &mut room) {
                Some(()) => {
                    let function = Rc::new(function);
                    let lambda = function.params.last().copied().filter(|_| self.is_lambda(id));
                    let points = Points::new(self.owner(id), lambda, &function.body);
                    self.bodies.insert(id, (function, Rc::new(points)));
                }
                None => _ = self.failed.insert(id),
            }
        }
        self.bodies.get(&id).cloned()
    }

    fn lift(
        &mut self,
        program: &mut Program,
        owner: FunId,
        expr: &mut Expr,
        room: &mut usize,
    ) -> Option<()> {
        let mut done = Some(());
        expr.each_child_mut(|child| {
            done = done.and_then(|()| self.lift(program, owner, child, room))
        });
        done?;
        let ExprKind::Lambda(params, body) = &expr.kind else { return Some(()) };
        *room = room.checked_sub(1)?;
        let captured = expr.free_locals();
        let span = expr.span;
        let locals = program[owner].locals.clone();
        let params = [&captured[..], params].concat();
        let signature = Checker::default().infer(program, &params, body, locals.len()).ok()?;
        let name = program[owner].name.clone();
        let function = program.add_function(Function {
            name,
            span,
            signature,
            params,
            body: (**body).clone(),
            locals,
            measure: Vec::new(),
            requires: None,
            kind: FunctionKind::Declared,
        });
        self.owners.insert(function, self.owner(owner));
        let args = captured.into_iter().map(|local| ExprKind::Local(local).at(span)).collect();
        expr.kind = ExprKind::Call(Call { function, site: 0, args });
        Some(())
    }
}
