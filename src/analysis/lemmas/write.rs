//! Writes a statement and its proof as functions of the program, which are elaborated like any others.
//!
//! A split is a `case`, the use of a lemma is a call of its proof, and a back-link is a recursive call.

use hashbrown::HashMap;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::library::Library;
use super::proof::{Deduction, Lemma, Literal, Proof, Statement, Variable};
use super::term::{Head, Term};
use crate::analysis::calls::{SizeTerm, Subject};

/// The site of a call that no size-change graph is about.
const NO_SITE: u32 = u32::MAX;

pub fn call(function: FunId, args: Vec<Expr>, span: Span) -> Expr {
    ExprKind::Call(Call { function, site: NO_SITE, args }).at(span)
}

/// The types that a function is called at by one with the same type variables. A variable that no
/// parameter decides is `()`.
pub fn decided_types(function: &Function) -> Vec<Type> {
    let decided = |variable: Type| {
        let is_decided = function.param_types().any(|ty| ty.any(&|part| *part == variable));
        if is_decided { variable } else { Type::Tuple(Vec::new()) }
    };
    Type::variables(function.signature.variables.len()).into_iter().map(decided).collect()
}

/// `sugar` says which step it is.
pub fn step(sugar: Sugar, call: Expr, rest: Expr) -> Expr {
    let pattern = PatternKind::Any.at(call.span);
    let span = rest.span;
    ExprKind::case(sugar, call, vec![Alternative { pattern, body: rest }]).at(span)
}

/// A function that only serves proofs. It has the type variables and the locals of `like`.
pub fn erased_function(
    like: &Function,
    name: String,
    params: Vec<(Local, Type)>,
    result: Type,
    body: Expr,
) -> Function {
    let ty = params.iter().rfold(result, |rest, (_, ty)| Type::arrow(ty.clone(), rest));
    let signature = Signature::new(like.signature.variables.clone(), Vec::new(), ty);
    let mut function = Function::declared(name.into(), body.span, signature, FunctionKind::Erased);
    function.params = params.into_iter().map(|(local, _)| local).collect();
    function.locals = like.locals.clone();
    function.body = body;
    function
}

pub struct FunctionWriter<'w> {
    library: &'w Library,
    statement: &'w Statement,
    variables: &'w [Variable],
    locals: Vec<Name>,
    /// Those of the variables that are in scope.
    scope: HashMap<usize, Local>,
}

