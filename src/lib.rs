//! A termination checker that elaborates recursion into well-founded induction.
//!
//! Each command of the `unravel` program is a function here, from a [`Source`] to text or
//! [`Diagnostic`]s: [`check`], [`compile`], [`compile_to_rocq`], [`run`], [`verify`], [`explain()`]
//! and [`prove`]. The [`size_change`] module decides call systems that are built in code, and
//! [`sloped`] reads them from Cyclist's graphs.

#![warn(missing_docs)]

mod analysis;
mod annotation;
mod api;
mod call_system;
#[doc(hidden)]
pub mod codes;
mod digraph;
mod elaborate;
mod explain;
mod incremental;
mod ind;
mod json;
mod kernel;
mod lsp;
mod plan;
mod proofs;
mod repl;
mod report;
mod rocq;
pub mod size_change;
pub mod sloped;

pub use api::{
    Compiled, Format, Options, Proofs, ProveOptions, RunError, VerifyError, check, compile,
    compile_to_rocq, explain, prove, run, run_source, verify, verify_against,
};
pub use explain::Explanation;
pub use plan::Method;
pub use proofs::show::ProofFormat;
pub use proofs::unravel::Stage;
pub use report::{Finding, Report, Verdict};
pub use unravel_lang::text::{Diagnostic, Label, MAX_FILE_BYTES, Severity, Source, Span};

// The `unravel` program needs these two, which are no part of the stable API.
#[doc(hidden)]
pub use lsp::serve;
#[doc(hidden)]
pub use repl::{Prompt, Reply};
