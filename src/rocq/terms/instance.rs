//! A function applied to arguments that are partly known, at its most general type.

use unravel_lang::matching::Head;
use unravel_lang::program::{Name, Program, Type};
use unravel_lang::typing::{Clash, Ty, Tys, Unifier};

use super::env::Env;
use super::term::{Call, Callee, Term, Var};
use crate::rocq::obstacle::{Budget, Exported, Mismatch, Obstacle};

/// The known part of an argument.
#[derive(Clone, PartialEq)]
pub enum Outline {
    Hole,
    Built(Head, Vec<Outline>),
    Closure(Callee, Vec<Outline>),
}

impl Outline {
    /// Whether it knows no more than `other` does.
    pub fn covers(&self, other: &Outline) -> bool {
        let all = |wide: &[Outline], narrow: &[Outline]| {
            wide.len() == narrow.len() && wide.iter().zip(narrow).all(|(a, b)| a.covers(b))
        };
        match (self, other) {
            (Outline::Hole, _) => true,
            (Outline::Built(f, wide), Outline::Built(g, narrow)) => f == g && all(wide, narrow),
            (Outline::Closure(f, wide), Outline::Closure(g, narrow)) => f == g && all(wide, narrow),
            _ => false,
        }
    }
}

pub struct Instance {
    /// How many type variables it has.
    pub variables: usize,
    /// What the function's own type variables stand for.
    pub types: Vec<Type>,
    /// A variable for each hole, from left to right.
    pub holes: Vec<Var>,
    pub args: Vec<Term>,
    pub result: Type,
}

struct Filler<'a> {
    program: &'a Program,
    unifier: Unifier,
    /// While an instance is built, `Type::Var(n)` stands for the `n`th of these.
    slots: Vec<Ty>,
    names: &'a [Name],
    holes: Vec<Var>,
}

impl Instance {
    /// Applies a function with this signature. The holes take `names`, as far as those go.
    pub fn new(
        program: &Program,
        (variables, ty): (usize, Type),
        outlines: &[Outline],
        names: &[Name],
        budget: &Budget,
    ) -> Exported<Instance> {
        let mut filler = Filler {
            program,
            unifier: Default::default(),
            slots: Default::default(),
            names,
            holes: Default::default(),
        };
        let (types, args, result) = filler.apply((variables, ty), outlines)?;
        let result = filler.slot(result);
        let mut open = Vec::new();
        let export = |&ty| budget.lend(|room| filler.unifier.export(ty, &mut open, room));
        let general: Vec<Type> = filler.slots.iter().map(export).collect::<Exported<_>>()?;
        let (holes, env) = Env::new(&general).renew(&filler.holes);
        Ok(Instance {
            variables: open.len(),
            types: env.types(&types),
            holes,
            args: env.terms(&args),
            result: env.ty(&result),
        })
    }

    /// What the instance's type variables and holes stand for in a call that fits it.
    pub fn fit(&self, types: &[Type], args: &[Term]) -> (Vec<Type>, Vec<Term>) {
        let mut found = (vec![Type::Tuple(Vec::new()); self.variables], Vec::new());
        fit_types(&self.types, types, &mut found.0);
        fit_terms(&self.args, args, &mut found);
        found
    }
}