impl<'w> FunctionWriter<'w> {
    pub fn new(
        library: &'w Library,
        statement: &'w Statement,
        variables: &'w [Variable],
    ) -> FunctionWriter<'w> {
        let mut writer = FunctionWriter {
            library,
            statement,
            variables,
            locals: Vec::new(),
            scope: HashMap::new(),
        };
        for index in 0..statement.variables.len() {
            writer.bind(index);
        }
        writer
    }

    fn fresh(&mut self, name: Name) -> Local {
        self.locals.push(name);
        Local(self.locals.len() as u32 - 1)
    }

    fn bind(&mut self, index: usize) -> Local {
        let local = self.fresh(self.variables[index].name.clone());
        self.scope.insert(index, local);
        local
    }

    /// A function of the statement's variables. With no body, it gives `()`.
    pub(super) fn function(self, name: &str, result: Type, body: Option<Expr>) -> Function {
        let Statement { type_variables, variables, span, .. } = self.statement;
        let body = body.unwrap_or(ExprKind::Tuple(Vec::new()).at(*span));
        let ty = variables.iter().rfold(result, |rest, it| Type::arrow(it.ty.clone(), rest));
        let signature = Signature::new(type_variables.clone(), Vec::new(), ty);
        let params = (0..variables.len() as u32).map(Local).collect();
        Function {
            params,
            body,
            locals: self.locals,
            ..Function::declared(name.into(), *span, signature, FunctionKind::Erased)
        }
    }

    /// `yes` if the literal holds, and else `no`.
    fn test(&mut self, (term, holds): &Literal, yes: Expr, no: Expr) -> Expr {
        let (yes, no) = if *holds { (yes, no) } else { (no, yes) };
        ExprKind::conditional(self.term(term), yes, no).at(self.statement.span)
    }

    pub fn claim(mut self, name: &str) -> Function {
        let Statement { hypotheses, conclusion, span, .. } = self.statement;
        let truth = |holds| ExprKind::truth(holds).at(*span);
        let mut body = match conclusion {
            (term, true) => self.term(term),
            _ => self.test(conclusion, truth(true), truth(false)),
        };
        for hypothesis in hypotheses.iter().rev() {
            body = self.test(hypothesis, body, truth(true));
        }
        self.function(name, Type::BOOL, Some(body))
    }

    /// The measure of a call with these arguments, unless it takes the size of data.
    pub(super) fn measure(
        mut self,
        name: &str,
        measure: &SizeTerm,
        args: &[Term],
    ) -> Option<Function> {
        let body = self.amount(measure, args)?;
        (!body.free_locals().is_empty()).then(|| self.function(name, Type::NAT, Some(body)))
    }

    fn amount(&mut self, measure: &SizeTerm, args: &[Term]) -> Option<Expr> {
        let span = self.statement.span;
        let arg = |subject: &Subject| match subject {
            Subject::Param(position) => &args[*position],
            Subject::Result | Subject::Field(_) => unreachable!("a measure is about parameters"),
        };
        Some(match measure {
            SizeTerm::Size(subject) => {
                self.term(Some(arg(subject)).filter(|it| it.ty == Type::NAT)?)
            }
            SizeTerm::Norm(norm, subject) => call(*norm, vec![self.term(arg(subject))], span),
            SizeTerm::Applied(it) => {
                call(it.function, it.subjects.iter().map(|it| self.term(arg(it))).collect(), span)
            }
            SizeTerm::Constant(number) => ExprKind::Nat((*number).into()).at(span),
            SizeTerm::Arithmetic(operator, sides) => {
                let sides = [self.amount(&sides[0], args)?, self.amount(&sides[1], args)?];
                ExprKind::Prim((*operator).into(), Box::new(sides)).at(span)
            }
        })
    }

    /// Where the claim could be `False`, the proof shows that this cannot happen.
    pub(super) fn proof(
        mut self,
        name: &str,
        proof: &Proof,
        lemmas: &[Lemma],
        own: usize,
    ) -> Function {
        let Statement { hypotheses, conclusion, span, .. } = self.statement;
        let claim = call(lemmas[own].claim, self.terms(&self.statement.arguments()), *span);
        let settled = || step(Sugar::Unfold, claim.clone(), ExprKind::Tuple(Vec::new()).at(*span));
        let refuted = self.steps(proof, lemmas);
        let mut body = self.test(conclusion, settled(), refuted);
        for hypothesis in hypotheses.iter().rev() {
            body = self.test(hypothesis, body, settled());
        }
        self.function(name, Type::Tuple(Vec::new()), Some(body))
    }

    fn steps(&mut self, proof: &Proof, lemmas: &[Lemma]) -> Expr {
        let span = self.statement.span;
        let done = ExprKind::Tuple(Vec::new()).at(span);
        match proof {
            Proof::Clash => done,
            Proof::Promised(call) => step(Sugar::Use, self.term(call), done),
            // The kernel's sums can only mention what has a name.
            Proof::Arithmetic { atoms, .. } => atoms.iter().fold(done, |rest, atom| {
                let mut variables = Vec::new();
                atom.variables(&mut variables);
                if !variables.iter().all(|it| self.scope.contains_key(it)) {
                    return rest;
                }
                let pattern = PatternKind::Var(self.fresh("n".into())).at(span);
                ExprKind::bind(pattern, self.term(atom), rest).at(span)
            }),
            Proof::Step(Deduction::Unfold { call: unfolded, .. }, rest) => {
                let rest = self.steps(rest, lemmas);
                let id = if let Head::Function(id, _) = unfolded.head { Some(id) } else { None };
                let Some(&(equation, source)) = id.and_then(|id| self.library.equations.get(&id))
                else {
                    return step(Sugar::Unfold, self.term(unfolded), rest);
                };
                let Lemma { function, claim, .. } = lemmas[equation];
                let mut called = |id| call(id, self.terms(&unfolded.args), span);
                let rest = step(Sugar::Unfold, called(source), rest);
                let rest = step(Sugar::Unfold, called(claim), rest);
                step(Sugar::Use, called(function), rest)
            }
            Proof::Step(Deduction::Use { link, args, conclusion, .. }, rest) => {
                let Lemma { function, claim, .. } = lemmas[link.lemma];
                let site = link.site;
                let used = ExprKind::Call(Call { function, site, args: self.terms(args) }).at(span);
                let claim = call(claim, self.terms(args), span);
                let rest = self.steps(rest, lemmas);
                // A claim that something is `False` is a match on it, which unfolds only in each case.
                let rest = match conclusion {
                    (_, true) => step(Sugar::Unfold, claim, rest),
                    _ => self.test(conclusion, rest, step(Sugar::Unfold, claim, done)),
                };
                step(Sugar::Use, used, rest)
            }
            Proof::Split(term, cases) => {
                let mut alternatives = Vec::new();
                for (built, case) in cases {
                    let indices = || built.args.iter().filter_map(Term::as_variable);
                    let fields = indices()
                        .map(|index| PatternKind::Var(self.bind(index)).at(span))
                        .collect();
                    let pattern = match built.head {
                        Head::Number(zero) => PatternKind::Nat(zero.into()),
                        Head::Con(id, _) => PatternKind::Con(id, fields),
                        _ => PatternKind::Tuple(fields),
                    };
                    alternatives.push(Alternative {
                        pattern: pattern.at(span),
                        body: self.steps(case, lemmas),
                    });
                    for index in indices() {
                        self.scope.remove(&index);
                    }
                }
                ExprKind::case(Sugar::Let, self.term(term), alternatives).at(span)
            }
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Expr {
        let span = self.statement.span;
        let mut args = self.terms(&term.args);
        let kind = match term.head {
            Head::Variable(index, _) => ExprKind::Local(self.scope[&index]),
            Head::Number(number) => ExprKind::Nat(number.into()),
            Head::Con(id, _) => ExprKind::Con(id, args),
            Head::Tuple => ExprKind::Tuple(args),
            Head::Prim(prim) => ExprKind::Prim(prim, Box::new([args.remove(0), args.remove(0)])),
            Head::Same => return call(self.library.same, args, span),
            Head::Apply => ExprKind::Apply(Box::new(args.remove(0)), args),
            Head::Function(id, _) => match self.library.lambdas.get(&id) {
                None => return call(id, args, span),
                Some(lambda) => {
                    let given = args.split_off(lambda.captures);
                    let function = self.lambda(id, args);
                    if given.is_empty() {
                        function.kind
                    } else {
                        ExprKind::Apply(Box::new(function), given)
                    }
                }
            },
        };
        kind.at(span)
    }

    /// The lambda as it was written, which is how the kernel knows it again.
    fn lambda(&mut self, id: FunId, captured: Vec<Expr>) -> Expr {
        let lifted = &self.library.program[id];
        let span = self.statement.span;
        let (own, params) = lifted.params.split_at(captured.len());
        let mut expr = ExprKind::Lambda(params.to_vec(), Box::new(lifted.body.clone())).at(span);
        let mut renamed = HashMap::new();
        let mut bindings = Vec::new();
        for (&local, value) in own.iter().zip(captured) {
            match value.kind {
                ExprKind::Local(variable) if !renamed.values().any(|it| *it == variable) => {
                    renamed.insert(local, variable);
                }
                _ => {
                    let variable = self.fresh(lifted.locals[local.index()].clone());
                    renamed.insert(local, variable);
                    bindings.push((variable, value));
                }
            }
        }
        expr.rename(&mut |local| {
            *local = *renamed
                .entry(*local)
                .or_insert_with(|| self.fresh(lifted.locals[local.index()].clone()));
        });
        expr.walk_mut(&mut |part| {
            part.span = span;
            if let ExprKind::Call(call) = &mut part.kind {
                call.site = NO_SITE;
            }
        });
        let bind = |body, (local, value)| {
            ExprKind::bind(PatternKind::Var(local).at(span), value, body).at(span)
        };
        bindings.into_iter().fold(expr, bind)
    }
}
