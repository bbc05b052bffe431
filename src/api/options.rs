//! The settings that the commands share.

use unravel_lang::eval::Limits;

use crate::plan::Method;
use crate::size_change::DEFAULT_BUDGET;

/// Start from [`Options::default`], and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The work that the size-change test, or a plan, may spend on one component.
    pub budget: u64,
    /// How inductions are planned.
    pub method: Method,
    /// How many calls a run may make.
    pub steps: Option<u64>,
    /// How much memory a run may use.
    pub memory_bytes: usize,
    /// The functions and lemmas to compile, with all that they need. With none, the whole file.
    pub functions: Vec<String>,
}

impl Default for Options {
    fn default() -> Options {
        let Limits { steps, memory_bytes } = Limits::default();
        Options {
            budget: DEFAULT_BUDGET,
            method: Method::default(),
            steps,
            memory_bytes,
            functions: Vec::new(),
        }
    }
}
