//! What lowering must know of a definition's types: those of its local functions, and each type at
//! which it compares values.

use hashbrown::HashMap;

use crate::program::{Signature, Type};
use crate::text::Span;

/// A place that needs `==` at some types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    /// `==` or `/=` itself, unless it is on numbers.
    Comparison(Span),
    /// The call at this site, whose callee has `Eq`.
    Call(u32),
}

/// For each use in one function, the types, over the variables of its signature.
pub type Compared = HashMap<Use, Vec<Type>>;

pub struct Typed {
    pub own: Compared,
    /// For each local function, its signature once what it captures is passed to it.
    pub functions: Vec<(Signature, Compared)>,
}
