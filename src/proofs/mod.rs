//! Cyclic proofs in, checked proofs by induction out (Grotenhuis and Otten, Sections 2 to 8).
//!
//! A [`cyclic`] proof is read from a file, or is [`induced`] by a call system. [`unravel`] annotates
//! it, unfolds it until it respects the induction order, and translates it into `C_ind`, whose
//! independent checker is [`c_ind`]. [`arithmetic`] takes that on to HA, whose checker is [`ha`].

pub mod arithmetic;
pub mod c_ind;
mod checked;
pub mod cyclic;
pub mod ha;
pub mod induced;
pub mod legible;
pub mod outline;
mod prove;
pub mod saved;
pub mod show;
pub mod unravel;
mod verify;

pub use prove::{Unravelled, save};
pub use verify::{Verified, compare};
