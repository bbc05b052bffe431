//! What a run may use, and what it says when that is not enough.

use crate::text::{Diagnostic, codes};

/// Multiplying takes minutes long before numbers fill the memory, so they have their own limit.
pub const MAX_NUMBER_BITS: u64 = 1 << 24;

/// What a run may use. By default, any number of steps and 2 GiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// A step is a call of a function.
    pub steps: Option<u64>,
    /// For the stack, the values and the printed result together.
    pub memory_bytes: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, memory_bytes: 2 << 30 }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Exceeded {
    Steps,
    Stack,
    Heap,
    Text,
    Number,
}

impl Exceeded {
    pub fn diagnostic(self, limits: Limits) -> Diagnostic {
        let memory = |cause| {
            let size = in_units(limits.memory_bytes);
            Diagnostic::new(codes::MEMORY_LIMIT, format!("the memory limit of {size} was reached"))
                .with_note(cause)
        };
        match self {
            Exceeded::Steps => {
                let steps = limits.steps.unwrap_or(u64::MAX);
                Diagnostic::new(codes::STEP_LIMIT, format!("the step limit of {steps} was reached"))
                    .with_note("a step is a call of a function")
            }
            Exceeded::Stack => memory("too many calls are waiting for a result"),
            Exceeded::Heap => memory("the values in use are too large"),
            Exceeded::Text => memory("the result is too long to print"),
            Exceeded::Number => {
                let title = format!("the number size limit of {MAX_NUMBER_BITS} bits was reached");
                Diagnostic::new(codes::NUMBER_TOO_LARGE, title)
                    .with_note("that is about five million digits")
            }
        }
    }
}

fn in_units(bytes: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let exact = units.into_iter().find(|&(shift, _)| bytes > 0 && bytes.trailing_zeros() >= shift);
    let (shift, unit) = exact.unwrap_or((0, "bytes"));
    format!("{} {unit}", bytes >> shift)
}
