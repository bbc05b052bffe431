//! Signatures, measures and result bounds, in the core language.

use unravel_lang::matching::Head;
use unravel_lang::program::{self as rec, FunId, Prim};

use super::Elaborator;
use crate::calls::{Subject, Term};
use crate::ind::tree::*;

/// The names of the variables of a definition that is being made.
pub struct Locals(pub Vec<Name>);

impl Locals {
    /// Those of a function, with the same numbers.
    pub fn of(function: &rec::Function) -> Locals {
        Locals(names(&function.locals))
    }

    pub fn fresh(&mut self, name: &str) -> Local {
        self.0.push(name.into());
        self.0.len() - 1
    }

    /// The parameters of the function that these are the variables of.
    pub fn params(&self, function: &rec::Function) -> Vec<Local> {
        function.params.iter().map(|param| param.index()).collect()
    }

    /// New variables, named after the parameters of `function`.
    pub fn fresh_params(&mut self, function: &rec::Function) -> Vec<Local> {
        (0..function.arity()).map(|position| self.fresh(function.param_name(position))).collect()
    }
}

pub fn names(names: &[rec::Name]) -> Vec<Name> {
    names.iter().map(|name| name.as_str().into()).collect()
}

pub fn ty(declared: &rec::Type) -> Type {
    match declared {
        rec::Type::Var(index) => Type::Var(*index as usize),
        rec::Type::Data(data, arguments) => {
            Type::Data(data.index(), arguments.iter().map(ty).collect())
        }
        rec::Type::Tuple(parts) => Type::Tuple(parts.iter().map(ty).collect()),
        rec::Type::Arrow(parts) => Type::Arrow(Box::new((ty(&parts.0), ty(&parts.1)))),
    }
}

/// The tag of a head that is not a literal.
pub fn tag(head: &Head) -> Tag {
    match head {
        Head::Con(id) => Tag::Con(id.index()),
        Head::Tuple(count) => Tag::Tuple(*count),
        Head::Nat(_) => unreachable!("a literal has no tag"),
    }
}

pub fn primitive(prim: Prim) -> Result<Operator, Relation> {
    match prim {
        Prim::Add => Ok(Operator::Add),
        Prim::Monus => Ok(Operator::Monus),
        Prim::Multiply => Ok(Operator::Multiply),
        Prim::Equal => Err(Relation::Equal),
        Prim::Unequal => Err(Relation::Unequal),
        Prim::Less => Err(Relation::Less),
        Prim::LessEqual => Err(Relation::LessEqual),
        Prim::Greater => Err(Relation::Greater),
        Prim::GreaterEqual => Err(Relation::GreaterEqual),
    }
}

impl Elaborator<'_> {
    /// The function's type and the bounds on its result, with `params` for its parameters.
    pub(super) fn contract(&self, id: FunId, params: &[Local], locals: &mut Locals) -> Contract {
        let function = &self.analysis.program[id];
        let mut ensures: Vec<Promise> = Vec::new();
        for bound in self.promises.get(&id).into_iter().flatten() {
            let tag = bound.head.as_ref().map(tag);
            let at = ensures.iter().position(|promise| promise.tag == tag).unwrap_or_else(|| {
                let variables =
                    match bound.head.as_ref().map(|head| head.arity(&self.analysis.program)) {
                        None | Some(1) => vec![locals.fresh("result")],
                        Some(count) => (1..=count)
                            .map(|number| locals.fresh(&format!("result{number}")))
                            .collect(),
                    };
                ensures.push(Promise { tag, variables, facts: Vec::new() });
                ensures.len() - 1
            });
            let [left, right] = [&bound.left, &bound.right]
                .map(|side| self.size(side, params, &ensures[at].variables));
            let fact =
                Fact(left, primitive(bound.relation).expect_err("a bound is a comparison"), right);
            if !ensures[at].facts.contains(&fact) {
                ensures[at].facts.push(fact);
            }
        }
        Contract {
            variables: names(&function.signature.variables),
            params: params
                .iter()
                .zip(function.param_types())
                .map(|(&param, declared)| (param, Sort::Value(ty(declared))))
                .collect(),
            requires: Vec::new(),
            result: ty(function.result_type()),
            ensures,
        }
    }

    /// `result` has a variable for each field of the result, or one for all of it.
    pub(super) fn size(&self, term: &Term, params: &[Local], result: &[Local]) -> Size {
        let local = |subject: &Subject| match *subject {
            Subject::Param(position) => params[position],
            Subject::Result => result[0],
            Subject::Field(position) => result[position],
        };
        match term {
            Term::Size(subject) => Size::Of(local(subject)),
            Term::Norm(norm, subject) => Size::Norm(self.entry(*norm), local(subject)),
            Term::Constant(number) => Size::Literal((*number).into()),
            Term::Arithmetic(prim, operands) => {
                let operator = primitive(*prim).expect("a term has no comparisons");
                Size::Arithmetic(
                    operator,
                    Box::new(operands.each_ref().map(|operand| self.size(operand, params, result))),
                )
            }
        }
    }
}
