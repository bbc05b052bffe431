//! A prompt, apart from its terminal: lines go in, and results come out.
//!
//! The session is a program's text: the file that was loaded, and after it what has been typed.
//! Invariant: that text has no error. An entry that would bring one in is refused whole.

mod entries;
mod session;

pub use session::{Prompt, Reply};
