//! A termination checker that elaborates recursion into well-founded induction.

pub mod annotation;
pub mod arithmetic;
mod c_ind;
mod call_system;
pub mod components;
pub mod cyclic;
mod groups;
mod ha;
pub mod plan;
pub mod size_change;
pub mod sloped;
pub mod witness;
pub mod ind;
pub mod kernel;
pub mod sizes;
pub mod calls;
pub mod specialise;
pub mod analysis;
pub mod elaborate;
