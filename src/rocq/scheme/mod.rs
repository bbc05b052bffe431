//! The principle of functional induction for each recursive function.
//!
//! It has a case for each path through the function's tree. The tests on the path are the case's
//! assumptions, and the calls on it are its hypotheses:
//!
//! ```text
//! size (Rose kids) = Suc (sum (map size kids))
//!
//! forall kids, (forall x, In x kids -> P x) -> P (Rose kids)
//! ```
//!
//! Its proof is by induction on the calls that the trees make, which are known to end. So it does
//! not depend on how that was shown.

mod cases;
mod hypothesis;
mod motives;
mod reach;
mod section;
mod steps;

pub use motives::Solved;
pub use section::section;
