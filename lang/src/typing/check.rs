//! Checks expressions and patterns against the types that are expected of them.

use hashbrown::HashMap;

use super::errors::{Problem, TypeError};
use super::unify::{Head, Ty, Tys, Unifier};
use crate::program::*;
use crate::resolve::Definition;
use crate::text::{Diagnostic, Span};

/// Checks one definition at a time.
#[derive(Default)]
pub struct Checker {
    pub(super) types: Unifier,
    pub(super) locals: Vec<Ty>,
    /// Kept only for a [`Typing`](super::Typing).
    pub(super) notes: Option<Notes>,
}

/// The type of each expression and the type arguments of each call, by their addresses.
#[derive(Default)]
pub(super) struct Notes {
    pub exprs: HashMap<*const Expr, Ty>,
    pub calls: HashMap<*const Call, Tys>,
}

type Checked<T = ()> = Result<T, TypeError>;

impl Checker {
    fn start(&mut self, locals: usize) {
        self.types.reset();
        self.locals.clear();
        // Each binder sets the type of its variable before that can be read.
        self.locals.resize(locals, Unifier::NAT);
    }

    pub(crate) fn check_definition(
        &mut self,
        program: &Program,
        signature: &Signature,
        Definition { params, body, locals, measure }: &Definition,
    ) -> Result<(), Diagnostic> {
        self.declared(program, signature, params, body, locals.len())
            .and_then(|()| {
                measure.iter().try_for_each(|part| self.check(program, part, Unifier::NAT))
            })
            .map_err(|error| error.explain(&mut self.types, program, &signature.variables))
    }

    /// Checks `\params -> body`, which has `locals` variables in all, against a signature.
    pub(super) fn declared(
        &mut self,
        program: &Program,
        signature: &Signature,
        params: &[Local],
        body: &Expr,
        locals: usize,
    ) -> Checked {
        self.start(locals);
        let rigid = self.types.rigid(signature.variables.len());
        let declared = self.types.instantiate(&signature.ty, rigid);
        self.lambda(program, params, body, declared, body.span)
    }

    /// The most general type of `\params -> body`, which has `locals` variables in all.
    pub fn infer(
        &mut self,
        program: &Program,
        params: &[Local],
        body: &Expr,
        locals: usize,
    ) -> Result<Signature, Diagnostic> {
        const MOST_PARTS: usize = 100_000;
        self.start(locals);
        let (whole, mut variables) = (self.types.unknown(), Vec::new());
        let too_large = TypeError { span: body.span, problem: Problem::OutOfBudget };
        let ty = self
            .lambda(program, params, body, whole, body.span)
            .and_then(|()| {
                self.types.export(whole, &mut variables, &mut { MOST_PARTS }).ok_or(too_large)
            })
            .map_err(|error| error.explain(&mut self.types, program, &[]))?;
        Ok(Signature { variables, ty })
    }

    fn expect(&mut self, found: Ty, expected: Ty, span: Span) -> Checked {
        let error = |clash| TypeError { span, problem: Problem::of(clash, found, expected) };
        self.types.unify(found, expected).map_err(error)
    }

    /// The parts of `expected`, which must have this head.
    fn open(&mut self, head: Head, count: usize, expected: Ty, span: Span) -> Checked<Tys> {
        if let Some((found, parts)) = self.types.view(expected)
            && (found, parts.len()) == (head, count)
        {
            return Ok(parts);
        }
        let parts = self.types.unknowns(count);
        let found = self.types.known(head, parts);
        self.expect(found, expected, span).map(|()| parts)
    }

    /// The types of the fields of a constructor, whose own type must be `expected`.
    fn fields(&mut self, program: &Program, id: ConId, expected: Ty, span: Span) -> Checked<Tys> {
        let data = program[id].data;
        let arguments = self.open(Head::Data(data), program[data].params.len(), expected, span)?;
        Ok(self.types.instantiate_each(program[id].fields.iter(), arguments))
    }

