//! The type of each part of a function, for a target language that wants them written out.

use super::check::{Checker, Notes};
use super::unify::{Ty, Unifier};
use crate::program::{Call, Expr, Function, Local, Program, Type};

/// The types in one function. One that nothing decides, such as the element type in `length []`,
/// is the unit type.
///
/// A type can be exponentially large, so each question takes its parts out of some `room`, and
/// has no answer past that.
pub struct Typing {
    types: Unifier,
    locals: Vec<Option<Ty>>,
    notes: Notes,
}

impl Typing {
    /// Gives nothing unless the function is well typed, as those of a loaded program are.
    pub fn of(program: &Program, function: &Function) -> Option<Typing> {
        let Function { signature, params, body, locals, .. } = function;
        let mut checker = Checker { notes: Some(Notes::default()), ..Checker::default() };
        checker.declared(program, signature, params, body, locals.len()).ok()?;
        checker.types.settle_unknowns();
        Some(Typing { types: checker.types, locals: checker.locals, notes: checker.notes? })
    }

    pub fn local(&mut self, local: Local, room: &mut usize) -> Option<Type> {
        self.export(self.locals[local.index()].unwrap_or(Unifier::NAT), room)
    }

    /// `expr` must be a part of the function itself, and not of a clone.
    pub fn expr(&mut self, expr: &Expr, room: &mut usize) -> Option<Type> {
        self.export(self.notes.exprs[&std::ptr::from_ref(expr)], room)
    }

    /// What the callee's type variables stand for.
    pub fn arguments(&mut self, call: &Call, room: &mut usize) -> Option<Vec<Type>> {
        let all = self.notes.calls[&std::ptr::from_ref(call)];
        (0..all.len()).map(|at| self.export(self.types.part(all, at), room)).collect()
    }

    fn export(&mut self, ty: Ty, room: &mut usize) -> Option<Type> {
        self.types.export(ty, &mut Vec::new(), room)
    }
}
