//! The type of each expression, and of each mention of a polymorphic function.
//!
//! The program is known to be well typed, so this only solves equations. A type that nothing
//! decides, such as the element type in `length []`, becomes the unit type.

use hashbrown::HashMap;
use unravel_lang::program::*;

use super::obstacle::{Budget, Exported};
use super::term::{BOOL, type_variables};

/// Type variables from `rigid` on are unknowns.
pub struct Unifier<'a> {
    rigid: usize,
    solved: Vec<Option<Type>>,
    budget: &'a Budget,
}

impl<'a> Unifier<'a> {
    pub fn new(rigid: usize, budget: &'a Budget) -> Unifier<'a> {
        Unifier { rigid, solved: vec![None; rigid], budget }
    }

    pub fn unknown(&mut self) -> Type {
        self.solved.push(None);
        Type::Var(self.solved.len() as u32 - 1)
    }

    pub fn unknowns(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.unknown()).collect()
    }

    fn head(&self, ty: &Type) -> Type {
        let mut ty = ty;
        while let Type::Var(index) = ty
            && let Some(next) = &self.solved[*index as usize]
        {
            ty = next;
        }
        ty.clone()
    }

    /// Makes two types equal, which they are known to allow.
    pub fn unify(&mut self, a: &Type, b: &Type) -> Exported<()> {
        self.budget.spend(1)?;
        match (self.head(a), self.head(b)) {
            (Type::Var(x), Type::Var(y)) if x == y => {}
            (Type::Var(x), other) | (other, Type::Var(x)) if x as usize >= self.rigid => {
                self.solved[x as usize] = Some(other);
            }
            (Type::Data(_, xs), Type::Data(_, ys)) | (Type::Tuple(xs), Type::Tuple(ys)) => {
                xs.iter().zip(&ys).try_for_each(|(x, y)| self.unify(x, y))?;
            }
            (Type::Arrow(f), Type::Arrow(g)) => {
                self.unify(&f.0, &g.0)?;
                self.unify(&f.1, &g.1)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The argument and the result of a function type.
    pub fn arrow(&mut self, ty: &Type) -> Exported<(Type, Type)> {
        let (from, to) = (self.unknown(), self.unknown());
        self.unify(ty, &Type::arrow(from.clone(), to.clone()))?;
        Ok((from, to))
    }

    /// The fields of a constructor that builds a value of type `ty`.
    pub fn fields(&mut self, program: &Program, id: ConId, ty: &Type) -> Exported<Vec<Type>> {
        let data = program[id].data;
        let arguments = self.unknowns(program[data].params.len());
        let fields = program[id].fields.iter().map(|field| field.substitute(&arguments)).collect();
        self.unify(ty, &Type::Data(data, arguments))?;
        Ok(fields)
    }

    pub fn parts(&mut self, count: usize, ty: &Type) -> Exported<Vec<Type>> {
        let parts = self.unknowns(count);
        self.unify(ty, &Type::Tuple(parts.clone()))?;
        Ok(parts)
    }

    /// The type as far as it is solved, with `open` for each unknown that is left.
    pub fn resolve(&self, ty: &Type, open: &mut impl FnMut(u32) -> Type) -> Exported<Type> {
        self.budget.spend(1)?;
        let mut each = |parts: &[Type]| -> Exported<Vec<Type>> {
            parts.iter().map(|part| self.resolve(part, open)).collect()
        };
        Ok(match self.head(ty) {
            Type::Var(index) if index as usize >= self.rigid => open(index),
            rigid @ Type::Var(_) => rigid,
            Type::Data(data, parts) => Type::Data(data, each(&parts)?),
            Type::Tuple(parts) => Type::Tuple(each(&parts)?),
            Type::Arrow(parts) => {
                Type::arrow(self.resolve(&parts.0, open)?, self.resolve(&parts.1, open)?)
            }
        })
    }

    /// What each variable stands for once the open ones are numbered from 0, and their count.
    pub fn generalise(&self) -> Exported<(Vec<Type>, usize)> {
        let mut open = indexmap::IndexSet::new();
        let mut number = |index| Type::Var(open.insert_full(index).0 as u32);
        let all = type_variables(self.solved.len());
        let types = all.iter().map(|ty| self.resolve(ty, &mut number)).collect::<Exported<_>>()?;
        Ok((types, open.len()))
    }
}

/// The types in one function, whose expressions are known by their addresses.
pub struct Typing<'a> {
    program: &'a Program,
    unifier: Unifier<'a>,
    locals: Vec<Type>,
    exprs: HashMap<*const Expr, Type>,
    instances: HashMap<*const Call, Vec<Type>>,
}

impl<'a> Typing<'a> {
    pub fn of(program: &'a Program, function: &Function, budget: &'a Budget) -> Exported<Self> {
        let mut unifier = Unifier::new(function.signature.variables.len(), budget);
        let mut locals = unifier.unknowns(function.locals.len());
        for (param, ty) in function.params.iter().zip(function.param_types()) {
            locals[param.index()] = ty.clone();
        }
        let (exprs, instances) = Default::default();
        let mut typing = Typing { program, unifier, locals, exprs, instances };
        typing.check(&function.body, function.result_type())?;
        Ok(typing)
    }

    pub fn local(&self, local: Local) -> Exported<Type> {
        self.closed(&self.locals[local.index()])
    }

    pub fn expr(&self, expr: &Expr) -> Exported<Type> {
        self.closed(&self.exprs[&std::ptr::from_ref(expr)])
    }

    /// The callee's type arguments.
    pub fn instance(&self, call: &Call) -> Exported<Vec<Type>> {
        self.instances[&std::ptr::from_ref(call)].iter().map(|ty| self.closed(ty)).collect()
    }

    fn closed(&self, ty: &Type) -> Exported<Type> {
        self.unifier.resolve(ty, &mut |_| Type::Tuple(Vec::new()))
    }

    fn check(&mut self, expr: &Expr, ty: &Type) -> Exported<()> {
        self.exprs.insert(expr, ty.clone());
        match &expr.kind {
            ExprKind::Local(local) => self.unifier.unify(&self.locals[local.index()], ty),
            ExprKind::Nat(_) => self.unifier.unify(&Type::NAT, ty),
            ExprKind::Con(id, fields) => {
                let types = self.unifier.fields(self.program, *id, ty)?;
                fields.iter().zip(&types).try_for_each(|(field, ty)| self.check(field, ty))
            }
            ExprKind::Tuple(parts) => {
                let types = self.unifier.parts(parts.len(), ty)?;
                parts.iter().zip(&types).try_for_each(|(part, ty)| self.check(part, ty))
            }
            ExprKind::List(elements) => {
                let element = self.unifier.fields(self.program, ConId::CONS, ty)?.remove(0);
                elements.iter().try_for_each(|each| self.check(each, &element))
            }
            ExprKind::Prim(prim, operands) => {
                operands.iter().try_for_each(|operand| self.check(operand, &Type::NAT))?;
                self.unifier.unify(&if prim.is_comparison() { BOOL } else { Type::NAT }, ty)
            }
            ExprKind::Call(call) => {
                let signature = &self.program[call.function].signature;
                let types = self.unifier.unknowns(signature.variables.len());
                let head = signature.ty.substitute(&types);
                self.instances.insert(call, types);
                self.apply(head, &call.args, ty)
            }
            ExprKind::Apply(function, args) => {
                let head = self.unifier.unknown();
                self.check(function, &head)?;
                self.apply(head, args, ty)
            }
            ExprKind::Lambda(params, body) => {
                let mut rest = ty.clone();
                for param in params {
                    (self.locals[param.index()], rest) = self.unifier.arrow(&rest)?;
                }
                self.check(body, &rest)
            }
            ExprKind::Case(case) => {
                let matched = self.unifier.unknown();
                self.check(&case.scrutinee, &matched)?;
                case.alternatives.iter().try_for_each(|Alternative { pattern, body }| {
                    self.pattern(pattern, &matched)?;
                    self.check(body, ty)
                })
            }
        }
    }

    fn apply(&mut self, mut head: Type, args: &[Expr], result: &Type) -> Exported<()> {
        for arg in args {
            let (from, to) = self.unifier.arrow(&head)?;
            self.check(arg, &from)?;
            head = to;
        }
        self.unifier.unify(&head, result)
    }

    fn pattern(&mut self, pattern: &Pattern, ty: &Type) -> Exported<()> {
        let (parts, types) = match &pattern.kind {
            PatternKind::Any => return Ok(()),
            PatternKind::Nat(_) => return self.unifier.unify(&Type::NAT, ty),
            PatternKind::Var(local) => {
                self.locals[local.index()] = ty.clone();
                return Ok(());
            }
            PatternKind::As(local, inner) => {
                self.locals[local.index()] = ty.clone();
                return self.pattern(inner, ty);
            }
            PatternKind::Con(id, parts) => (parts, self.unifier.fields(self.program, *id, ty)?),
            PatternKind::Tuple(parts) => (parts, self.unifier.parts(parts.len(), ty)?),
        };
        parts.iter().zip(&types).try_for_each(|(part, ty)| self.pattern(part, ty))
    }
}
