//! From a call system to nested inductions that cut every cycle of calls.
//!
//! A plan knows call systems only, never programs. Each [`Node`] is a function in one state,
//! with *bounds* on its parameters. Invariant: at each [`Step`], what the target requires, and
//! the decrease that a hypothesis asks for, follow from what the source requires and from the
//! call's graph.

mod annotated;
mod build;
mod ids;
mod measure;
mod merge;
mod shape;
mod tagged;
#[cfg(test)]
mod tests;
mod thread;

pub use build::{plan, plan_for_unfolding};
pub use ids::{BoundIx, NodeId};
pub use shape::{BoundValue, Item, Method, Node, Plan, Requirement, Step, nodes_in};
