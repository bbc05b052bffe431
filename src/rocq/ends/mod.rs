//! Proves that the call trees of a component end: by the plan's nested inductions, with a script
//! for each copy that translates its record.

mod claim;
mod computations;
mod hinted;
mod induction;
mod numbers;
mod path;
mod principle;
mod script;
mod termination;

pub use claim::Claim;
pub use path::Path;
pub use principle::Principle;
pub use script::Script;
pub use termination::Termination;
