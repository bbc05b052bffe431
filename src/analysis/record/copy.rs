//! The call of the source that a copy stands for.

use std::sync::Arc;

use unravel_lang::matching::Head;
use unravel_lang::program::{FunId, Program};

use super::derivation::Derivation;

/// A function that stands for `origin` applied to arguments of these shapes. Its parameters are
/// their holes, from left to right.
#[derive(Clone, Debug)]
pub struct FunctionCopy {
    pub id: FunId,
    pub origin: FunId,
    pub shapes: Vec<Shape>,
    /// How its body came from that of `origin`.
    pub derivation: Arc<Derivation>,
}

impl FunctionCopy {
    /// A function as the copy of itself, in which nothing was changed.
    pub fn identity(program: &Program, id: FunId) -> FunctionCopy {
        let shapes = vec![Shape::Hole; program[id].arity()];
        FunctionCopy { id, origin: id, shapes, derivation: Arc::default() }
    }
}

/// The known part of an argument, cut off at a bounded depth so that there are finitely many.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Hole,
    Built(Head, Vec<Shape>),
    /// A function, or a lifted lambda, with its first arguments.
    Closure(FunId, Vec<Shape>),
}

impl Shape {
    pub fn is_hole(&self) -> bool {
        *self == Shape::Hole
    }

    pub fn holes(&self) -> usize {
        match self {
            Shape::Hole => 1,
            Shape::Built(_, parts) | Shape::Closure(_, parts) => {
                parts.iter().map(Shape::holes).sum()
            }
        }
    }

    /// How many functions it knows.
    pub fn closures(&self) -> usize {
        match self {
            Shape::Hole => 0,
            Shape::Built(_, parts) => parts.iter().map(Shape::closures).sum(),
            Shape::Closure(_, parts) => 1 + parts.iter().map(Shape::closures).sum::<usize>(),
        }
    }
}

/// The function that `id` is a copy of, or else `id` itself.
pub fn origin_of(copies: &[FunctionCopy], id: FunId) -> FunId {
    copies.iter().find(|copy| copy.id == id).map_or(id, |copy| copy.origin)
}
