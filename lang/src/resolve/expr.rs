//! Resolves expressions. Scopes end here: each binder gets a [`Local`] of its own, so no later
//! pass can mistake a variable for one that it shadows.

use num_bigint::BigUint;

use super::scope::{Variable, Variables};
use super::unknown::unknown;
use crate::program::*;
use crate::syntax::ast;
use crate::text::{Diagnostic, Span, Token, number};

/// Resolves one function at a time.
pub struct Resolver<'p, 's> {
    pub(super) program: &'p Program,
    pub(super) errors: Vec<Diagnostic>,
    locals: Vec<Name>,
    variables: Variables<'s>,
    /// The variables of the `let`s whose values are being resolved, which cannot see them.
    being_bound: Vec<&'s str>,
    /// The first of the `variables` that the current pattern made.
    pattern_start: usize,
    sites: u32,
}

impl<'p, 's> Resolver<'p, 's> {
    pub fn new(program: &'p Program) -> Resolver<'p, 's> {
        let (errors, locals, variables, being_bound) = Default::default();
        Resolver { program, errors, locals, variables, being_bound, pattern_start: 0, sites: 0 }
    }

    /// Ends a function, and gives the names of its locals.
    pub fn finish(&mut self) -> Result<Vec<Name>, Vec<Diagnostic>> {
        self.sites = 0;
        let locals = self.locals.drain(..).collect();
        if self.errors.is_empty() { Ok(locals) } else { Err(std::mem::take(&mut self.errors)) }
    }

    pub(super) fn fresh(&mut self, name: Name) -> Local {
        self.locals.push(name);
        Local(self.locals.len() as u32 - 1)
    }

    /// Starts the scope of a pattern's variables, which [`Self::close`] ends.
    pub(super) fn open_pattern(&mut self) -> usize {
        self.pattern_start = self.variables.count();
        self.pattern_start
    }

    pub(super) fn close(&mut self, outer: usize) {
        self.variables.truncate(outer);
    }

    pub(super) fn bind(&mut self, name: &'s str, span: Span, local: Local) {
        let shadowed = self.variables.find(name);
        if let Some((_, first)) = shadowed.filter(|&(position, _)| position >= self.pattern_start) {
            let error = Diagnostic::new(
                "E022",
                format!("the variable `{name}` is bound twice in one pattern"),
            );
            let error = error.at(span, "again here").at(first.span, "first here");
            self.errors
                .push(error.with_hint("give it another name, and compare the two with `==`"));
        }
        self.variables.push(Variable { name, span, local });
    }

    pub(super) fn number(&mut self, digits: &str, span: Span) -> BigUint {
        number(digits, span).map_err(|error| self.errors.push(error)).unwrap_or_default()
    }

    pub(super) fn constructor(&mut self, name: &str, span: Span) -> Option<ConId> {
        let known = &self.program.scope.constructors;
        let found = known.get(name).copied();
        if found.is_none() {
            self.report_unknown("constructor", name, span);
        }
        found
    }

    fn report_unknown(&mut self, what: &str, name: &str, span: Span) {
        const MOST_PER_FUNCTION: usize = 20;
        if self.errors.len() < MOST_PER_FUNCTION {
            let scope = &self.program.scope;
            let global = scope.constructors.keys().chain(scope.functions.keys()).map(Name::as_str);
            let error = unknown(what, name, span, self.variables.names().chain(global));
            self.errors.push(match self.being_bound.contains(&name) {
                true => {
                    error.with_hint("a `let` is never recursive; give it a definition of its own")
                }
                false => error,
            });
        }
    }

