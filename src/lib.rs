//! A termination checker that elaborates recursion into well-founded induction.

pub mod components;
pub mod plan;
pub mod size_change;
