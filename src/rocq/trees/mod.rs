//! The call trees of a component: each body with its recursive calls made one after another.
//!
//! A tree is the source's own definition, with one exception. Where the proof follows a recursive
//! function into a traversal, as in `map size`, that traversal gets a tree too. Each function or
//! traversal with a tree is a [`Unit`].
//!
//! Invariant: calls are made in the order in which the specialiser meets them.

mod build;
mod print;
mod tree;

pub use build::{Builder, Detail};
pub use tree::{Tree, Unit, UnitCall};
