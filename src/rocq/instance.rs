//! A function applied to arguments that are partly known, at its most general type.

use unravel_lang::matching::Head;
use unravel_lang::program::{Name, Program, Type};

use super::infer::Unifier;
use super::obstacle::{Budget, Exported};
use super::term::{Call, Callee, Env, Term, Var};

/// The known part of an argument.
#[derive(Clone, PartialEq)]
pub enum Outline {
    Hole,
    Built(Head, Vec<Outline>),
    Closure(Callee, Vec<Outline>),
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
    unifier: Unifier<'a>,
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
        let mut filler =
            Filler { program, unifier: Unifier::new(0, budget), names, holes: Vec::new() };
        let (types, args, result) = filler.apply((variables, ty), outlines)?;
        let (general, variables) = filler.unifier.generalise()?;
        let (holes, env) = Env::new(&general).renew(&filler.holes);
        Ok(Instance {
            variables,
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
    fn apply(
        &mut self,
        (variables, ty): (usize, Type),
        outlines: &[Outline],
    ) -> Exported<(Vec<Type>, Vec<Term>, Type)> {
        let types = self.unifier.unknowns(variables);
        let (mut rest, mut args) = (ty.substitute(&types), Vec::new());
        for outline in outlines {
            let (from, to) = self.unifier.arrow(&rest)?;
            args.push(self.fill(outline, from)?);
            rest = to;
        }
        Ok((types, args, rest))
    }

    fn fill(&mut self, outline: &Outline, ty: Type) -> Exported<Term> {
        match outline {
            Outline::Hole => {
                let var = Var::new(self.names.get(self.holes.len()).map_or("x", Name::as_str), ty);
                self.holes.push(var.clone());
                Ok(Term::Var(var))
            }
            Outline::Built(head, parts) => {
                let types = match head {
                    Head::Con(id) => self.unifier.fields(self.program, *id, &ty)?,
                    Head::Tuple(count) => self.unifier.parts(*count, &ty)?,
                    Head::Nat(_) => self.unifier.unify(&ty, &Type::NAT).map(|()| Vec::new())?,
                };
                let fields = parts.iter().zip(types).map(|(part, ty)| self.fill(part, ty));
                Ok(Term::built(head.clone(), ty, fields.collect::<Exported<_>>()?))
            }
            Outline::Closure(callee, given) => {
                let (types, args, rest) = self.apply(callee.signature(self.program), given)?;
                self.unifier.unify(&rest, &ty)?;
                Ok(Term::Call(Call { callee: callee.clone(), types, site: 0, args }))
            }
        }
    }
}

fn fit_types(patterns: &[Type], types: &[Type], found: &mut [Type]) {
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
