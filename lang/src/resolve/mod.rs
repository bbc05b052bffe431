//! Gives every name its meaning, and removes the sugar that needs no types.
//!
//! A declaration of the file hides one of the prelude with the same name.

mod aliases;
mod bindings;
mod clauses;
mod comprehensions;
mod data;
mod definition;
mod expr;
mod guards;
mod lemmas;
mod operators;
mod params;
mod pattern;
mod resolver;
mod rows;
mod scope;
mod signatures;
mod types;
mod unknown;

pub use clauses::{define, define_expression};
pub use data::declare_data;
pub use definition::{Body, Definition};
pub use lemmas::define_lemma;
pub use resolver::Resolver;
pub use signatures::{declare_function, no_signature, own_function, signature};
pub use unknown::{twice, unknown};
