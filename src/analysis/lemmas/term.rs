//! Typed terms: what statements and proofs speak of. They have no matches, and a lambda is a function
//! that is applied to what it captures.

use std::sync::Arc;

use unravel_lang::program::{ConId, FunId, Prim, Program, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// An index into the variables of the statement or the proof.
    Variable(usize, Type),
    Number(u64),
    /// With the type of the whole.
    Con(ConId, Type),
    Tuple,
    Prim(Prim),
    /// Whether two values are the same.
    Same,
    /// With its type arguments. It may lack some of its other arguments.
    Function(FunId, Vec<Type>),
    /// A function that is not known, applied to one argument.
    Apply,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Parts {
    pub head: Head,
    pub args: Vec<Term>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Arc<Parts>);

impl std::ops::Deref for Term {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Head {
    pub fn truth(holds: bool) -> Head {
        Head::Con(ConId::truth(holds), Type::BOOL)
    }

    /// The head with `types` in place of the type variables.
    pub fn at(&self, types: &[Type]) -> Head {
        match self {
            Head::Variable(index, ty) => Head::Variable(*index, ty.substitute(types)),
            Head::Con(id, ty) => Head::Con(*id, ty.substitute(types)),
            Head::Function(id, own) => {
                Head::Function(*id, own.iter().map(|ty| ty.substitute(types)).collect())
            }
            Head::Number(_) | Head::Tuple | Head::Prim(_) | Head::Same | Head::Apply => {
                self.clone()
            }
        }
    }

    pub fn is_constructor(&self) -> bool {
        matches!(self, Head::Number(_) | Head::Con(..) | Head::Tuple)
    }

    pub fn is_call(&self) -> bool {
        matches!(self, Head::Function(..) | Head::Apply)
    }
}

impl Term {
    pub fn new(program: &Program, head: Head, args: Vec<Term>) -> Term {
        let ty = match &head {
            Head::Variable(_, ty) | Head::Con(_, ty) => ty.clone(),
            Head::Number(_) | Head::Prim(Prim::Arithmetic(_)) => Type::NAT,
            Head::Same | Head::Prim(Prim::Compare(_)) => Type::BOOL,
            Head::Tuple => Type::Tuple(args.iter().map(|arg| arg.ty.clone()).collect()),
            Head::Function(id, types) => {
                program[*id].signature.ty.after(args.len()).substitute(types)
            }
            Head::Apply => args[0].ty.after(1).clone(),
        };
        Term(Arc::new(Parts { head, args, ty }))
    }

    pub fn variable(index: usize, ty: Type) -> Term {
        Term(Arc::new(Parts { head: Head::Variable(index, ty.clone()), args: Vec::new(), ty }))
    }

    pub fn as_variable(&self) -> Option<usize> {
        if let Head::Variable(index, _) = self.head { Some(index) } else { None }
    }

    /// Whether it is a function that still lacks arguments.
    pub fn is_partial(&self, program: &Program) -> bool {
        matches!(self.head, Head::Function(id, _) if self.args.len() < program[id].arity())
    }

    /// Whether it says that a call is the same as a constructor.
    pub fn is_shape_of_call(&self) -> bool {
        self.head == Head::Same && self.args[0].head.is_call() && self.args[1].head.is_constructor()
    }

    /// Calls `visit` on the term and on all its parts, outermost first.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Term)) {
        visit(self);
        for arg in &self.args {
            arg.walk(visit);
        }
    }

    /// Adds the variables that are not in `found` yet, from left to right.
    pub fn variables(&self, found: &mut Vec<usize>) {
        self.walk(&mut |part| found.extend(part.as_variable().filter(|it| !found.contains(it))));
    }

    /// The function of each of its calls, outermost first.
    pub fn functions(&self) -> Vec<FunId> {
        let mut found = Vec::new();
        self.walk(&mut |part| {
            if let Head::Function(id, _) = part.head {
                found.push(id);
            }
        });
        found
    }

    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Term::size).sum::<usize>()
    }

    /// The term with each outermost part replaced that `replace` has something for.
    pub fn replaced(&self, replace: &impl Fn(&Term) -> Option<Term>) -> Term {
        replace(self).unwrap_or_else(|| {
            let args = self.args.iter().map(|arg| arg.replaced(replace)).collect();
            Term(Arc::new(Parts { head: self.head.clone(), args, ty: self.ty.clone() }))
        })
    }
}
