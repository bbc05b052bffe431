//! The core language, whose files end in `.ind`: its tree, its text, and its erasure.

mod erase;
mod print;
mod read;
pub mod tree;
mod visit;

pub use erase::erase;
pub use print::{Printed, print};
pub use read::read;
pub use visit::Mention;

/// The version of the text format, which the first line of a file states.
const VERSION: &str = "1";
