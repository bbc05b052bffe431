//! The steps of a `.cha` proof: the premises of each, and how its goal follows from them in HA.

mod applied;
mod citation;
mod goal;
mod premises;
mod rules;
mod sequence;

pub use applied::{Applied, Argument, Derived, Lemma, Origin, Premise};
pub use goal::{Goal, MAX_WORK, WIDEST, out_of_work, too_wide};
pub use sequence::Steps;
