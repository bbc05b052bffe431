//! Takes a match with nested patterns apart into tests of one constructor at a time, to check
//! its coverage or to build its decision tree (after Maranget, 2008).
//!
//! Each alternative is a row of tests that are still open. A step picks the first open test of
//! the first row, and sorts the rows by what they ask of that place.
//!
//! ```text
//! f []       0 = a        test the list
//! f (_ :: _) 0 = b          []:     rows a and c are left. Test the number: 0 gives a, others c
//! f []       _ = c          _ :: _  row b is left.         Test the number: 0 gives b, others nothing
//! ```
//!
//! So `f (_ :: _) (Suc _)` is missing. A row that is never the first to have no open test is never reached.

mod coverage;
mod head;
mod missing;
mod rows;
mod tree;

pub(crate) use coverage::Coverage;
pub use head::{Head, Place};
pub(crate) use tree::tree_of_patterns;
pub use tree::{Branch, Tree, decision_tree};
