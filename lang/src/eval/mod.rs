//! Runs a program: call by value, with proper tail calls, in bounded memory.
//!
//! `compile` turns the functions that the entry reaches into `bytecode` for a register `machine`,
//! whose stack and `heap` are vectors of one-word `value`s. Nothing recurses on a value, so its
//! depth is bounded by the memory limit alone.
//!
//! Only bodies, parameters and constructors are read: types, places and names of variables may
//! have been erased.

mod bytecode;
mod compile;
mod heap;
mod limits;
mod machine;
mod print;
mod value;

pub use limits::Limits;

use crate::program::{FunId, Program};
use crate::stack::with_stack;
use crate::text::Diagnostic;

/// The value of `entry`, a function with no parameters, as it is printed.
pub fn evaluate(program: &Program, entry: FunId, limits: Limits) -> Result<String, Diagnostic> {
    let code = with_stack(|| compile::compile(program, entry));
    machine::run(&code, limits)
        .and_then(|(value, heap)| print::print(program, &heap, value))
        .map_err(|exceeded| exceeded.diagnostic(limits))
}
