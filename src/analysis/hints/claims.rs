//! States what must hold at the end of a path, as a function of the parameters.
//!
//! For `f (x :: xs) | x > 0 = f (g xs)` with the measure `m`, that is
//!
//! ```text
//! \ys -> case ys of { x :: xs -> if x > 0 then m (g xs) < m ys else True; _ -> True }
//! ```

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::*;
use unravel_lang::text::Span;
use unravel_lang::typing::Typing;

use super::paths::PathStep;
use crate::analysis::calls::{Applied, Subject};
use crate::analysis::lemmas::{Variable, call, erased_function};

pub fn variable(local: Local, span: Span) -> Expr {
    ExprKind::Local(local).at(span)
}

/// A measure, a precondition or a promise, of these arguments and this result.
pub fn applied(it: &Applied, args: &[Expr], result: Option<&Expr>, span: Span) -> Expr {
    let arg = |subject: &Subject| match *subject {
        Subject::Param(position) => args[position].clone(),
        Subject::Result | Subject::Field(_) => result.expect("only a promise has one").clone(),
    };
    call(it.function, it.subjects.iter().map(arg).collect(), span)
}

/// A function in normal form, with what its claims may assume.
pub struct Body {
    pub id: FunId,
    pub function: Function,
    types: Vec<Type>,
    pub precondition: Option<Applied>,
}

pub struct Claim {
    pub function: Function,
    pub variables: Vec<Variable>,
    /// The sites of the recursive calls whose results are its last parameters.
    pub results: Vec<u32>,
    /// Whether each input on which it fails really leads there.
    pub is_exact: bool,
}

/// What a claim may take for a variable of its own, besides the result of a recursive call.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknowns {
    Any,
    /// Rocq's proof of termination has no name for those, so what rests on them is left out.
    None,
}

/// The promises of each function whose calls are recursive ones.
pub type Recursive = HashMap<FunId, Vec<Applied>>;

impl Body {
    pub fn new(
        program: &Program,
        id: FunId,
        function: Function,
        precondition: Option<Applied>,
    ) -> Option<Body> {
        let mut typing = Typing::of(program, &function)?;
        let room = &mut 1_000_000;
        let types = (0..function.locals.len() as u32)
            .map(|it| typing.local(Local(it), room))
            .collect::<Option<_>>()?;
        Some(Body { id, function, types, precondition })
    }

    pub fn params(&self, span: Span) -> Vec<Expr> {
        self.function.params.iter().map(|&param| variable(param, span)).collect()
    }

    /// The function that gives `end` if the path is taken, and else `otherwise`.
    pub fn claim(
        &self,
        name: String,
        path: &[PathStep],
        recursive: &Recursive,
        unknowns: Unknowns,
        [end, otherwise]: [Expr; 2],
        ty: Type,
    ) -> Option<Claim> {
        let span = end.span;
        let holds = |value| PathStep::Match {
            value,
            pattern: PatternKind::Con(ConId::TRUE, Vec::new()).at(span),
            is_only: false,
        };
        let mut steps = Vec::from_iter(
            self.precondition.iter().map(|it| holds(applied(it, &self.params(span), None, span))),
        );
        // Each variable that the path does not define, with the site of its recursive call.
        let mut open: Vec<(Local, Option<u32>)> = Vec::new();
        let mut lost = HashSet::new();
        let is_lost = |lost: &HashSet<Local>, expr: &Expr| {
            expr.free_locals().iter().any(|it| lost.contains(it))
        };
        for step in path {
            let mut locals = Vec::new();
            match step {
                PathStep::Call(result, made) if recursive.contains_key(&made.function) => {
                    open.push((*result, Some(made.site)));
                    let promises = recursive[&made.function].iter();
                    let promised = promises
                        .map(|it| applied(it, &made.args, Some(&variable(*result, span)), span));
                    steps.extend(promised.filter(|it| !is_lost(&lost, it)).map(holds));
                }
                PathStep::Call(result, _) => locals.push(*result),
                PathStep::Unknown(unknown) => locals.extend(unknown),
                PathStep::Match { value, pattern, .. } if is_lost(&lost, value) => {
                    pattern.each_local(&mut |it| locals.push(it))
                }
                PathStep::Match { .. } => steps.push(step.clone()),
            }
            match unknowns {
                Unknowns::Any => open.extend(locals.into_iter().map(|local| (local, None))),
                Unknowns::None => lost.extend(locals),
            }
        }
        if is_lost(&lost, &end) {
            return None;
        }
        let is_whole = path
            .iter()
            .all(|step| !matches!(step, PathStep::Match { value, .. } if is_lost(&lost, value)));
        let body = steps.into_iter().rfold(end, |rest, step| before(step, rest, &otherwise));
        let free = body.free_locals();
        open.retain(|(local, _)| free.contains(local));

        let mut variables = Variable::params_of(&self.function);
        let mut params: Vec<(Local, Type)> = self
            .function
            .params
            .iter()
            .copied()
            .zip(self.function.param_types().cloned())
            .collect();
        for &(local, _) in &open {
            let name = self.function.locals[local.index()].clone();
            let ty = &self.types[local.index()];
            variables.push(Variable { name, ty: ty.clone(), is_equality: false });
            params.push((local, ty.clone()));
        }
        let is_under_lambda = path.iter().any(|step| matches!(step, PathStep::Unknown(_)));
        Some(Claim {
            function: erased_function(&self.function, name, params, ty, body),
            variables,
            results: open.iter().filter_map(|(_, site)| *site).collect(),
            is_exact: is_whole && open.is_empty() && !is_under_lambda,
        })
    }
}

fn before(step: PathStep, rest: Expr, otherwise: &Expr) -> Expr {
    let PathStep::Match { value, pattern, is_only } = step else {
        unreachable!("only those are kept")
    };
    let span = rest.span;
    let mut bound = Vec::new();
    pattern.each_local(&mut |local| bound.push(local));
    if is_only && !rest.free_locals().iter().any(|it| bound.contains(it)) {
        return rest;
    }
    let kind = match pattern.kind {
        PatternKind::Con(ConId::TRUE, _) => ExprKind::conditional(value, rest, otherwise.clone()),
        PatternKind::Con(ConId::FALSE, _) => ExprKind::conditional(value, otherwise.clone(), rest),
        _ => {
            let mut alternatives = vec![Alternative { pattern, body: rest }];
            alternatives.extend((!is_only).then(|| Alternative {
                pattern: PatternKind::Any.at(span),
                body: otherwise.clone(),
            }));
            ExprKind::case(Sugar::Let, value, alternatives)
        }
    };
    kind.at(span)
}
