//! The core language, whose files end in `.ind`: its tree, its text, and its erasure.

mod erase;
mod print;
mod read;
mod renumber;
mod spelling;
pub mod tree;
mod visit;

pub use erase::erase;
pub use print::{Printed, print};
pub use read::read;
pub use spelling::KEYWORDS;
pub use visit::Mention;
