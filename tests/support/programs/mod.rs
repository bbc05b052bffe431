//! Generated programs. Of the random ones, the [`arbitrary`] use all that the evaluator does, and
//! mostly loop if they recurse; the [`guarded`] recurse much as people do, and so test the analysis;
//! the [`textbook`] ones mostly terminate, and so test what is made of a proof;
//! and the [`sugared`] come with a plainer spelling.

pub mod arbitrary;
pub mod guarded;
mod pigeonhole;
pub mod sugared;
pub mod textbook;

pub use pigeonhole::pigeons;
