//! A termination checker that elaborates recursion into well-founded induction.
//!
//! Each command of the `unravel` program is a function here, from a [`Source`] to text or
//! [`Diagnostic`]s: [`check`], [`compile`], [`compile_to_rocq`], [`run`], [`verify`], [`explain()`]
//! and [`prove`]. The [`size_change`] module decides call systems that are built in code, and
//! [`sloped`] reads them from Cyclist's graphs.

mod analysis;
mod annotation;
mod api;
mod arithmetic;
mod c_ind;
mod call_system;
mod calls;
mod components;
mod cyclic;
mod elaborate;
mod explain;
mod groups;
mod ha;
mod ind;
mod kernel;
mod plan;
mod report;
mod rocq;
pub mod size_change;
mod sizes;
pub mod sloped;
mod specialise;
mod witness;

pub use api::*;
pub use cyclic::{Format as ProofFormat, Stage};
pub use explain::Explanation;
pub use plan::Method;
pub use report::{Finding, Report, Verdict};
pub use unravel_lang::text::{Diagnostic, Label, MAX_FILE_BYTES, Severity, Source, Span};
