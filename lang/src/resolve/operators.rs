//! Resolves operators and their sections.
//!
//! Operands are evaluated at once, even by a section or a composition that is applied much later. So
//! `(+ cost n)` is `let y = cost n in \x -> x + y`.

use super::expr::{applied, with_lets};
use super::resolver::Resolver;
use crate::program::*;
use crate::syntax::ast::{self, Spanned};
use crate::syntax::{Side, fixity};
use crate::text::{Diagnostic, Span, Token, codes};

type Infix<'s> = (ast::Expr<'s>, ast::Operator<'s>, ast::Expr<'s>);

fn prim(symbol: Token) -> Option<Prim> {
    Some(match symbol {
        Token::Plus => Operator::Add.into(),
        Token::Minus => Operator::Monus.into(),
        Token::Times => Operator::Multiply.into(),
        Token::Equal => Relation::Equal.into(),
        Token::Unequal => Relation::Unequal.into(),
        Token::Less => Relation::Less.into(),
        Token::LessEqual => Relation::LessEqual.into(),
        Token::Greater => Relation::Greater.into(),
        Token::GreaterEqual => Relation::GreaterEqual.into(),
        _ => return None,
    })
}

/// The outermost operator of an expression that has no brackets round it.
fn bare_operator<'s>(expr: &ast::Expr<'s>) -> Option<Token<'s>> {
    let ast::ExprKind::Binary(parts) = &expr.kind else { return None };
    (parts.0.span.start == expr.span.start).then_some(parts.1.kind)
}

