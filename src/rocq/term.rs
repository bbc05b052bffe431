//! Typed terms with matches one constructor deep: the form in which Rocq sees a program.
//!
//! Every function value is a function or a lambda applied to its first arguments, as it is for
//! the specialiser. Invariant: substitution renews each binder, so it never captures.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use hashbrown::HashMap;
use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, DataId, FunId, Name, Prim, Program, Type};
use unravel_lang::text::Span;

pub const BOOL: Type = Type::Data(DataId::BOOL, Vec::new());

/// A variable, which equals only its own clones. Its name is a suggestion to the printer.
#[derive(Clone)]
pub struct Var(Rc<(Name, Type)>);

impl Var {
    pub fn new(name: impl Into<Name>, ty: Type) -> Var {
        Var(Rc::new((name.into(), ty)))
    }

    pub fn name(&self) -> &Name {
        &self.0.0
    }

    pub fn ty(&self) -> &Type {
        &self.0.1
    }

    pub fn term(&self) -> Term {
        Term::Var(self.clone())
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

/// A function, or a lambda whose first parameters are the variables that it captures.
pub struct Code {
    /// Where a lambda is written, which tells it from the others.
    pub span: Span,
    /// How many type variables it has.
    pub variables: usize,
    pub params: Vec<Var>,
    pub result: Type,
    pub body: Term,
}

#[derive(Clone)]
pub enum Callee {
    Function(FunId),
    Lambda(Rc<Code>),
}

impl PartialEq for Callee {
    fn eq(&self, other: &Callee) -> bool {
        match (self, other) {
            (Callee::Function(f), Callee::Function(g)) => f == g,
            (Callee::Lambda(f), Callee::Lambda(g)) => Rc::ptr_eq(f, g),
            _ => false,
        }
    }
}

impl Callee {
    pub fn arity(&self, program: &Program) -> usize {
        match self {
            Callee::Function(id) => program[*id].arity(),
            Callee::Lambda(code) => code.params.len(),
        }
    }

    /// How many type variables it has, and its type over them.
    pub fn signature(&self, program: &Program) -> (usize, Type) {
        match self {
            Callee::Function(id) => {
                let signature = &program[*id].signature;
                (signature.variables.len(), signature.ty.clone())
            }
            Callee::Lambda(code) => (code.variables, curried(&code.params, &code.result)),
        }
    }
}

#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub types: Vec<Type>,
    /// The source's number for this mention.
    pub site: u32,
    pub args: Vec<Term>,
}

#[derive(Clone)]
pub enum Term {
    Var(Var),
    Nat(BigUint),
    /// A constructor or a tuple, with the type of the whole.
    Built(Head, Type, Vec<Term>),
    Prim(Prim, Box<[Term; 2]>),
    /// The test for a number in a pattern that is too large to take apart.
    Is(Box<Term>, BigUint),
    Call(Call),
    Apply(Box<Term>, Vec<Term>),
    Let(Var, Box<Term>, Box<Term>),
    Match(Box<Match<Term>>),
    /// The right side of a clause, with the clause's names for the variables around it.
    Clause(Vec<(Var, Name)>, Box<Term>),
}

#[derive(Clone)]
pub struct Match<B> {
    pub scrutinee: Term,
    pub branches: Vec<Branch<B>>,
    pub otherwise: Option<B>,
}

#[derive(Clone)]
pub struct Branch<B> {
    pub head: Head,
    pub fields: Vec<Var>,
    pub body: B,
}

impl<B> Match<B> {
    pub fn bodies(&self) -> impl Iterator<Item = &B> {
        self.branches.iter().map(|branch| &branch.body).chain(&self.otherwise)
    }

    /// The variables that a value with this head binds, and the body that it selects.
    pub fn select(&self, head: &Head) -> (&[Var], &B) {
        match self.branches.iter().find(|branch| branch.head == *head) {
            Some(branch) => (&branch.fields, &branch.body),
            None => (&[], self.otherwise.as_ref().expect("a match is exhaustive")),
        }
    }
}

pub fn curried(params: &[Var], result: &Type) -> Type {
    params.iter().rfold(result.clone(), |to, param| Type::arrow(param.ty().clone(), to))
}

pub fn type_variables(count: usize) -> Vec<Type> {
    (0..count as u32).map(Type::Var).collect()
}

/// The heads of a type's values, in the order in which Rocq has them, with their fields.
pub fn heads(program: &Program, ty: &Type) -> Vec<(Head, Vec<Type>)> {
    let (constructors, arguments) = match ty {
        Type::Tuple(parts) => return vec![(Head::Tuple(parts.len()), parts.clone())],
        Type::Data(DataId::BOOL, none) => (&[ConId::TRUE, ConId::FALSE][..], none),
        Type::Data(DataId::MAYBE, arguments) => (&[ConId::JUST, ConId::NOTHING][..], arguments),
        Type::Data(data, arguments) => (&program[*data].constructors[..], arguments),
        Type::Var(_) | Type::Arrow(_) => return Vec::new(),
    };
    let head = |&id: &ConId| {
        let fields = program[id].fields.iter().map(|field| field.substitute(arguments));
        (if id == ConId::ZERO { Head::Nat(BigUint::ZERO) } else { Head::Con(id) }, fields.collect())
    };
    constructors.iter().map(head).collect()
}

impl Term {
    pub fn built(head: Head, ty: Type, fields: Vec<Term>) -> Term {
        match head {
            Head::Nat(number) => Term::Nat(number),
            head => Term::Built(head, ty, fields),
        }
    }

