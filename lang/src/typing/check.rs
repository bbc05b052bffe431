//! Checks expressions and patterns against the types that are expected of them.

use hashbrown::HashMap;

use super::errors::{Problem, TypeError};
use super::instances::Use;
use super::state::{Frame, LocalFunctions, Need};
use super::unify::{Ty, TypeHead, Tys, Unifier};
use crate::program::*;
use crate::resolve::Definition;
use crate::text::{Diagnostic, Span};

/// How many parts a type may have when it is written out.
const MOST_PARTS: usize = 100_000;

/// Checks one definition at a time.
#[derive(Default)]
pub struct Checker {
    pub(super) types: Unifier,
    /// The type of each variable, from its first binder or use on.
    pub(super) locals: Vec<Option<Ty>>,
    /// Kept only for a [`Typing`](super::Typing).
    pub(super) notes: Option<Notes>,
    pub(super) functions: LocalFunctions,
    pub(super) frame: Frame,
}

/// The type of each expression and the type arguments of each call, by their addresses.
#[derive(Default)]
pub(super) struct Notes {
    pub exprs: HashMap<*const Expr, Ty>,
    pub calls: HashMap<*const Call, Tys>,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub program: &'a Program,
    /// The definition, if it is still as it was written: `==` is then at any type, and a call does
    /// not pass equalities or captured variables.
    pub written: Option<&'a Definition>,
}

pub(super) type Checked<T = ()> = Result<T, TypeError>;

impl Checker {
    pub(super) fn start(&mut self, locals: usize) {
        self.types.reset();
        self.locals.clear();
        self.locals.resize(locals, None);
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
        self.lambda(Context { program, written: None }, params, body, declared, body.span)
    }

    /// The most general type of `\params -> body`, which has `locals` variables in all.
    pub fn infer(
        &mut self,
        program: &Program,
        params: &[Local],
        body: &Expr,
        locals: usize,
    ) -> Result<Signature, Diagnostic> {
        self.start(locals);
        let whole = self.types.unknown();
        self.lambda(Context { program, written: None }, params, body, whole, body.span)
            .and_then(|()| self.export_signature(whole, body.span))
            .map_err(|error| error.explain(&mut self.types, program, &[]))
    }

    pub(super) fn export_signature(&mut self, ty: Ty, span: Span) -> Checked<Signature> {
        let mut variables = Vec::new();
        let ty = self.quote(ty, &mut variables, span)?;
        Ok(Signature::new(self.types.names(&variables, &[]), Vec::new(), ty))
    }

    /// The type over `variables`, to which those that it has besides are added.
    pub(super) fn quote(&mut self, ty: Ty, variables: &mut Vec<Ty>, span: Span) -> Checked<Type> {
        let mut parts_left = MOST_PARTS;
        let quoted = self.types.quote(ty, variables, &mut parts_left);
        quoted.ok_or(TypeError { span, problem: Problem::OutOfBudget })
    }

    pub(super) fn expect(&mut self, found: Ty, expected: Ty, span: Span) -> Checked {
        let error = |clash| TypeError { span, problem: Problem::of(clash, found, expected) };
        self.types.unify(found, expected).map_err(error)
    }

    pub(super) fn type_of(&mut self, local: Local) -> Ty {
        *self.locals[local.index()].get_or_insert_with(|| self.types.unknown())
    }

    /// A value of a `where` is bound in each branch that needs it, and always at one type.
    pub(super) fn bind(&mut self, local: Local, ty: Ty, span: Span) -> Checked {
        match self.locals[local.index()] {
            Some(known) => self.expect(ty, known, span),
            None => {
                self.locals[local.index()] = Some(ty);
                Ok(())
            }
        }
    }

    /// The two ends of a type that must be a function's.
    pub(super) fn arrow(&mut self, ty: Ty, span: Span) -> Checked<(Ty, Ty)> {
        let ends = self.open(TypeHead::Arrow, 2, ty, span)?;
        Ok((self.types.part(ends, 0), self.types.part(ends, 1)))
    }

    /// The parts of `expected`, which must have this head.
    fn open(&mut self, head: TypeHead, count: usize, expected: Ty, span: Span) -> Checked<Tys> {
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
        let arguments =
            self.open(TypeHead::Data(data), program[data].params.len(), expected, span)?;
        Ok(self.types.instantiate_each(program[id].fields.iter(), arguments))
    }

