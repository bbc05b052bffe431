//! A termination checker that elaborates recursion into well-founded induction.

pub mod annotation;
pub mod components;
mod groups;
pub mod plan;
pub mod size_change;
pub mod sloped;
