//! The state of a compilation: the code so far, its labels, and the routines that are waiting.

use hashbrown::HashMap;

use crate::eval::bytecode::{Address, Code, Instruction, Register};
use crate::program::{Expr, FunId, Local, Program};

/// A routine that has been mentioned but not yet compiled.
pub enum Job<'p> {
    Body(Vec<Local>, &'p Expr),
    Apply(u32),
}

/// What to do with the value of an expression. A register is written last of all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Return,
    Into(Register),
}

pub struct Compiler<'p> {
    pub(super) program: &'p Program,
    pub(super) code: Code,
    /// The address of each label.
    pub(super) labels: Vec<Address>,
    pub(super) starts: HashMap<FunId, Address>,
    /// The routine that applies a closure, for each number of arguments.
    pub(super) appliers: HashMap<u32, Address>,
    pub(super) waiting: Vec<(Address, Job<'p>)>,
    pub(super) registers: HashMap<Local, Register>,
}

impl<'p> Compiler<'p> {
    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    pub(super) fn label(&mut self) -> Address {
        self.labels.push(0);
        self.labels.len() as Address - 1
    }

    pub(super) fn place(&mut self, label: Address) {
        self.labels[label as usize] = self.code.instructions.len() as Address;
    }

    /// Notes that the frame reaches up to `register`.
    pub(super) fn reach(&mut self, register: Register) {
        self.code.widest_frame = self.code.widest_frame.max(register as usize + 1);
    }

    pub(super) fn schedule(&mut self, job: Job<'p>) -> Address {
        let start = self.label();
        self.waiting.push((start, job));
        start
    }

    pub(super) fn start_of(&mut self, id: FunId) -> Address {
        self.starts.get(&id).copied().unwrap_or_else(|| {
            let function = &self.program[id];
            let start = self.schedule(Job::Body(function.params.clone(), &function.body));
            *self.starts.entry(id).or_insert(start)
        })
    }

    pub(super) fn applier(&mut self, count: u32) -> Address {
        self.appliers.get(&count).copied().unwrap_or_else(|| {
            let start = self.schedule(Job::Apply(count));
            *self.appliers.entry(count).or_insert(start)
        })
    }
}

impl Goal {
    /// Where to compute the value.
    pub(super) fn register(self, free: Register) -> Register {
        match self {
            Goal::Into(register) => register,
            Goal::Return => free,
        }
    }
}
