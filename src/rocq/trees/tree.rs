//! What a call tree is made of.

use std::rc::Rc;

use unravel_lang::program::{FunId, Type};

use crate::analysis::record::Address;
use crate::rocq::terms::{Call, Callee, Env, Instance, Match, Outline, Term, Var};

/// Its addresses start at the call that it is the tree of.
pub enum Tree {
    Ret(Term),
    Call(UnitCall, Var, Rc<Tree>),
    /// Names a value that needs no recursive call.
    Bind(Address, Term, Var, Rc<Tree>),
    /// Names a function with recursive calls in it.
    Fun(Lambda, Var, Rc<Tree>),
    /// Names the value of a match, so that its branches share the rest. It is a lambda of nothing.
    Join(Lambda, Var, Rc<Tree>),
    Match(Match<Rc<Tree>>),
    /// Notes the value that the source tests at an address. Rocq does not see this.
    Look(Address, Term, Rc<Tree>),
    /// Notes that the function's body stands for this call.
    Inlined(Call, Address, Rc<Tree>),
}

pub struct UnitCall {
    pub unit: usize,
    pub address: Address,
    /// The source's number for the mention of the function.
    pub site: u32,
    pub types: Vec<Type>,
    pub args: Vec<Term>,
}

pub struct Lambda {
    pub params: Vec<Var>,
    pub body: Rc<Tree>,
    /// The function as the source writes it.
    pub value: Term,
}

/// Where a body or a tree is being read: the values of its variables, and the call that runs it.
#[derive(Clone, Default)]
pub struct Frame {
    pub env: Env,
    pub address: Address,
    /// The call whose result that call's result is at once, if it is made last in another.
    pub returns_from: Option<Address>,
}

impl Frame {
    pub fn new(env: Env, address: Address) -> Frame {
        Frame { env, address, returns_from: None }
    }

    pub fn with(&self, env: Env) -> Frame {
        Frame { env, address: self.address.clone(), returns_from: self.returns_from.clone() }
    }

    /// The whole address of what is at this one in the tree.
    pub fn locate(&self, address: &Address) -> Address {
        let outer = self.returns_from.as_ref().filter(|_| address.is_in_result());
        outer.unwrap_or(&self.address).join(address)
    }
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
        Call::new(Callee::Function(self.origin), types.clone(), args.clone())
    }

    /// The same at these types, and with these values in its holes.
    pub fn call_at(&self, types: &[Type], holes: &[Term]) -> Call {
        let env = Env::new(types).with(&self.instance.holes, holes.iter().cloned());
        env.call(&self.call(), env.terms(&self.instance.args))
    }

    /// Whether each call of `other` is also one of this unit.
    pub fn covers(&self, other: &Unit) -> bool {
        self.origin == other.origin
            && self.outlines.len() == other.outlines.len()
            && self.outlines.iter().zip(&other.outlines).all(|(wide, narrow)| wide.covers(narrow))
    }
}

impl Tree {
    /// The tree and all those inside it.
    pub fn nodes(&self) -> Vec<&Tree> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(&tree) = all.get(next) {
            match tree {
                Tree::Ret(_) => {}
                Tree::Call(.., rest)
                | Tree::Bind(.., rest)
                | Tree::Look(.., rest)
                | Tree::Inlined(.., rest) => all.push(rest),
                Tree::Fun(lambda, _, rest) | Tree::Join(lambda, _, rest) => {
                    all.extend([&*lambda.body, rest])
                }
                Tree::Match(it) => all.extend(it.bodies().map(Rc::as_ref)),
            }
            next += 1;
        }
        all
    }

    pub fn calls(&self) -> impl Iterator<Item = &UnitCall> {
        self.nodes().into_iter().filter_map(|node| match node {
            Tree::Call(call, ..) => Some(call),
            _ => None,
        })
    }

    pub fn has_joins(&self) -> bool {
        self.nodes().iter().any(|node| matches!(node, Tree::Join(..)))
    }

    /// The functions that are inlined in it, as often as they are.
    pub fn inlined(&self) -> impl Iterator<Item = FunId> {
        self.nodes().into_iter().filter_map(|node| match node {
            Tree::Inlined(Call { callee: Callee::Function(id), .. }, ..) => Some(*id),
            _ => None,
        })
    }
}
