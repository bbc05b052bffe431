//! Names for the expressions of the source, and for their occurrences once calls are unfolded.

use std::sync::Arc;

use hashbrown::HashMap;
use unravel_lang::program::{Expr, ExprKind, FunId, Local};

/// An expression of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    function: FunId,
    /// The innermost lambda around it, by that lambda's last parameter.
    lambda: Option<Local>,
    number: usize,
}

/// The point of each expression in one body, apart from variables and what is inside lambdas. So
/// they are the same whether or not the lambdas were lifted.
pub struct Points(HashMap<*const Expr, Point>);

impl Points {
    /// `body` is that of the function, or of the lambda in it that has this last parameter.
    pub fn new(function: FunId, lambda: Option<Local>, body: &Expr) -> Points {
        let mut points = HashMap::new();
        let mut pending = vec![body];
        while let Some(expr) = pending.pop() {
            if !matches!(expr.kind, ExprKind::Local(_)) {
                let point = Point { function, lambda, number: points.len() };
                points.insert(std::ptr::from_ref(expr), point);
            }
            if !matches!(expr.kind, ExprKind::Lambda(..)) {
                expr.each_child(|child| pending.push(child));
            }
        }
        Points(points)
    }

    /// `expr` must be a part of the body itself, and not of a clone.
    pub fn of(&self, expr: &Expr) -> Point {
        self.0[&std::ptr::from_ref(expr)]
    }
}

/// One step on the way to an occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Turn {
    /// An expression in the body that a call runs.
    At(Point),
    /// An argument of a call, a field of a value, or a place in the decision tree of a match.
    Part(usize),
    /// The application of a call's result to the arguments that were left over.
    Surplus,
    /// The value of a call or of a match.
    Result,
}

/// An occurrence of an expression or a value, as the way to it from the call that a copy stands
/// for. A function that is not applied on the spot is called at the address of its value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Address(Arc<[Turn]>);

impl Address {
    pub fn then(&self, turn: Turn) -> Address {
        Address(self.0.iter().copied().chain([turn]).collect())
    }

    /// The address of what is at `inner` in the call at this address.
    pub fn join(&self, inner: &Address) -> Address {
        Address(self.0.iter().chain(&*inner.0).copied().collect())
    }

    /// Whether it is in the value of the call that it starts at.
    pub fn is_in_result(&self) -> bool {
        self.0.first() == Some(&Turn::Result)
    }

    /// The address as it is seen from each turn on the way to it.
    pub fn tails(&self) -> impl Iterator<Item = Address> {
        (0..self.0.len()).map(|start| Address(self.0[start..].into()))
    }
}
