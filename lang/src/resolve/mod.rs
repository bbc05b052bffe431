//! Gives every name its meaning, and removes the sugar.
//!
//! A declaration of the file hides one of the prelude with the same name.

mod clauses;
mod data;
mod expr;
mod params;
mod pattern;
mod scope;
mod signatures;
mod unknown;

pub use clauses::{Definition, define};
pub use data::declare_data;
pub use expr::Resolver;
pub use signatures::{declare_function, no_signature, own_function, signature};
pub use unknown::{twice, unknown};
