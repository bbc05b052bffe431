//! Removes the sugar that needs types: local functions and `Eq`.
//!
//! A local function becomes a function of the program, which takes what it captured as parameters
//! (lambda lifting; Johnsson, 1985). `Eq a =>` becomes a parameter that compares two `a`s, and `==` on
//! data a call of a function that is derived for the type (Wadler and Blott, 1989).

mod equality;
mod lift;

pub(crate) use equality::Equalities;
pub(crate) use lift::lower;
