//! Verdicts, and the words for them.

mod json;
mod kernel;
mod program;
mod quote;
mod reasons;
mod refusals;
mod verdict;

pub(crate) use json::ReportJson;
pub(crate) use kernel::{elaboration_failure, kernel_refusal};
pub(crate) use program::{report_program, why_not_proved};
pub(crate) use quote::quote;
pub use verdict::{Finding, Report, Verdict};
