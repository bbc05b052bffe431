//! Proves that the call trees of a component end: by the plan's nested inductions, with a script
//! for each body.

mod claim;
mod cursor;
mod induction;
mod known;
mod path;
mod principle;
mod script;
mod termination;

pub use claim::Claim;
pub use cursor::{Cursor, calls_any};
pub use known::Known;
pub use path::Path;
pub use script::Script;
pub use termination::Termination;
