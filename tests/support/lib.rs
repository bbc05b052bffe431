//! What the tests and the benchmarks share. It knows nothing of unravel, so unit tests can use it.

pub mod corpus;
pub mod editor;
mod files;
pub mod long;
pub mod orders;
pub mod programs;
mod setup;
mod text;

pub use files::{files_under, files_with, read, root};
pub use setup::{effort, have};
pub use text::{header, joined, table_heading};
