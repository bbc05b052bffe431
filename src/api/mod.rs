//! The commands, as functions from text to text. None of them touches a file or the terminal.

mod check;
mod compile;
mod confirm;
mod explain;
mod format;
mod options;
mod pick;
mod prove;
mod rocq;
mod run;
#[cfg(test)]
mod tests;
mod verify;

pub use check::check;
pub use compile::{Compiled, compile, elaborate_proved};
pub use confirm::confirmed_analysis;
pub use explain::explain;
pub use format::Format;
pub use options::Options;
pub use pick::pick_functions;
pub use prove::{Proofs, ProveOptions, prove};
pub use rocq::compile_to_rocq;
pub use run::{RunError, run, run_source};
pub use verify::{VerifyError, verify, verify_against};
