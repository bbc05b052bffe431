//! Generated programs. Of the random ones, the [`arbitrary`] use all that the evaluator does, and
//! mostly loop if they recurse; the [`guarded`] recurse much as people do, and so test the analysis.

pub mod arbitrary;
pub mod guarded;
mod pigeonhole;

pub use pigeonhole::pigeons;
