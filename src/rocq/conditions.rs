//! Makes a function total that terminates only under a precondition, as Rocq wants.
//!
//! Its definition tests the precondition first, and gives any value of its type where that fails.
//! The kernel has checked that no call of the program goes that way. Its equations assume the test.

use std::rc::Rc;

use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, DataId, Prim, Program, Type};
use unravel_lang::text::Span;

use super::obstacle::{Exported, Obstacle};
use super::terms::{Branch, Call, Callee, Code, Match, Term, Var, fit_types, heads};
use crate::analysis::calls::{self, Applied, Bound, Subject};

/// How deep the constructors of a value may nest, before the search for one gives up.
const DEEPEST_VALUE: usize = 6;

/// A function as the source has it.
pub struct Conditional {
    pub tests: Vec<Term>,
    pub body: Term,
}

/// Puts the tests around the body of `code`.
pub fn guard(program: &Program, code: &mut Code, tests: Vec<Term>) -> Exported<Conditional> {
    let any = (1..=DEEPEST_VALUE).find_map(|depth| any_value(program, code, &code.result, depth));
    let any = any.ok_or(Obstacle::NoValue)?;
    let body = code.body.clone();
    for test in tests.iter().rev() {
        let answer = |id, body| Branch { head: Head::Con(id), fields: Vec::new(), body };
        let branches =
            vec![answer(ConId::TRUE, code.body.clone()), answer(ConId::FALSE, any.clone())];
        code.body = choice(test.clone(), branches);
    }
    Ok(Conditional { tests, body })
}

fn choice(scrutinee: Term, branches: Vec<Branch<Term>>) -> Term {
    Term::Match(Box::new(Match { scrutinee, branches, otherwise: None, tests: None }))
}

/// An inferred precondition, as a test on the parameters.
pub fn test(program: &Program, params: &[Var], bound: &Bound) -> Term {
    // Of the size of data, all that is ever inferred is that it is not 0.
    if let Some(param) = bound.right.as_param().map(|at| &params[at])
        && *param.ty() != Type::NAT
    {
        let branch = |(head, types): (Head, Vec<Type>)| {
            let has_fields = Head::Con(ConId::truth(!types.is_empty()));
            let body = Term::Built(has_fields, Type::BOOL, Vec::new());
            Branch { head, fields: param.fields(types, &[]), body }
        };
        return choice(param.term(), heads(program, param.ty()).into_iter().map(branch).collect());
    }
    let sides = [&bound.left, &bound.right].map(|side| number(program, params, side));
    Term::Prim(Prim::Compare(bound.relation), Box::new(sides))
}

/// A precondition that the user states, likewise.
pub fn stated(code: &Code, condition: &Applied) -> Term {
    let arg = |subject: &Subject| match *subject {
        Subject::Param(position) => code.params[position].term(),
        Subject::Result | Subject::Field(_) => unreachable!("a precondition is about parameters"),
    };
    let args = condition.subjects.iter().map(arg).collect();
    Term::Call(Call::new(
        Callee::Function(condition.function),
        Type::variables(code.variables),
        args,
    ))
}

fn number(program: &Program, params: &[Var], term: &calls::SizeTerm) -> Term {
    let param = |subject| match subject {
        Subject::Param(position) => &params[position],
        Subject::Result | Subject::Field(_) => unreachable!("a precondition is about parameters"),
    };
    match term {
        calls::SizeTerm::Size(subject) => param(*subject).term(),
        calls::SizeTerm::Applied(_) => unreachable!("nothing is inferred of a general measure"),
        calls::SizeTerm::Constant(number) => Term::Nat((*number).into()),
        calls::SizeTerm::Norm(norm, subject) => {
            let signature = &program[*norm].signature;
            let mut types = vec![Type::Tuple(Vec::new()); signature.variables.len()];
            let measured = Type::arrow(param(*subject).ty().clone(), Type::NAT);
            fit_types(std::slice::from_ref(&signature.ty), &[measured], &mut types);
            Term::Call(Call::new(Callee::Function(*norm), types, vec![param(*subject).term()]))
        }
        calls::SizeTerm::Arithmetic(operator, operands) => {
            let operands = operands.each_ref().map(|operand| number(program, params, operand));
            Term::Prim(Prim::Arithmetic(*operator), Box::new(operands))
        }
    }
}

/// Some value of the type, made of constructors and of the parameters of `code`.
fn any_value(program: &Program, code: &Code, ty: &Type, depth: usize) -> Option<Term> {
    let part = |ty: &Type| any_value(program, code, ty, depth.checked_sub(1)?);
    let made = match ty {
        Type::Data(DataId::BOOL, _) => {
            Some(Term::Built(Head::Con(ConId::FALSE), Type::BOOL, Vec::new()))
        }
        Type::Data(..) | Type::Tuple(_) => {
            let mut all = heads(program, ty);
            all.sort_by_key(|(_, fields)| fields.len());
            all.into_iter().find_map(|(head, fields)| {
                let fields = fields.iter().map(part).collect::<Option<_>>()?;
                Some(Term::built(head, ty.clone(), fields))
            })
        }
        Type::Arrow(ends) => part(&ends.1).filter(|body| body.variables().is_empty()).map(|body| {
            let constant = Code {
                written: (Span::default(), None),
                variables: code.variables,
                params: vec![Var::new("x", ends.0.clone())],
                result: ends.1.clone(),
                body,
            };
            let types = Type::variables(code.variables);
            Term::Call(Call::new(Callee::Lambda(Rc::new(constant)), types, Vec::new()))
        }),
        Type::Var(_) => None,
    };
    made.or_else(|| code.params.iter().find(|param| param.ty() == ty).map(Var::term))
}
