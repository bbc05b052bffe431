//! The `.rec` language: text to a typed program, and its evaluator.

pub mod text;
