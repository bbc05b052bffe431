//! Shows why something terminates or is not proved to: its calls, their graphs, the bounds that
//! they use, the annotation states and the order of inductions.
//!
//! Programs, sloped graphs and cyclic proofs all become one [`model`], and each output is drawn
//! from that alone, so they state the same facts.

mod core;
mod dot;
mod html;
mod json;
mod model;
mod plans;
mod programs;
mod proofs;
mod text;

pub use core::Core;
pub use model::{Explanation, Trees};
pub use programs::of_program;
pub use proofs::{MOST_NODES_DRAWN, MOST_PROOFS_DRAWN, of_call_system};
