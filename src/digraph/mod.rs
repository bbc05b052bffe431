//! Directed graphs on the nodes `0..n`, which every stage has some of.

mod components;
mod groups;

pub use components::Components;
pub use groups::Groups;
