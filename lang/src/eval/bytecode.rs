//! The instructions of the machine.
//!
//! A routine is a function, or a lambda with the variables that it captures as first parameters.
//! Its frame of registers starts with its arguments. The word below a frame says where to return,
//! and the result replaces it.

use num_bigint::BigUint;

use super::value::{Tag, Value};

/// An index into the current frame.
pub type Register = u32;
/// An index into the instructions; while compiling, a label that stands for one.
pub type Address = u32;

/// A destination and a source.
pub type Transfer = (Register, Register);
/// Fills the room in a call that has too few moves, which is quicker than counting them.
pub const NO_TRANSFER: Transfer = (0, 0);

/// A run of entries in one of the tables of [`Code`].
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub start: u32,
    pub end: u32,
}

impl Run {
    pub fn append<T>(table: &mut Vec<T>, entries: impl IntoIterator<Item = T>) -> Run {
        let start = table.len() as u32;
        table.extend(entries);
        Run { start, end: table.len() as u32 }
    }

    pub fn of<T>(self, table: &[T]) -> &[T] {
        &table[self.start as usize..self.end as usize]
    }
}

/// A test goes on to the next instruction if it holds, and to `otherwise` if not.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Instruction {
    Move { to: Register, from: Register },
    Moves { moves: Run },
    Load { to: Register, value: Value },
    LoadBig { to: Register, index: u32 },
    Add { to: Register, left: Register, right: Register },
    Monus { to: Register, left: Register, right: Register },
    Multiply { to: Register, left: Register, right: Register },
    Divide { to: Register, left: Register, right: Register },
    Remainder { to: Register, left: Register, right: Register },
    Successor { to: Register, from: Register },
    Build { to: Register, tag: Tag, fields: Run },
    BuildPair { to: Register, tag: Tag, first: Register, second: Register },

    Jump { target: Address },
    IfLess { left: Register, right: Register, otherwise: Address },
    IfEqual { left: Register, right: Register, otherwise: Address },
    /// Tests for a small number, or a constructor without fields.
    IfIs { from: Register, value: Value, otherwise: Address },
    /// Tests for a successor, and takes its predecessor.
    IfPositive { to: Register, from: Register, otherwise: Address },
    /// Tests for a tag, and copies the fields to the registers from `to` on.
    IfTag { to: Register, from: Register, tag: Tag, width: u32, otherwise: Address },
    IfPair { to: Register, from: Register, tag: Tag, otherwise: Address },
    /// Jumps by the head of a value.
    Switch { from: Register, cases: Run, otherwise: Address },

    /// Makes the moves, and starts a frame just above `link`, which will get the result.
    Call { target: Address, link: Register, moves: [Transfer; 2] },
    /// Makes the moves, and hands over the frame.
    TailCall { target: Address, moves: [Transfer; 2] },
    /// A routine by itself: applies the closure in register 0 to the `count` arguments after it.
    Apply { count: u32 },
    /// Applies a result to the arguments that were too many for the closure that returned it.
    ApplyRest,
    Return { from: Register },
    /// Returns a constant's value, if it has been computed before.
    Recall { constant: u32 },
    Remember { constant: u32, from: Register },
    Halt,
}

impl Instruction {
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        use Instruction::*;
        match self {
            Jump { target } | Call { target, .. } | TailCall { target, .. } => Some(target),
            IfLess { otherwise, .. }
            | IfEqual { otherwise, .. }
            | IfIs { otherwise, .. }
            | IfPositive { otherwise, .. }
            | IfTag { otherwise, .. }
            | IfPair { otherwise, .. }
            | Switch { otherwise, .. } => Some(otherwise),
            _ => None,
        }
    }
}

/// All code starts with the entry's call and [`Instruction::Halt`], then these two.
pub const APPLY_REST: Address = 2;
pub const RETURN_FIRST: Address = 3;

/// What the header of a closure points to.
#[derive(Clone, Copy, Debug)]
pub struct Routine {
    pub start: Address,
    pub arity: usize,
}

#[derive(Debug, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub routines: Vec<Routine>,
    pub fields: Vec<Register>,
    pub moves: Vec<Transfer>,
    /// Sorted by head within each switch.
    pub cases: Vec<(Value, Address)>,
    pub big_numbers: Vec<BigUint>,
    pub constants: usize,
    /// How many fields each constructor has.
    pub widths: Vec<usize>,
    /// No routine uses more registers than this.
    pub widest_frame: usize,
}
