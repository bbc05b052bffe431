//! What a call tree is made of.

use std::rc::Rc;

use unravel_lang::program::{FunId, Type};

use crate::rocq::terms::{Call, Callee, Instance, Match, Outline, Term, Var};

pub enum Tree {
    Ret(Term),
    Call(UnitCall, Var, Rc<Tree>),
    /// Names a value that needs no recursive call.
    Bind(Term, Var, Rc<Tree>),
    /// Names a function with recursive calls in it, given its parameters and its body.
    Fun(Vec<Var>, Rc<Tree>, Var, Rc<Tree>),
    Match(Match<Rc<Tree>>),
}

pub struct UnitCall {
    pub unit: usize,
    pub site: u32,
    pub types: Vec<Type>,
    pub args: Vec<Term>,
}

pub struct Unit {
    pub origin: FunId,
    pub(super) outlines: Vec<Outline>,
    /// The origin with its arguments. The holes are the unit's parameters.
    pub instance: Instance,
}

impl Unit {
    /// The call that the unit stands for.
    pub fn call(&self) -> Call {
        let Instance { types, args, .. } = &self.instance;
        Call {
            callee: Callee::Function(self.origin),
            types: types.clone(),
            site: 0,
            args: args.clone(),
        }
    }
}

impl Tree {
    /// Whether the test holds of the tree or of one inside it.
    pub fn any(&self, test: &impl Fn(&Tree) -> bool) -> bool {
        test(self)
            || match self {
                Tree::Ret(_) => false,
                Tree::Call(_, _, rest) | Tree::Bind(_, _, rest) => rest.any(test),
                Tree::Fun(_, body, _, rest) => body.any(test) || rest.any(test),
                Tree::Match(it) => it.bodies().any(|body| body.any(test)),
            }
    }
}