    pub(super) fn check(&mut self, cx: Context, expr: &Expr, expected: Ty) -> Checked {
        let span = expr.span;
        if let Some(notes) = &mut self.notes {
            notes.exprs.insert(expr, expected);
        }
        match &expr.kind {
            ExprKind::Local(local) => {
                let found = self.type_of(*local);
                self.expect(found, expected, span)
            }
            ExprKind::Nat(_) => self.expect(Unifier::NAT, expected, span),
            ExprKind::Con(id, parts) => {
                let types = self.fields(cx.program, *id, expected, span)?;
                self.check_each(cx, parts, types)
            }
            ExprKind::Tuple(parts) => {
                let types = self.open(TypeHead::Tuple, parts.len(), expected, span)?;
                self.check_each(cx, parts, types)
            }
            ExprKind::List(elements) => {
                let parts = self.open(TypeHead::Data(DataId::LIST), 1, expected, span)?;
                let element = self.types.part(parts, 0);
                for each in elements {
                    self.check(cx, each, element)?;
                }
                Ok(())
            }
            ExprKind::Prim(Prim::Compare(Relation::Equal | Relation::Unequal), operands)
                if cx.written.is_some() =>
            {
                let compared = self.types.unknown();
                for it in operands.iter() {
                    self.check(cx, it, compared)?;
                }
                if !matches!(self.types.view(compared), Some((TypeHead::Data(DataId::NAT), _))) {
                    self.frame.needs.push(Need {
                        by: Use::Comparison(span),
                        span,
                        types: vec![compared],
                    });
                }
                self.expect(Unifier::BOOL, expected, span)
            }
            ExprKind::Prim(prim, operands) => {
                let checked = operands.iter().try_for_each(|it| self.check(cx, it, Unifier::NAT));
                checked.map_err(|error| error.in_operand(*prim, operands))?;
                self.expect(
                    if prim.is_comparison() { Unifier::BOOL } else { Unifier::NAT },
                    expected,
                    span,
                )
            }
            ExprKind::Call(call) => self.call(cx, call, expected, span),
            ExprKind::Apply(function, args) => {
                let head = self.types.unknown();
                self.check(cx, function, head)?;
                self.apply(cx, head, args, expected, span)
            }
            ExprKind::Lambda(params, body) => self.lambda(cx, params, body, expected, span),
            ExprKind::Case(case) => {
                let matched =
                    if case.sugar == Sugar::If { Unifier::BOOL } else { self.types.unknown() };
                self.check(cx, &case.scrutinee, matched)?;
                for alternative in &case.alternatives {
                    self.pattern(cx, &alternative.pattern, matched)?;
                    self.check(cx, &alternative.body, expected).map_err(|it| it.in_case(case))?;
                }
                Ok(())
            }
        }
    }

    fn check_each(&mut self, cx: Context, exprs: &[Expr], types: Tys) -> Checked {
        for (at, expr) in exprs.iter().enumerate() {
            self.check(cx, expr, self.types.part(types, at))?;
        }
        Ok(())
    }

    pub(super) fn lambda(
        &mut self,
        cx: Context,
        params: &[Local],
        body: &Expr,
        mut expected: Ty,
        span: Span,
    ) -> Checked {
        for param in params {
            let (from, to) = self.arrow(expected, span)?;
            self.bind(*param, from, span)?;
            expected = to;
        }
        self.check(cx, body, expected)
    }

    fn call(&mut self, cx: Context, call: &Call, expected: Ty, span: Span) -> Checked {
        if let Some(index) = call.function.as_local() {
            let head = self.local_callee(cx, call, index, span)?;
            return self.apply(cx, head, &call.args, expected, span);
        }
        let signature = &cx.program[call.function].signature;
        let arguments = self.types.unknowns(signature.variables.len());
        let count = call.args.len();
        let ty = if cx.written.is_some() { signature.written() } else { &signature.ty };
        if cx.written.is_some() && !signature.equalities.is_empty() {
            let types =
                signature.equalities.iter().map(|&at| self.types.part(arguments, at as usize));
            self.frame.needs.push(Need { by: Use::Call(call.site), span, types: types.collect() });
        }
        if let Some(notes) = &mut self.notes {
            notes.calls.insert(call, arguments);
        }
        if ty.arguments().take(count).count() < count {
            let head = self.types.instantiate(ty, arguments);
            return self.apply(cx, head, &call.args, expected, span);
        }
        // The usual case, in which the arrows need not be built.
        for (arg, param) in call.args.iter().zip(ty.arguments()) {
            let param = self.types.instantiate(param, arguments);
            self.check(cx, arg, param)?;
        }
        let result = self.types.instantiate(ty.after(count), arguments);
        self.expect(result, expected, span)
    }

    fn apply(&mut self, cx: Context, head: Ty, args: &[Expr], expected: Ty, span: Span) -> Checked {
        let mut result = head;
        for (taken, arg) in args.iter().enumerate() {
            if self.types.view(result).is_some_and(|(found, _)| found != TypeHead::Arrow) {
                return Err(TypeError {
                    span: arg.span,
                    problem: Problem::ExtraArgument { head, taken },
                });
            }
            let (from, to) = self.arrow(result, span)?;
            self.check(cx, arg, from)?;
            result = to;
        }
        self.expect(result, expected, span)
    }

    fn pattern(&mut self, cx: Context, pattern: &Pattern, matched: Ty) -> Checked {
        let span = pattern.span;
        let (parts, types) = match &pattern.kind {
            PatternKind::Any => return Ok(()),
            PatternKind::Nat(_) => return self.expect(Unifier::NAT, matched, span),
            PatternKind::Var(local) => return self.bind(*local, matched, span),
            PatternKind::As(local, inner) => {
                self.bind(*local, matched, span)?;
                return self.pattern(cx, inner, matched);
            }
            PatternKind::Con(id, parts) => (parts, self.fields(cx.program, *id, matched, span)?),
            PatternKind::Tuple(parts) => {
                (parts, self.open(TypeHead::Tuple, parts.len(), matched, span)?)
            }
        };
        for (at, part) in parts.iter().enumerate() {
            self.pattern(cx, part, self.types.part(types, at))?;
        }
        Ok(())
    }
}
