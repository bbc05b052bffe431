//! Seeded random programs. [`arbitrary`] ones use all that the evaluator does, and mostly loop if
//! they recurse; [`guarded`] ones recurse much as people do, and so test the analysis.

pub mod arbitrary;
pub mod guarded;
