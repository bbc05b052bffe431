//! Expressions and patterns. All branching and binding is one construct, [`Case`].

use num_bigint::BigUint;

use super::ids::{ConId, FunId};
use super::prim::Prim;
use crate::text::Span;

/// A variable of one function. No binder shadows another that is in scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub u32);

impl Local {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Local(Local),
    Nat(BigUint),
    /// A constructor with all its fields.
    Con(ConId, Vec<Expr>),
    Tuple(Vec<Expr>),
    /// A literal with at least one element, kept flat because it can be long.
    List(Vec<Expr>),
    Prim(Prim, Box<[Expr; 2]>),
    Call(Call),
    Apply(Box<Expr>, Vec<Expr>),
    /// Curried, with at least one parameter.
    Lambda(Vec<Local>, Box<Expr>),
    Case(Box<Case>),
}

/// A mention of a function, with fewer arguments than its arity, as many, or more.
#[derive(Clone, Debug)]
pub struct Call {
    pub function: FunId,
    /// Tells this mention from the others in the same function.
    pub site: u32,
    pub args: Vec<Expr>,
}

/// The alternatives are tried from the top.
#[derive(Clone, Debug)]
pub struct Case {
    pub sugar: Sugar,
    pub scrutinee: Expr,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub pattern: Pattern,
    pub body: Expr,
}

/// What the user wrote for a [`Case`]. It matters to messages, not to meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sugar {
    Case,
    /// The clauses of a function. The scrutinee is its parameter, or a tuple of its parameters.
    /// A pattern that is only a variable is `_` here, and the body uses the parameter.
    Clauses,
    /// `if`, `&&` or `||`: one alternative for `True`, then one for `False`.
    If,
    /// `let`, or a pattern in a lambda: one alternative.
    Let,
    /// A step of a proof, like a `let` that binds nothing: what the call promises is known.
    Use,
    /// Another: the call is known to equal its body.
    Unfold,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    Var(Local),
    As(Local, Box<Pattern>),
    Nat(BigUint),
    Con(ConId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
}

impl ExprKind {
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }

    pub fn case(sugar: Sugar, scrutinee: Expr, alternatives: Vec<Alternative>) -> ExprKind {
        ExprKind::Case(Box::new(Case { sugar, scrutinee, alternatives }))
    }

    pub fn truth(holds: bool) -> ExprKind {
        ExprKind::Con(ConId::truth(holds), Vec::new())
    }

    pub fn conditional(test: Expr, yes: Expr, no: Expr) -> ExprKind {
        let when = |holds, body| Alternative {
            pattern: PatternKind::Con(ConId::truth(holds), Vec::new()).at(test.span),
            body,
        };
        let alternatives = vec![when(true, yes), when(false, no)];
        ExprKind::case(Sugar::If, test, alternatives)
    }

    pub fn bind(pattern: Pattern, value: Expr, body: Expr) -> ExprKind {
        ExprKind::case(Sugar::Let, value, vec![Alternative { pattern, body }])
    }
}

impl PatternKind {
    pub fn at(self, span: Span) -> Pattern {
        Pattern { kind: self, span }
    }
}

impl Pattern {
    /// A `_` that the user did not write, and so is not warned of if no value reaches it.
    pub(crate) fn otherwise() -> Pattern {
        PatternKind::Any.at(Span::default())
    }

    pub(crate) fn is_written(&self) -> bool {
        self.span != Span::default()
    }

    /// Whether its form alone shows that it matches every value.
    pub(crate) fn is_irrefutable(&self) -> bool {
        match &self.kind {
            PatternKind::Any | PatternKind::Var(_) => true,
            PatternKind::As(_, inner) => inner.is_irrefutable(),
            PatternKind::Tuple(parts) => parts.iter().all(Pattern::is_irrefutable),
            PatternKind::Nat(_) | PatternKind::Con(..) => false,
        }
    }

    fn rename(&mut self, rename: &mut impl FnMut(&mut Local)) {
        match &mut self.kind {
            PatternKind::Any | PatternKind::Nat(_) => {}
            PatternKind::Var(local) => rename(local),
            PatternKind::As(local, inner) => {
                rename(local);
                inner.rename(rename);
            }
            PatternKind::Con(_, parts) | PatternKind::Tuple(parts) => {
                for part in parts.iter_mut() {
                    part.rename(rename);
                }
            }
        }
    }

