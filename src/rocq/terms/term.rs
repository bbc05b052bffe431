//! The terms themselves.
//!
//! Every function value is a function or a lambda applied to its first arguments.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use num_bigint::BigUint;
use unravel_lang::matching::{Head, Place};
use unravel_lang::program::{ConId, DataId, FunId, Local, Name, Prim, Program, Type};
use unravel_lang::text::Span;

use crate::analysis::record::Point;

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

    /// New variables for fields of its value, called as those in `named` are. A field that the
    /// source does not name is `x`, unless it is of the same type and can take this one's name.
    pub fn fields(&self, types: Vec<Type>, named: &[Var]) -> Vec<Var> {
        let field = |(at, ty): (usize, Type)| match named.get(at).map_or("x", |it| it.name()) {
            "x" if ty == *self.ty() => Var::new(self.name().clone(), ty),
            name => Var::new(name, ty),
        };
        types.into_iter().enumerate().map(field).collect()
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
    /// Where a lambda is written and its last parameter, which tell it from the others.
    pub written: (Span, Option<Local>),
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
    /// Whether it is this function, or the lambda that was lifted to it.
    pub fn is(&self, program: &Program, id: FunId) -> bool {
        match self {
            Callee::Function(own) => *own == id,
            Callee::Lambda(code) => {
                code.written == (program[id].span, program[id].params.last().copied())
            }
        }
    }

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

impl Call {
    pub fn new(callee: Callee, types: Vec<Type>, args: Vec<Term>) -> Call {
        Call { callee, types, site: 0, args }
    }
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
    /// An operation, a call or an application, with the point by which the record knows it.
    At(Point, Box<Term>),
}

#[derive(Clone)]
pub struct Match<B> {
    pub scrutinee: Term,
    pub branches: Vec<Branch<B>>,
    pub otherwise: Option<B>,
    /// The match of the source that this is a test of, and the part of its value that is tested.
    pub tests: Option<(Point, Place)>,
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
        let fields = program.fields_at(id, arguments);
        (if id == ConId::ZERO { Head::Nat(BigUint::ZERO) } else { Head::Con(id) }, fields)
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
            Term::Is(..) => Type::BOOL,
            Term::Prim(prim, _) if prim.is_comparison() => Type::BOOL,
            Term::Nat(_) | Term::Prim(..) => Type::NAT,
            Term::Call(Call { callee, types, args, .. }) => {
                callee.signature(program).1.substitute(types).after(args.len()).clone()
            }
            Term::Apply(function, args) => function.ty(program).after(args.len()).clone(),
            Term::Let(_, _, body) | Term::Clause(_, body) | Term::At(_, body) => body.ty(program),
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
            Term::Is(inner, _) | Term::Clause(_, inner) | Term::At(_, inner) => test(inner),
            Term::Apply(function, args) => test(function) || args.iter().any(test),
            Term::Let(_, value, body) => test(value) || test(body),
            Term::Match(it) => test(&it.scrutinee) || it.bodies().any(test),
        }
    }

    /// Whether it mentions one of the functions, which are sorted.
    pub fn mentions(&self, functions: &[FunId]) -> bool {
        self.mentions_any(&|id| functions.binary_search(&id).is_ok())
    }

    /// Whether it mentions a function that passes the test.
    pub fn mentions_any(&self, test: &dyn Fn(FunId) -> bool) -> bool {
        let itself = match self {
            Term::Call(Call { callee: Callee::Function(id), .. }) => test(*id),
            Term::Call(Call { callee: Callee::Lambda(code), .. }) => code.body.mentions_any(test),
            _ => false,
        };
        itself || self.any_child(|child| child.mentions_any(test))
    }

    /// Each variable that is written in it, from left to right, whether bound there or not.
    pub fn variables(&self) -> Vec<Var> {
        let mut found = Vec::new();
        if let Term::Var(var) = self {
            found.push(var.clone());
        }
        self.any_child(|child| {
            found.extend(child.variables());
            false
        });
        found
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
