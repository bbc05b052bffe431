//! Where a script stands on one path through a tree.

use std::rc::Rc;

use super::cursor::{Cursor, Event};
use super::known::{Known, Value};
use crate::analysis::calls::Bound;
use crate::rocq::obstacle::{Exported, Obstacle};
use crate::rocq::print::Scope;
use crate::rocq::terms::{Env, Var};
use crate::rocq::trees::Tree;

/// How many calls may be unfolded on one path. The specialiser stops well before.
const MOST_UNFOLDINGS: usize = 400;

#[derive(Clone)]
pub struct Path<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) known: Known,
    /// Where the copy is. With none, the proof is on the source's own calls.
    pub(super) cursor: Option<Cursor<'a>>,
    /// What follows each call that is being unfolded, innermost last.
    pub(super) callers: Vec<(Var, Rc<Tree>, Env)>,
    pub(super) unfoldings: usize,
    /// What the result must keep.
    pub(super) bounds: &'a [&'a Bound],
}

impl<'a> Path<'a> {
    pub fn new(scope: Scope<'a>, cursor: Option<Cursor<'a>>, bounds: &'a [&'a Bound]) -> Path<'a> {
        Path { scope, known: Known::default(), cursor, callers: Vec::new(), unfoldings: 0, bounds }
    }

    /// Brings the result of the copy's next computation into scope.
    pub(super) fn result(&mut self, var: &Var, env: &Env, of_copy: bool) -> (Var, Env) {
        let (mut new, env) = env.renew(std::slice::from_ref(var));
        self.scope.bind(&new[0]);
        if let Some(cursor) = self.cursor.as_mut().filter(|_| of_copy) {
            cursor.pass(Value::Term(new[0].term()));
        }
        (new.remove(0), env)
    }

    pub(super) fn unfold(&mut self, var: &Var, rest: &Rc<Tree>, env: &Env) -> Exported<()> {
        self.callers.push((var.clone(), rest.clone(), env.clone()));
        self.unfoldings += 1;
        if self.unfoldings <= MOST_UNFOLDINGS { Ok(()) } else { Err(Obstacle::OutOfStep) }
    }

    pub(super) fn peek(&mut self) -> Option<Event<'a>> {
        Some(self.cursor.as_mut()?.peek(&self.known))
    }
}
