//! Verdicts, and the words for them.

mod breaches;
mod json;
mod kernel;
mod lemmas;
mod program;
mod quote;
mod reasons;
mod refusals;
mod verdict;

pub use json::ReportJson;
pub use kernel::{elaboration_failure, kernel_refusal};
pub use program::{report_program, why_not_proved};
pub use quote::quote;
pub use verdict::{Finding, Report, Verdict};
