//! Heyting arithmetic as something to work in: its expressions, and ways to build its proofs.

mod deduction;
mod equations;
mod expressions;
mod extract;
mod order;
mod print;

pub use deduction::{Deduction, Proved};
pub use equations::{AXIOMS, Rewrites};
pub use expressions::{Binding, Expressions, Id, RESERVED};
pub use order::Order;
pub use print::{Level, Printer, Signs};
