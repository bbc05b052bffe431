//! Compiles the functions that an entry reaches, one routine at a time.
//!
//! Registers are handed out like a stack: each method is told the first that is `free`, and may
//! use that and all above it. A variable is another name for the register that holds its value.

mod calls;
mod expr;
mod matches;

use hashbrown::HashMap;

use super::bytecode::{Address, Code, Instruction, NO_TRANSFER, Register};
use crate::program::{Expr, FunId, Local, Program};

pub fn compile(program: &Program, entry: FunId) -> Code {
    let widths = program.constructors.iter().map(|each| each.fields.len()).collect();
    let (labels, starts, appliers, waiting, registers) = Default::default();
    let code = Code { widths, ..Code::default() };
    let mut compiler = Compiler { program, code, labels, starts, appliers, waiting, registers };
    let target = compiler.start_of(entry);
    compiler.code.instructions.extend([
        Instruction::Call { target, link: 0, moves: [NO_TRANSFER; 2] },
        Instruction::Halt,
        Instruction::ApplyRest,
        Instruction::Return { from: 0 },
    ]);
    while let Some((start, job)) = compiler.waiting.pop() {
        compiler.place(start);
        compiler.routine(job);
    }
    compiler.finish()
}

/// A routine that has been mentioned but not yet compiled.
enum Job<'p> {
    Body(Vec<Local>, &'p Expr),
    Apply(u32),
}

/// What to do with the value of an expression. A register is written last of all.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Return,
    Into(Register),
}

struct Compiler<'p> {
    program: &'p Program,
    code: Code,
    /// The address of each label.
    labels: Vec<Address>,
    starts: HashMap<FunId, Address>,
    /// The routine that applies a closure, for each number of arguments.
    appliers: HashMap<u32, Address>,
    waiting: Vec<(Address, Job<'p>)>,
    registers: HashMap<Local, Register>,
}

impl<'p> Compiler<'p> {
    fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn label(&mut self) -> Address {
        self.labels.push(0);
        self.labels.len() as Address - 1
    }

    fn place(&mut self, label: Address) {
        self.labels[label as usize] = self.code.instructions.len() as Address;
    }

    /// Notes that the frame reaches up to `register`.
    fn reach(&mut self, register: Register) {
        self.code.widest_frame = self.code.widest_frame.max(register as usize + 1);
    }

    fn schedule(&mut self, job: Job<'p>) -> Address {
        let start = self.label();
        self.waiting.push((start, job));
        start
    }

    fn start_of(&mut self, id: FunId) -> Address {
        self.starts.get(&id).copied().unwrap_or_else(|| {
            let function = &self.program[id];
            let start = self.schedule(Job::Body(function.params.clone(), &function.body));
            *self.starts.entry(id).or_insert(start)
        })
    }

    fn applier(&mut self, count: u32) -> Address {
        self.appliers.get(&count).copied().unwrap_or_else(|| {
            let start = self.schedule(Job::Apply(count));
            *self.appliers.entry(count).or_insert(start)
        })
    }

    fn routine(&mut self, job: Job<'p>) {
        match job {
            Job::Apply(count) => self.emit(Instruction::Apply { count }),
            Job::Body(none, body) if none.is_empty() => {
                let constant = self.code.constants as u32;
                self.code.constants += 1;
                self.emit(Instruction::Recall { constant });
                let from = self.operand(body, 0);
                self.emit(Instruction::Remember { constant, from });
                self.emit(Instruction::Return { from });
            }
            Job::Body(params, body) => {
                self.registers.extend(params.iter().copied().zip(0..));
                self.expr(body, Goal::Return, params.len() as Register);
            }
        }
    }

    /// Puts addresses in place of labels.
    fn finish(mut self) -> Code {
        let code = &mut self.code;
        let targets = code.instructions.iter_mut().filter_map(Instruction::target_mut);
        let cases = code.cases.iter_mut().map(|(_, target)| target);
        let starts = code.routines.iter_mut().map(|routine| &mut routine.start);
        for target in targets.chain(cases).chain(starts) {
            *target = self.labels[*target as usize];
        }
        // Applying a closure lays its arguments out above those that are left over.
        code.widest_frame = 2 * code.widest_frame + 2;
        self.code
    }
}
