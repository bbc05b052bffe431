//! Cyclic Heyting arithmetic in, Heyting arithmetic out (Grotenhuis and Otten, Section 7).
//!
//! This is a client of [`super::unravel`]. Each of the `steps` of a `.cha` proof is a rule of an
//! abstract cyclic system, whose judgments are sequents and whose trace objects are the terms that
//! `traces` finds. Each rule is also proved in HA as a formula, so the proof by induction can be
//! translated one inference at a time. `inductions` restates that proof for a reader and for `rocq`.

mod formulas;
mod inductions;
mod logic;
mod prove;
mod rocq;
mod statements;
mod steps;
mod syntax;
mod theory;
mod traces;
mod translate;
mod verify;
mod wording;

pub use statements::statements;
pub use theory::read;
pub use verify::Verified;
