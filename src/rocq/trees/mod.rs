//! The call trees of a component: each body with its recursive calls made one after another.
//!
//! A tree is the source's own definition, with one exception. Where the record says that the proof
//! follows a recursive function into a call, as in `map size`, that call gets a tree too. Each
//! function or such call with a tree is a [`Unit`].

mod build;
mod calls;
mod guide;
mod print;
mod tree;

pub use build::Builder;
pub use guide::Guide;
pub use print::Own;
pub use tree::{Frame, Lambda, Tree, Unit, UnitCall};
