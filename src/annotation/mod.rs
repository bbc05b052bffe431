//! The annotations of Grotenhuis and Otten (2026), as a finite graph of states.
//!
//! A *state* is a function with a stack of names for each parameter, and a call takes it to the
//! next by the paper's Definition (Annotations). A system terminates exactly when, on every cycle
//! of states, some name is never dropped and is reset. This module knows call systems only.

mod explore;
mod nesting;
mod state;
mod state_set;
#[cfg(test)]
mod tests;

pub use explore::{Edge, StateGraph};
pub use nesting::{Nest, Nesting};
pub use state::{Carrier, Transition, letter, step};
