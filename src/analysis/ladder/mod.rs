//! Proves what subterm graphs cannot, by trying stronger and stronger specialisations, each with
//! linear facts and wider and wider measures. Every rung has a fixed budget.

mod arcs;
mod climb;
mod graphs;
mod rung;
mod settle;
mod state;
mod stated;
mod strategies;

pub use state::Ladder;
