//! One step of a `.cha` proof: its premises, their graphs, and the HA lemma that justifies it.

mod citation;
mod goal;
mod premises;
mod rules;

pub use goal::{Claim, Goal, WIDEST, too_wide};
pub use premises::{Application, Leads, Lemma};
