//! Resolves expressions.

use num_bigint::BigUint;

use super::resolver::{Resolver, placeholder};
use super::scope::Meaning;
use crate::program::*;
use crate::syntax::ast;
use crate::text::Span;

/// `head` applied to `args`, if there are any.
pub fn applied(head: Expr, args: Vec<Expr>) -> ExprKind {
    if args.is_empty() { head.kind } else { ExprKind::Apply(Box::new(head), args) }
}

impl<'s> Resolver<'_, 's> {
    pub(super) fn expr(&mut self, expr: &ast::Expr<'s>) -> Expr {
        self.apply(expr, Vec::new(), expr.span).at(expr.span)
    }

    fn exprs(&mut self, exprs: &[ast::Expr<'s>]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// `head` applied to `args`, which may be none. `span` is the place of the whole.
    pub(super) fn apply(
        &mut self,
        head: &ast::Expr<'s>,
        mut args: Vec<Expr>,
        span: Span,
    ) -> ExprKind {
        let kind = match &head.kind {
            ast::ExprKind::Apply(inner, first) => {
                let mut all = self.exprs(first);
                all.append(&mut args);
                return self.apply(inner, all, span);
            }
            ast::ExprKind::Var(name) => return self.apply_name(name, head.span, args, span),
            ast::ExprKind::Con(name) => return self.construct(name, head.span, args, span),
            ast::ExprKind::Operator(symbol) => return self.apply_symbol(*symbol, args, span),
            ast::ExprKind::Binary(parts) => return self.infix(parts, args, span),
            ast::ExprKind::LeftSection(parts) => return self.left_section(parts, args, span),
            ast::ExprKind::RightSection(parts) => return self.right_section(parts, args, span),
            ast::ExprKind::Number(digits) => ExprKind::Nat(self.number(digits, head.span)),
            ast::ExprKind::Tuple(parts) => ExprKind::Tuple(self.exprs(parts)),
            ast::ExprKind::List(none) if none.is_empty() => ExprKind::Con(ConId::NIL, Vec::new()),
            ast::ExprKind::List(elements) => ExprKind::List(self.exprs(elements)),
            ast::ExprKind::Range(ends) => {
                let ends = self.exprs(&**ends);
                self.call(FunId::RANGE, ends)
            }
            ast::ExprKind::Comprehension(each, qualifiers) => {
                self.comprehension(each, qualifiers, head.span)
            }
            ast::ExprKind::If(parts) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.expr(part));
                ExprKind::conditional(test, yes, no)
            }
            ast::ExprKind::Lambda(params, body) => self.lambda(params, |this| this.expr(body)),
            ast::ExprKind::Let(bindings, body) => self.let_in(bindings, body, head.span),
            ast::ExprKind::Case(scrutinee, written) => self.case(scrutinee, written, head.span),
        };
        applied(kind.at(head.span), args)
    }

    fn case(
        &mut self,
        scrutinee: &ast::Expr<'s>,
        written: &[(ast::Pattern<'s>, ast::Rhs<'s>)],
        span: Span,
    ) -> ExprKind {
        let scrutinee = self.expr(scrutinee);
        let mut rows = Vec::with_capacity(written.len());
        for (pattern, rhs) in written {
            let outer = self.open_pattern();
            let pattern = self.pattern(pattern, 0);
            self.add_row(&mut rows, pattern, outer, rhs);
            self.close(outer);
        }
        self.match_rows(Sugar::Case, scrutinee, rows, span).kind
    }

    pub(super) fn lambda(
        &mut self,
        written: &[ast::Pattern<'s>],
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> ExprKind {
        let outer = self.open_pattern();
        let mut params = Vec::new();
        let mut matched = Vec::new();
        let mut patterns = Vec::new();
        for pattern in written {
            let param = self.fresh(Name::new(match &pattern.kind {
                ast::PatternKind::Var(name) => name,
                ast::PatternKind::As(name, _) => name.text,
                _ => "x",
            }));
            params.push(param);
            let pattern = self.column(pattern, param);
            if !matches!(pattern.kind, PatternKind::Any) {
                matched.push(ExprKind::Local(param).at(pattern.span));
                patterns.push(pattern);
            }
        }
        let mut body = body(self);
        self.close(outer);
        if let Some(span) = patterns.first().map(|first| first.span) {
            let (pattern, value) = match patterns.len() {
                1 => (patterns.remove(0), matched.remove(0)),
                _ => (PatternKind::Tuple(patterns).at(span), ExprKind::Tuple(matched).at(span)),
            };
            body = Expr { span: body.span, kind: ExprKind::bind(pattern, value, body) };
        }
        // `\x -> \y -> e` is `\x y -> e`, and a proof can unfold it only as that.
        match body.kind {
            ExprKind::Lambda(more, inner) => ExprKind::Lambda([params, more].concat(), inner),
            _ => ExprKind::Lambda(params, Box::new(body)),
        }
    }

    fn apply_name(&mut self, name: &str, at: Span, args: Vec<Expr>, span: Span) -> ExprKind {
        let function = match self.look_up(name) {
            Some(Meaning::Local(local)) => return applied(ExprKind::Local(local).at(at), args),
            Some(Meaning::Function(index)) => Some(FunId::local(index)),
            None => self.program.scope.functions.get(name).copied(),
        };
        let operator = match function {
            None => {
                self.report_unknown("name", name, at);
                return placeholder(at).kind;
            }
            Some(FunId::OTHERWISE) => return applied(ExprKind::truth(true).at(at), args),
            Some(FunId::DIV) if args.len() == 2 => Operator::Divide,
            Some(FunId::MOD) if args.len() == 2 => Operator::Remainder,
            Some(function) => return self.call(function, args),
        };
        self.saturate(args, span, |_, operands| ExprKind::Prim(operator.into(), Box::new(operands)))
    }

    fn construct(&mut self, name: &str, at: Span, mut args: Vec<Expr>, span: Span) -> ExprKind {
        match self.constructor(name, at) {
            None => placeholder(at).kind,
            Some(ConId::ZERO) => applied(ExprKind::Nat(BigUint::ZERO).at(at), args),
            Some(id) => {
                let arity = self.program[id].fields.len();
                let extra = args.split_off(arity.min(args.len()));
                let built =
                    self.abstracted(arity, args, span, |_, fields| ExprKind::Con(id, fields));
                applied(built.at(at), extra)
            }
        }
    }

    /// What `build` makes of the first two arguments, applied to any others.
    pub(super) fn saturate(
        &mut self,
        mut args: Vec<Expr>,
        span: Span,
        build: impl FnOnce(&mut Self, [Expr; 2]) -> ExprKind,
    ) -> ExprKind {
        let extra = args.split_off(args.len().min(2));
        let built = self.abstracted(2, args, span, |this, operands| {
            build(this, operands.try_into().expect("two operands were asked for"))
        });
        applied(built.at(span), extra)
    }

    /// What `build` makes of `arity` arguments, as a lambda applied to `args` if there are fewer.
    fn abstracted(
        &mut self,
        arity: usize,
        args: Vec<Expr>,
        span: Span,
        build: impl FnOnce(&mut Self, Vec<Expr>) -> ExprKind,
    ) -> ExprKind {
        if args.len() == arity {
            return build(self, args);
        }
        let params: Vec<Local> = (0..arity).map(|at| self.fresh(["x", "y", "z"][at % 3])).collect();
        let body =
            build(self, params.iter().map(|&param| ExprKind::Local(param).at(span)).collect());
        applied(ExprKind::Lambda(params, Box::new(body.at(span))).at(span), args)
    }

    /// Makes `expr` safe to repeat or to put under a lambda. If it is not a variable or a constant,
    /// it becomes a variable, whose value is added to `lets`.
    pub(super) fn share(&mut self, expr: &mut Expr, name: &str, lets: &mut Vec<(Local, Expr)>) {
        let is_atom = match &expr.kind {
            ExprKind::Local(_) | ExprKind::Nat(_) => true,
            ExprKind::Con(_, fields) => fields.is_empty(),
            _ => false,
        };
        if !is_atom {
            let local = self.fresh(name);
            let variable = ExprKind::Local(local).at(expr.span);
            lets.push((local, std::mem::replace(expr, variable)));
        }
    }
}

/// Puts a `let` around `body` for each of these, the first outermost.
pub fn with_lets(lets: Vec<(Local, Expr)>, mut body: Expr) -> Expr {
    for (local, value) in lets.into_iter().rev() {
        let span = body.span;
        body = ExprKind::bind(PatternKind::Var(local).at(value.span), value, body).at(span);
    }
    body
}
