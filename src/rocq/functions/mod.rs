//! What the file says of each function: its definition, its equations and its bounds.

mod component;
mod declarations;
mod equations;
mod hints;
mod inlined;
mod instances;
mod recursive;
mod stdlib;
mod unfoldings;

pub use component::{component, rewriting};
pub use hints::DATABASE;