    pub fn truth(yes: bool) -> Term {
        Term::Built(Head::Con(if yes { ConId::TRUE } else { ConId::FALSE }), BOOL, Vec::new())
    }

    /// The head and the fields, if the term shows them. A number is 0 or a successor.
    pub fn split(&self) -> Option<(Head, Vec<Term>)> {
        match self {
            Term::Nat(number) if *number == BigUint::ZERO => {
                Some((Head::Nat(BigUint::ZERO), Vec::new()))
            }
            Term::Nat(number) => Some((Head::Con(ConId::SUC), vec![Term::Nat(number - 1u32)])),
            Term::Built(head, _, fields) => Some((head.clone(), fields.clone())),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<BigUint> {
        match self {
            Term::Nat(number) => Some(number.clone()),
            Term::Built(Head::Con(ConId::SUC), _, fields) => Some(fields[0].as_number()? + 1u32),
            _ => None,
        }
    }

    /// The term as a function that still lacks arguments.
    pub fn as_closure(&self, program: &Program) -> Option<&Call> {
        match self {
            Term::Call(call) if call.args.len() < call.callee.arity(program) => Some(call),
            _ => None,
        }
    }

    pub fn ty(&self, program: &Program) -> Type {
        match self {
            Term::Var(var) => var.ty().clone(),
            Term::Built(_, ty, _) => ty.clone(),
            Term::Is(..) => BOOL,
            Term::Prim(prim, _) if prim.is_comparison() => BOOL,
            Term::Nat(_) | Term::Prim(..) => Type::NAT,
            Term::Call(Call { callee, types, args, .. }) => {
                callee.signature(program).1.substitute(types).after(args.len()).clone()
            }
            Term::Apply(function, args) => function.ty(program).after(args.len()).clone(),
            Term::Let(_, _, body) | Term::Clause(_, body) => body.ty(program),
            Term::Match(it) => it.branches[0].body.ty(program),
        }
    }

    /// Whether the test holds of a direct part. The code of a lambda is not a part.
    pub fn any_child(&self, mut test: impl FnMut(&Term) -> bool) -> bool {
        match self {
            Term::Var(_) | Term::Nat(_) => false,
            Term::Built(_, _, parts) | Term::Call(Call { args: parts, .. }) => {
                parts.iter().any(test)
            }
            Term::Prim(_, operands) => operands.iter().any(test),
            Term::Is(inner, _) | Term::Clause(_, inner) => test(inner),
            Term::Apply(function, args) => test(function) || args.iter().any(test),
            Term::Let(_, value, body) => test(value) || test(body),
            Term::Match(it) => test(&it.scrutinee) || it.bodies().any(test),
        }
    }

    /// Whether it mentions one of the functions, which are sorted.
    pub fn mentions(&self, functions: &[FunId]) -> bool {
        let itself = match self {
            Term::Call(Call { callee: Callee::Function(id), .. }) => {
                functions.binary_search(id).is_ok()
            }
            Term::Call(Call { callee: Callee::Lambda(code), .. }) => code.body.mentions(functions),
            _ => false,
        };
        itself || self.any_child(|child| child.mentions(functions))
    }

    pub fn node_count(&self) -> usize {
        let mut count = 1;
        self.any_child(|child| {
            count += child.node_count();
            false
        });
        count
    }
}

/// A substitution for variables and for type variables.
#[derive(Clone)]
pub struct Env {
    vars: HashMap<Var, Term>,
    types: Rc<[Type]>,
}

impl Env {
    pub fn new(types: &[Type]) -> Env {
        Env { vars: HashMap::new(), types: types.into() }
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
        ty.substitute(&self.types)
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
                }))
            }
            Term::Clause(_, body) => self.term(body),
        }
    }

    /// The call at the substituted types, with other arguments.
    pub fn call(&self, call: &Call, args: Vec<Term>) -> Call {
        Call { callee: call.callee.clone(), types: self.types(&call.types), site: call.site, args }
    }
}
