//! What the checker keeps while it is inside a definition that has local functions or needs `==`.

use super::instances::{Compared, Use};
use super::unify::{Ty, Tys};
use crate::program::Signature;
use crate::text::Span;

/// The types at which one place needs `==`.
pub struct Need {
    pub by: Use,
    pub span: Span,
    pub types: Vec<Ty>,
}

/// A call of a local function that is not generalised yet.
pub struct RecursiveCall {
    pub site: u32,
    pub span: Span,
    pub callee: usize,
    /// What each type variable of the definition stands for in this call.
    pub instance: Tys,
}

/// The function whose body is being checked.
#[derive(Default)]
pub struct Frame {
    pub needs: Vec<Need>,
    pub calls: Vec<RecursiveCall>,
    /// The earliest of the open functions that it leads to.
    pub lowest: usize,
}

pub enum Progress {
    Waiting,
    /// At this position among the open functions, and with this type if it has no signature.
    Open(usize, Ty),
    /// With the type that each variable of its signature was made from.
    General(Signature, Vec<Ty>, Compared),
}

/// What is known of the local functions of the definition.
#[derive(Default)]
pub struct LocalFunctions {
    pub progress: Vec<Progress>,
    /// Those that are not generalised yet, each with its frame once its body is checked.
    pub open: Vec<(usize, Frame)>,
    /// The type variables of the definition.
    pub rigid: Tys,
}