    fn check(&mut self, program: &Program, expr: &Expr, expected: Ty) -> Checked {
        let span = expr.span;
        if let Some(notes) = &mut self.notes {
            notes.exprs.insert(expr, expected);
        }
        match &expr.kind {
            ExprKind::Local(local) => self.expect(self.locals[local.index()], expected, span),
            ExprKind::Nat(_) => self.expect(Unifier::NAT, expected, span),
            ExprKind::Con(id, parts) => {
                let types = self.fields(program, *id, expected, span)?;
                self.check_each(program, parts, types)
            }
            ExprKind::Tuple(parts) => {
                let types = self.open(Head::Tuple, parts.len(), expected, span)?;
                self.check_each(program, parts, types)
            }
            ExprKind::List(elements) => {
                let parts = self.open(Head::Data(DataId::LIST), 1, expected, span)?;
                let element = self.types.part(parts, 0);
                elements.iter().try_for_each(|each| self.check(program, each, element))
            }
            ExprKind::Prim(prim, operands) => {
                let checked =
                    operands.iter().try_for_each(|it| self.check(program, it, Unifier::NAT));
                checked.map_err(|error| error.in_operand(*prim, operands))?;
                self.expect(
                    if prim.is_comparison() { Unifier::BOOL } else { Unifier::NAT },
                    expected,
                    span,
                )
            }
            ExprKind::Call(call) => self.call(program, call, expected, span),
            ExprKind::Apply(function, args) => {
                let head = self.types.unknown();
                self.check(program, function, head)?;
                self.apply(program, head, args, expected, span)
            }
            ExprKind::Lambda(params, body) => self.lambda(program, params, body, expected, span),
            ExprKind::Case(case) => {
                let matched =
                    if case.sugar == Sugar::If { Unifier::BOOL } else { self.types.unknown() };
                self.check(program, &case.scrutinee, matched)?;
                case.alternatives.iter().try_for_each(|alternative| {
                    self.pattern(program, &alternative.pattern, matched)?;
                    self.check(program, &alternative.body, expected).map_err(|it| it.in_case(case))
                })
            }
        }
    }

    fn check_each(&mut self, program: &Program, exprs: &[Expr], types: Tys) -> Checked {
        (0..exprs.len())
            .try_for_each(|at| self.check(program, &exprs[at], self.types.part(types, at)))
    }

    fn lambda(
        &mut self,
        program: &Program,
        params: &[Local],
        body: &Expr,
        mut expected: Ty,
        span: Span,
    ) -> Checked {
        for param in params {
            let parts = self.open(Head::Arrow, 2, expected, span)?;
            self.locals[param.index()] = self.types.part(parts, 0);
            expected = self.types.part(parts, 1);
        }
        self.check(program, body, expected)
    }

    fn call(&mut self, program: &Program, call: &Call, expected: Ty, span: Span) -> Checked {
        let Signature { variables, ty } = &program[call.function].signature;
        let (arguments, count) = (self.types.unknowns(variables.len()), call.args.len());
        if let Some(notes) = &mut self.notes {
            notes.calls.insert(call, arguments);
        }
        if ty.arguments().take(count).count() < count {
            let head = self.types.instantiate(ty, arguments);
            return self.apply(program, head, &call.args, expected, span);
        }
        // The usual case, in which the arrows need not be built.
        for (arg, param) in call.args.iter().zip(ty.arguments()) {
            let param = self.types.instantiate(param, arguments);
            self.check(program, arg, param)?;
        }
        let result = self.types.instantiate(ty.after(count), arguments);
        self.expect(result, expected, span)
    }

    fn apply(
        &mut self,
        program: &Program,
        head: Ty,
        args: &[Expr],
        expected: Ty,
        span: Span,
    ) -> Checked {
        let mut result = head;
        for (taken, arg) in args.iter().enumerate() {
            if self.types.view(result).is_some_and(|(found, _)| found != Head::Arrow) {
                return Err(TypeError {
                    span: arg.span,
                    problem: Problem::ExtraArgument { head, taken },
                });
            }
            let parts = self.open(Head::Arrow, 2, result, span)?;
            self.check(program, arg, self.types.part(parts, 0))?;
            result = self.types.part(parts, 1);
        }
        self.expect(result, expected, span)
    }

    fn pattern(&mut self, program: &Program, pattern: &Pattern, matched: Ty) -> Checked {
        let span = pattern.span;
        let (parts, types) = match &pattern.kind {
            PatternKind::Any => return Ok(()),
            PatternKind::Nat(_) => return self.expect(Unifier::NAT, matched, span),
            PatternKind::Var(local) => {
                self.locals[local.index()] = matched;
                return Ok(());
            }
            PatternKind::As(local, inner) => {
                self.locals[local.index()] = matched;
                return self.pattern(program, inner, matched);
            }
            PatternKind::Con(id, parts) => (parts, self.fields(program, *id, matched, span)?),
            PatternKind::Tuple(parts) => {
                (parts, self.open(Head::Tuple, parts.len(), matched, span)?)
            }
        };
        (0..parts.len())
            .try_for_each(|at| self.pattern(program, &parts[at], self.types.part(types, at)))
    }
}
