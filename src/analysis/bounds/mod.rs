//! Bounds on the results of functions, such as `min x y <= x`, and on the arguments of local
//! functions: guessed, and then weeded out.

mod candidates;
mod examine;
mod implication;
mod infer;
mod preconditions;
mod relevance;
mod table;

pub use preconditions::infer_preconditions;
pub use relevance::relevant_callees;
pub use table::BoundTable;
