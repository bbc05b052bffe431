//! Substitution. Invariant: it renews each binder, so it never captures.

use std::rc::Rc;

use hashbrown::HashMap;
use unravel_lang::program::Type;

use super::term::{Branch, Call, Match, Term, Var};

/// A substitution for variables and for type variables.
/// By default it changes nothing.
#[derive(Clone, Default)]
pub struct Env {
    pub(super) vars: HashMap<Var, Term>,
    types: Option<Rc<[Type]>>,
}

impl Env {
    pub fn new(types: &[Type]) -> Env {
        Env { vars: HashMap::new(), types: Some(types.into()) }
    }

    pub fn with(&self, vars: &[Var], values: impl IntoIterator<Item = Term>) -> Env {
        let mut env = self.clone();
        env.vars.extend(vars.iter().cloned().zip(values));
        env
    }

    pub fn with_one(&self, var: &Var, value: Term) -> Env {
        self.with(std::slice::from_ref(var), [value])
    }

    pub fn ty(&self, ty: &Type) -> Type {
        self.types.as_ref().map_or_else(|| ty.clone(), |types| ty.substitute(types))
    }

    pub fn types(&self, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// New variables for these binders, and the substitution that holds under them.
    pub fn renew(&self, binders: &[Var]) -> (Vec<Var>, Env) {
        let new: Vec<Var> =
            binders.iter().map(|var| Var::new(var.name().clone(), self.ty(var.ty()))).collect();
        let env = self.with(binders, new.iter().map(Var::term));
        (new, env)
    }

    pub fn terms(&self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&self, term: &Term) -> Term {
        let boxed = |term| Box::new(self.term(term));
        match term {
            Term::Var(var) => self.vars.get(var).unwrap_or(term).clone(),
            Term::Nat(_) => term.clone(),
            Term::Built(head, ty, fields) => {
                Term::Built(head.clone(), self.ty(ty), self.terms(fields))
            }
            Term::Prim(prim, operands) => {
                Term::Prim(*prim, Box::new(operands.each_ref().map(|operand| self.term(operand))))
            }
            Term::Is(tested, number) => Term::Is(boxed(tested), number.clone()),
            Term::Call(call) => Term::Call(self.call(call, self.terms(&call.args))),
            Term::Apply(function, args) => Term::Apply(boxed(function), self.terms(args)),
            Term::Let(var, value, body) => {
                let (mut new, inner) = self.renew(std::slice::from_ref(var));
                Term::Let(new.remove(0), boxed(value), Box::new(inner.term(body)))
            }
            Term::Match(it) => {
                let branch = |branch: &Branch<Term>| {
                    let (fields, inner) = self.renew(&branch.fields);
                    Branch { head: branch.head.clone(), fields, body: inner.term(&branch.body) }
                };
                Term::Match(Box::new(Match {
                    scrutinee: self.term(&it.scrutinee),
                    branches: it.branches.iter().map(branch).collect(),
                    otherwise: it.otherwise.as_ref().map(|body| self.term(body)),
                    tests: None,
                }))
            }
            Term::Clause(_, body) | Term::At(_, body) => self.term(body),
        }
    }

    /// The call at the substituted types, with other arguments.
    pub fn call(&self, call: &Call, args: Vec<Term>) -> Call {
        Call { callee: call.callee.clone(), types: self.types(&call.types), site: call.site, args }
    }
}
