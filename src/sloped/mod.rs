//! Sloped graphs, the JSON form in which the Cyclist prover states infinite descent.
//!
//! A node is a function, its heights are the parameters, and an edge is a call. The graph is
//! *sound*, every infinite path having a trace that progresses for ever, exactly when that call
//! system is size-change terminating (Cohen, Jabarin, Popescu and Rowe, 2024).

mod graph;
mod read;

pub use graph::SlopedGraph;
pub use read::{Entry, read};