impl<'s> Resolver<'_, 's> {
    /// `left operator right`, applied to `args`.
    pub(super) fn infix(&mut self, parts: &Infix<'s>, mut args: Vec<Expr>, span: Span) -> ExprKind {
        let (left, operator, right) = parts;
        let whole = left.span.to(right.span);
        match operator.kind {
            Token::Dollar => {
                args.insert(0, self.expr(right));
                self.apply(left, args, span)
            }
            Token::Dot => self.composition(parts, args, span),
            Token::Lower(_) | Token::Upper(_) => {
                let mut all = vec![self.expr(left), self.expr(right)];
                all.append(&mut args);
                self.apply_operator(operator, all, span)
            }
            symbol => {
                self.refuse_chain(symbol, left, whole);
                let operands = [self.expr(left), self.expr(right)];
                applied(self.binary(symbol, operands).at(whole), args)
            }
        }
    }

    fn apply_operator(
        &mut self,
        operator: &ast::Operator<'s>,
        args: Vec<Expr>,
        span: Span,
    ) -> ExprKind {
        let kind = match operator.kind {
            Token::Lower(name) => ast::ExprKind::Var(name),
            Token::Upper(name) => ast::ExprKind::Con(name),
            symbol => ast::ExprKind::Operator(symbol),
        };
        self.apply(&Spanned { kind, span: operator.span }, args, span)
    }

    /// An operator in brackets, such as `(+)`, applied to `args`.
    pub(super) fn apply_symbol(&mut self, symbol: Token, args: Vec<Expr>, span: Span) -> ExprKind {
        let binary = |this: &mut Self, operands| this.binary(symbol, operands);
        match symbol {
            Token::Append => self.call(FunId::APPEND, args),
            // As functions, these evaluate both their arguments before anything else.
            Token::And | Token::Or | Token::Symbol("==>") | Token::Dot => {
                applied(self.saturate(Vec::new(), span, binary).at(span), args)
            }
            _ => self.saturate(args, span, binary),
        }
    }

    fn binary(&mut self, symbol: Token, [left, right]: [Expr; 2]) -> ExprKind {
        let span = left.span;
        if let Some(prim) = prim(symbol) {
            return ExprKind::Prim(prim, Box::new([left, right]));
        }
        match symbol {
            Token::And => ExprKind::conditional(left, right, ExprKind::truth(false).at(span)),
            Token::Or => ExprKind::conditional(left, ExprKind::truth(true).at(span), right),
            Token::Symbol("==>") => {
                ExprKind::conditional(left, right, ExprKind::truth(true).at(span))
            }
            Token::Cons => ExprKind::Con(ConId::CONS, vec![left, right]),
            Token::Append => self.call(FunId::APPEND, vec![left, right]),
            Token::Dollar => applied(left, vec![right]),
            Token::Dot => {
                self.function_of(span, |_, x| applied(left, vec![applied(right, vec![x]).at(span)]))
            }
            _ => unreachable!("the grammar has no other operator"),
        }
    }

    /// `\x -> body x`.
    fn function_of(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self, Expr) -> ExprKind,
    ) -> ExprKind {
        let param = self.fresh("x");
        let body = body(self, ExprKind::Local(param).at(span));
        ExprKind::Lambda(vec![param], Box::new(body.at(span)))
    }

    pub(super) fn left_section(
        &mut self,
        (left, operator): &(ast::Expr<'s>, ast::Operator<'s>),
        mut args: Vec<Expr>,
        span: Span,
    ) -> ExprKind {
        self.require_tighter(left, Side::Left, operator);
        let mut left = self.expr(left);
        if args.is_empty() && (prim(operator.kind).is_some() || operator.kind == Token::Cons) {
            let mut lets = Vec::new();
            self.share(&mut left, "y", &mut lets);
            let section = self.function_of(span, |this, x| this.binary(operator.kind, [left, x]));
            return with_lets(lets, section.at(span)).kind;
        }
        args.insert(0, left);
        self.apply_operator(operator, args, span)
    }

    pub(super) fn right_section(
        &mut self,
        (operator, right): &(ast::Operator<'s>, ast::Expr<'s>),
        mut args: Vec<Expr>,
        span: Span,
    ) -> ExprKind {
        self.require_tighter(right, Side::Right, operator);
        let mut right = self.expr(right);
        if !args.is_empty() {
            args.insert(1, right);
            return self.apply_operator(operator, args, span);
        }
        let mut lets = Vec::new();
        self.share(&mut right, "y", &mut lets);
        let section =
            self.function_of(span, |this, x| this.apply_operator(operator, vec![x, right], span));
        with_lets(lets, section.at(span)).kind
    }

    /// `f . g . h`, as one lambda or, given an argument, as `f (g (h x))`.
    fn composition(&mut self, mut parts: &Infix<'s>, mut args: Vec<Expr>, span: Span) -> ExprKind {
        let mut chain = Vec::new();
        loop {
            self.refuse_dotted(parts);
            chain.push(&parts.0);
            match &parts.2.kind {
                ast::ExprKind::Binary(next) if next.1.kind == Token::Dot => parts = next,
                _ => break chain.push(&parts.2),
            }
        }
        if !args.is_empty() {
            for function in chain[1..].iter().rev() {
                let inner = args.remove(0);
                args.insert(0, self.apply(function, vec![inner], function.span).at(function.span));
            }
            return self.apply(chain[0], args, span);
        }
        let mut lets = Vec::new();
        let composed = self.function_of(span, |this, mut inner| {
            for function in chain.into_iter().rev() {
                let kind = if is_function_already(function) {
                    this.apply(function, vec![inner], function.span)
                } else {
                    let mut value = this.expr(function);
                    this.share(&mut value, "f", &mut lets);
                    applied(value, vec![inner])
                };
                inner = kind.at(function.span);
            }
            inner.kind
        });
        lets.reverse();
        with_lets(lets, composed.at(span)).kind
    }

    /// A dot with no spaces may have been meant for something else than composition.
    fn refuse_dotted(&mut self, (left, dot, right): &Infix<'s>) {
        let (title, hint) = match (&left.kind, &right.kind) {
            _ if left.span.end != dot.span.start || dot.span.end != right.span.start => return,
            (ast::ExprKind::Number(_), _) => {
                ("there are no fractions", "the only numbers are 0, 1, 2 and so on")
            }
            (ast::ExprKind::Con(name), _)
                if !self.program.scope.constructors.contains_key(*name) =>
            {
                ("there are no qualified names", "write the name alone; there are no modules")
            }
            _ => return,
        };
        self.errors.push(
            Diagnostic::new(codes::FOREIGN_SYNTAX, title).at(dot.span, "here").with_hint(hint),
        );
    }

    fn require_tighter(&mut self, operand: &ast::Expr, side: Side, operator: &ast::Operator) {
        let inner = bare_operator(operand);
        if inner.is_some_and(|inner| !fixity(inner).wins(side, fixity(operator.kind))) {
            let error = Diagnostic::new(
                codes::SECTION_OPERAND,
                "the operand of this section needs brackets",
            )
            .at(operand.span, format!("{} would take only a part of this", operator.kind));
            self.errors.push(error);
        }
    }

    fn refuse_chain(&mut self, symbol: Token, left: &ast::Expr, span: Span) {
        let compares = |symbol| prim(symbol).is_some_and(Prim::is_comparison);
        if compares(symbol) && bare_operator(left).is_some_and(compares) {
            let error = Diagnostic::new(codes::CHAINED_COMPARISON, "comparisons do not chain")
                .at(span, "two comparisons");
            self.errors.push(error.with_hint("write `a < b && b < c`"));
        }
    }
}

/// Whether there is nothing to compute in the expression before it gets an argument.
fn is_function_already(expr: &ast::Expr) -> bool {
    use ast::ExprKind::*;
    let is_atom = |operand: &ast::Expr| matches!(operand.kind, Var(_) | Con(_) | Number(_));
    match &expr.kind {
        Var(_) | Con(_) | Operator(_) | Lambda(..) => true,
        LeftSection(parts) => is_atom(&parts.0) && !matches!(parts.1.kind, Token::Lower(_)),
        RightSection(parts) => is_atom(&parts.1),
        _ => false,
    }
}
