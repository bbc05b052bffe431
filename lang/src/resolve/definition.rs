//! A definition with its names resolved, and its local functions not yet lifted out.
//!
//! The definition and its local functions number their variables together, and so too their type
//! variables and the sites of their calls. A call has only the arguments that were written.

use std::ops::Range;

use crate::program::{Expr, ExprKind, Local, Name, Type};
use crate::text::Span;

pub struct Definition {
    pub own: Body,
    /// A call names one by [`FunId::local`](crate::program::FunId::local).
    pub functions: Vec<LocalFunction>,
    pub locals: Vec<Name>,
    /// Those of its signature first.
    pub type_variables: Vec<Name>,
    /// The local values that have a signature.
    pub annotations: Vec<(Local, Type)>,
}

/// What a definition and a local function both have.
pub struct Body {
    pub params: Vec<Local>,
    pub expr: Expr,
    pub measure: Vec<Expr>,
    pub requires: Option<Expr>,
    /// The values of a `where` that nothing needs. They never run, but must make sense.
    pub unused: Vec<Expr>,
}

pub struct LocalFunction {
    pub name: Name,
    pub span: Span,
    pub signature: Option<LocalSignature>,
    /// The type variables of the signatures around it.
    pub scoped: Vec<u32>,
    /// The variables from outside that it uses, itself or through a local function that it calls.
    pub captured: Vec<Local>,
    pub body: Body,
}

pub struct LocalSignature {
    pub ty: Type,
    /// The variables that it introduces.
    pub own: Range<u32>,
    /// The variables that have `Eq`.
    pub equalities: Vec<u32>,
}

impl Body {
    pub(super) fn empty() -> Body {
        let expr = ExprKind::Tuple(Vec::new()).at(Span::default());
        Body { params: Vec::new(), expr, measure: Vec::new(), requires: None, unused: Vec::new() }
    }

    pub fn exprs_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let hints = self.measure.iter_mut().chain(&mut self.requires);
        hints.chain([&mut self.expr]).chain(&mut self.unused)
    }
}