impl Filler<'_> {
    fn slot(&mut self, ty: Ty) -> Type {
        self.slots.push(ty);
        Type::Var(self.slots.len() as u32 - 1)
    }

    fn unify(&mut self, a: Ty, b: Ty) -> Exported<()> {
        self.unifier.unify(a, b).map_err(|clash| match clash {
            Clash::OutOfBudget => Obstacle::TooLarge,
            Clash::Different | Clash::Infinite => Mismatch::Uneven.into(),
        })
    }

    /// What the `count` variables of `general` must be, for it to be `ty`.
    fn arguments(&mut self, count: usize, general: &Type, ty: Ty) -> Exported<Tys> {
        let arguments = self.unifier.unknowns(count);
        let instance = self.unifier.instantiate(general, arguments);
        self.unify(instance, ty).map(|()| arguments)
    }

    /// The function's type arguments, its arguments, and the type that is left.
    fn apply(
        &mut self,
        (variables, ty): (usize, Type),
        outlines: &[Outline],
    ) -> Exported<(Vec<Type>, Vec<Term>, Ty)> {
        let unknowns = self.unifier.unknowns(variables);
        let types = (0..variables).map(|at| self.slot(self.unifier.part(unknowns, at))).collect();
        let mut rest = self.unifier.instantiate(&ty, unknowns);
        let mut args = Vec::new();
        for outline in outlines {
            let sides = self.arguments(2, &Type::arrow(Type::Var(0), Type::Var(1)), rest)?;
            args.push(self.fill(outline, self.unifier.part(sides, 0))?);
            rest = self.unifier.part(sides, 1);
        }
        Ok((types, args, rest))
    }

    fn fill(&mut self, outline: &Outline, ty: Ty) -> Exported<Term> {
        match outline {
            Outline::Hole => {
                let name = self.names.get(self.holes.len()).map_or("x", Name::as_str);
                let var = Var::new(name, self.slot(ty));
                self.holes.push(var.clone());
                Ok(Term::Var(var))
            }
            Outline::Built(head, parts) => {
                let (count, whole, declared) = declaration(self.program, head);
                let arguments = self.arguments(count, &whole, ty)?;
                let fields = parts.iter().zip(&declared).map(|(part, declared)| {
                    let ty = self.unifier.instantiate(declared, arguments);
                    self.fill(part, ty)
                });
                let fields = fields.collect::<Exported<_>>()?;
                Ok(Term::built(head.clone(), self.slot(ty), fields))
            }
            Outline::Closure(callee, given) => {
                let (types, args, rest) = self.apply(callee.signature(self.program), given)?;
                self.unify(rest, ty)?;
                Ok(Term::Call(Call::new(callee.clone(), types, args)))
            }
        }
    }
}

/// How many type variables a head has, and over those its own type and those of its fields.
fn declaration(program: &Program, head: &Head) -> (usize, Type, Vec<Type>) {
    match *head {
        Head::Nat(_) => (0, Type::NAT, Vec::new()),
        Head::Tuple(count) => (count, Type::Tuple(Type::variables(count)), Type::variables(count)),
        Head::Con(id) => {
            let data = program[id].data;
            let fields = program[id].fields.clone();
            let count = program[data].params.len();
            (count, Type::Data(data, Type::variables(count)), fields)
        }
    }
}

/// Fills in what the variables of the patterns must be, for them to be these types.
pub fn fit_types(patterns: &[Type], types: &[Type], found: &mut [Type]) {
    for pair in patterns.iter().zip(types) {
        match pair {
            (Type::Var(index), ty) => found[*index as usize] = ty.clone(),
            (Type::Data(_, xs), Type::Data(_, ys)) | (Type::Tuple(xs), Type::Tuple(ys)) => {
                fit_types(xs, ys, found);
            }
            (Type::Arrow(f), Type::Arrow(g)) => {
                fit_types(&[f.0.clone(), f.1.clone()], &[g.0.clone(), g.1.clone()], found);
            }
            _ => {}
        }
    }
}

fn fit_terms(patterns: &[Term], terms: &[Term], found: &mut (Vec<Type>, Vec<Term>)) {
    for (pattern, term) in patterns.iter().zip(terms) {
        match (pattern, term) {
            (Term::Var(_), _) => found.1.push(term.clone()),
            (Term::Call(pattern), Term::Call(call)) => {
                fit_types(&pattern.types, &call.types, &mut found.0);
                fit_terms(&pattern.args, &call.args, found);
            }
            (Term::Built(_, _, parts), _) => {
                term.split().inspect(|(_, fields)| fit_terms(parts, fields, found));
            }
            _ => {}
        }
    }
}