    /// Calls `visit` on each variable that the pattern binds, from left to right.
    pub fn each_local(&self, visit: &mut impl FnMut(Local)) {
        match &self.kind {
            PatternKind::Any | PatternKind::Nat(_) => {}
            PatternKind::Var(local) => visit(*local),
            PatternKind::As(local, inner) => {
                visit(*local);
                inner.each_local(visit);
            }
            PatternKind::Con(_, parts) | PatternKind::Tuple(parts) => {
                for part in parts {
                    part.each_local(visit);
                }
            }
        }
    }
}

macro_rules! each_child {
    ($kind:expr, $visit:ident, $iter:ident, $($borrow:tt)+) => {
        match $kind {
            ExprKind::Local(_) | ExprKind::Nat(_) => {}
            ExprKind::Con(_, parts) | ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                for part in parts {
                    $visit(part);
                }
            }
            ExprKind::Prim(_, operands) => {
                for operand in operands.$iter() {
                    $visit(operand);
                }
            }
            ExprKind::Call(call) => {
                for arg in call.args.$iter() {
                    $visit(arg);
                }
            }
            ExprKind::Apply(head, args) => {
                $visit(head);
                for arg in args {
                    $visit(arg);
                }
            }
            ExprKind::Lambda(_, body) => $visit(body),
            ExprKind::Case(case) => {
                $visit($($borrow)+ case.scrutinee);
                for each in case.alternatives.$iter() {
                    $visit($($borrow)+ each.body);
                }
            }
        }
    };
}

impl Expr {
    /// Calls `visit` on each direct subexpression, from left to right.
    pub fn each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        each_child!(&self.kind, visit, iter, &)
    }

    pub fn each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        each_child!(&mut self.kind, visit, iter_mut, &mut)
    }

    /// Calls `visit` on all that is inside the expression, innermost first, and then on itself.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.each_child_mut(|child| child.walk_mut(visit));
        visit(self);
    }

    /// Calls `visit` on the expression and on all that is inside it, outermost first.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.each_child(|child| child.walk(visit));
    }

    pub fn each_call<'e>(&'e self, mut visit: impl FnMut(&'e Call)) {
        self.walk(&mut |expr| {
            if let ExprKind::Call(call) = &expr.kind {
                visit(call);
            }
        });
    }

    /// Calls `rename` on each variable, where it is bound and where it is used.
    pub fn rename(&mut self, rename: &mut impl FnMut(&mut Local)) {
        self.walk_mut(&mut |part| match &mut part.kind {
            ExprKind::Local(local) => rename(local),
            ExprKind::Lambda(params, _) => {
                for param in params {
                    rename(param);
                }
            }
            ExprKind::Case(case) => {
                for alternative in &mut case.alternatives {
                    alternative.pattern.rename(rename);
                }
            }
            _ => {}
        });
    }

    /// Gives each call a site of its own, counting on from `next`.
    pub fn number_sites(&mut self, next: &mut u32) {
        self.walk_mut(&mut |expr| {
            if let ExprKind::Call(call) = &mut expr.kind {
                call.site = *next;
                *next += 1;
            }
        });
    }

    pub fn node_count(&self) -> usize {
        let mut count = 0;
        self.walk(&mut |_| count += 1);
        count
    }

    /// The variables that the expression uses but does not bind, in increasing order.
    pub fn free_locals(&self) -> Vec<Local> {
        let mut used = Vec::new();
        let mut bound = hashbrown::HashSet::new();
        self.walk(&mut |expr| match &expr.kind {
            ExprKind::Local(local) => used.push(*local),
            ExprKind::Lambda(params, _) => bound.extend(params.iter().copied()),
            ExprKind::Case(case) => {
                for alternative in &case.alternatives {
                    alternative.pattern.each_local(&mut |local| _ = bound.insert(local));
                }
            }
            _ => {}
        });
        used.retain(|local| !bound.contains(local));
        used.sort_unstable();
        used.dedup();
        used
    }
}
