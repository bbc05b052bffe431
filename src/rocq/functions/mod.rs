//! What the file says of each function: its definition, its equations and its bounds.

mod component;
mod copies;
mod declarations;
mod equations;
mod hints;
mod inlined;
mod instances;
mod recursive;
mod stdlib;
mod unfoldings;

pub use component::{component, rewriting};
pub use copies::by_copies;
pub use hints::DATABASE;