    pub fn expr(&mut self, expr: &ast::Expr<'s>) -> Expr {
        let span = expr.span;
        let kind = match &expr.kind {
            ast::ExprKind::Var(_) | ast::ExprKind::Con(_) | ast::ExprKind::Operator(_) => {
                self.apply(expr, Vec::new(), span)
            }
            ast::ExprKind::Apply(head, args) => {
                let args = self.exprs(args);
                self.apply(head, args, span)
            }
            ast::ExprKind::Number(digits) => ExprKind::Nat(self.number(digits, span)),
            ast::ExprKind::Tuple(parts) => ExprKind::Tuple(self.exprs(parts)),
            ast::ExprKind::List(none) if none.is_empty() => ExprKind::Con(ConId::NIL, Vec::new()),
            ast::ExprKind::List(elements) => ExprKind::List(self.exprs(elements)),
            ast::ExprKind::Binary(operator, operands) => {
                self.refuse_chain(*operator, &operands[0], span);
                let operands = operands.each_ref().map(|operand| self.expr(operand));
                self.binary(*operator, operands)
            }
            ast::ExprKind::If(parts) => conditional(parts.each_ref().map(|part| self.expr(part))),
            ast::ExprKind::Lambda(params, body) => self.lambda(params, body),
            ast::ExprKind::Let(parts) => {
                let outer = self.being_bound.len();
                if let ast::PatternKind::Var(name) = parts.0.kind {
                    self.being_bound.push(name);
                }
                let value = self.expr(&parts.1);
                self.being_bound.truncate(outer);
                ExprKind::case(Sugar::Let, value, vec![self.alternative(&parts.0, &parts.2)])
            }
            ast::ExprKind::Case(scrutinee, written) => {
                let scrutinee = self.expr(scrutinee);
                let alternatives =
                    written.iter().map(|(pattern, body)| self.alternative(pattern, body));
                ExprKind::case(Sugar::Case, scrutinee, alternatives.collect())
            }
        };
        kind.at(span)
    }

