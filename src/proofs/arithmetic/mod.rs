//! Cyclic Heyting arithmetic in, Heyting arithmetic out (Grotenhuis and Otten, Section 7).
//!
//! This is a client of [`super::unravel`]. Each step of a `.cha` proof is a rule of an abstract
//! cyclic system, whose judgments are sequents and whose trace objects are their free variables.
//! Reading a step also proves in HA the formula that its `CHA_ind` rule stands for, so the proof
//! by induction can be translated one inference at a time.

mod formulas;
mod logic;
mod prove;
mod steps;
mod syntax;
mod theory;
mod translate;
mod verify;

pub use theory::read;
pub use verify::verify;
