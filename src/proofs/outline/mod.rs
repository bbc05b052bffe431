//! The layout that `.cyc` and `.cha` files share: declarations made of lines, and a tree of steps.
//!
//! A step's premises are the branches under it, each opened by `|` in one column, and then the
//! next line without a bar, if there is one:
//!
//! ```text
//! cut          -- has two premises, `first` and `second`
//! | first
//!   more       -- the only premise of `first`
//! second
//! ```

mod grammar;
mod lines;
mod names;
mod tree;

pub use grammar::{Boxed, bracketed, name, parse, word};
pub use lines::{Line, declarations, joined};
pub use names::{Name, no_proof, repeated, unknown};
pub use tree::Tree;