    fn exprs(&mut self, exprs: &[ast::Expr<'s>]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn alternative(&mut self, pattern: &ast::Pattern<'s>, body: &ast::Expr<'s>) -> Alternative {
        let outer = self.open_pattern();
        let alternative = Alternative { pattern: self.pattern(pattern, 0), body: self.expr(body) };
        self.close(outer);
        alternative
    }

    fn lambda(&mut self, written: &[ast::Pattern<'s>], body: &ast::Expr<'s>) -> ExprKind {
        let outer = self.open_pattern();
        let (mut params, mut matched, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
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
        let mut body = self.expr(body);
        self.close(outer);
        if let Some(span) = patterns.first().map(|first| first.span) {
            let (pattern, value) = match patterns.len() {
                1 => (patterns.remove(0), matched.remove(0)),
                _ => (PatternKind::Tuple(patterns).at(span), ExprKind::Tuple(matched).at(span)),
            };
            body = Expr { span: body.span, kind: ExprKind::bind(pattern, value, body) };
        }
        ExprKind::Lambda(params, Box::new(body))
    }

    fn apply(&mut self, head: &ast::Expr<'s>, mut args: Vec<Expr>, span: Span) -> ExprKind {
        let applied = |head: Expr, args: Vec<Expr>| match args.is_empty() {
            true => head.kind,
            false => ExprKind::Apply(Box::new(head), args),
        };
        match &head.kind {
            ast::ExprKind::Apply(inner, first) => {
                args.splice(0..0, self.exprs(first));
                self.apply(inner, args, span)
            }
            ast::ExprKind::Var(name) => {
                if let Some((_, variable)) = self.variables.find(name) {
                    return applied(ExprKind::Local(variable.local).at(head.span), args);
                }
                let function = self.program.scope.functions.get(*name).copied();
                if function.is_none() {
                    self.report_unknown("name", name, head.span);
                }
                function.map_or(ExprKind::Tuple(Vec::new()), |function| self.call(function, args))
            }
            ast::ExprKind::Con(name) => match self.constructor(name, head.span) {
                None => ExprKind::Tuple(Vec::new()),
                Some(ConId::ZERO) => applied(ExprKind::Nat(BigUint::ZERO).at(head.span), args),
                Some(id) => {
                    let arity = self.program[id].fields.len();
                    let extra = args.split_off(arity.min(args.len()));
                    let built =
                        self.saturate(arity, args, span, |_, fields| ExprKind::Con(id, fields));
                    applied(built.at(head.span), extra)
                }
            },
            ast::ExprKind::Operator(Token::Append) => self.call(FunId::APPEND, args),
            ast::ExprKind::Operator(operator) => {
                // As a function, `&&` or `||` evaluates both its arguments.
                let direct = args.len() <= 2 && !matches!(operator, Token::And | Token::Or);
                let (first, extra) = if direct { (args, Vec::new()) } else { (Vec::new(), args) };
                let built = self.saturate(2, first, span, |this, operands| {
                    this.binary(
                        *operator,
                        operands.try_into().expect("two operands were asked for"),
                    )
                });
                applied(built.at(head.span), extra)
            }
            _ => applied(self.expr(head), args),
        }
    }

    fn call(&mut self, function: FunId, args: Vec<Expr>) -> ExprKind {
        self.sites += 1;
        ExprKind::Call(Call { function, site: self.sites - 1, args })
    }

    /// What `build` makes of `arity` arguments, as a lambda applied to `args` if there are fewer.
    fn saturate(
        &mut self,
        arity: usize,
        args: Vec<Expr>,
        span: Span,
        build: impl FnOnce(&mut Self, Vec<Expr>) -> ExprKind,
    ) -> ExprKind {
        if args.len() == arity {
            return build(self, args);
        }
        let name = |position| Name::new_static(["x", "y", "z"][position % 3]);
        let params: Vec<Local> = (0..arity).map(|position| self.fresh(name(position))).collect();
        let body =
            build(self, params.iter().map(|&param| ExprKind::Local(param).at(span)).collect());
        let lambda = ExprKind::Lambda(params, Box::new(body.at(span)));
        if args.is_empty() { lambda } else { ExprKind::Apply(Box::new(lambda.at(span)), args) }
    }

    fn binary(&mut self, operator: Token, [left, right]: [Expr; 2]) -> ExprKind {
        let span = left.span;
        let constant = |value| ExprKind::Con(value, Vec::new()).at(span);
        match (prim(operator), operator) {
            (Some(prim), _) => ExprKind::Prim(prim, Box::new([left, right])),
            (_, Token::And) => conditional([left, right, constant(ConId::FALSE)]),
            (_, Token::Or) => conditional([left, constant(ConId::TRUE), right]),
            (_, Token::Cons) => ExprKind::Con(ConId::CONS, vec![left, right]),
            _ => self.call(FunId::APPEND, vec![left, right]),
        }
    }

    fn refuse_chain(&mut self, operator: Token, left: &ast::Expr, span: Span) {
        let compares = |operator| prim(operator).is_some_and(Prim::is_comparison);
        if let ast::ExprKind::Binary(inner, operands) = &left.kind
            && compares(operator)
            && compares(*inner)
            && operands[0].span.start == left.span.start
        {
            let error =
                Diagnostic::new("E012", "comparisons do not chain").at(span, "two comparisons");
            self.errors.push(error.with_hint("write `a < b && b < c`"));
        }
    }
}

fn prim(operator: Token) -> Option<Prim> {
    Some(match operator {
        Token::Plus => Prim::Arithmetic(Operator::Add),
        Token::Minus => Prim::Arithmetic(Operator::Monus),
        Token::Times => Prim::Arithmetic(Operator::Multiply),
        Token::Equal => Prim::Compare(Relation::Equal),
        Token::Unequal => Prim::Compare(Relation::Unequal),
        Token::Less => Prim::Compare(Relation::Less),
        Token::LessEqual => Prim::Compare(Relation::LessEqual),
        Token::Greater => Prim::Compare(Relation::Greater),
        Token::GreaterEqual => Prim::Compare(Relation::GreaterEqual),
        _ => return None,
    })
}

fn conditional([test, yes, no]: [Expr; 3]) -> ExprKind {
    let when = |value, body| Alternative {
        pattern: PatternKind::Con(value, Vec::new()).at(test.span),
        body,
    };
    let alternatives = vec![when(ConId::TRUE, yes), when(ConId::FALSE, no)];
    ExprKind::case(Sugar::If, test, alternatives)
}
