//! Compiles the functions that an entry reaches, one routine at a time.
//!
//! Registers are handed out like a stack: each method is told the first that is `free`, and may
//! use that and all above it. A variable is another name for the register that holds its value.

mod calls;
mod compiler;
mod expr;
mod matches;

use hashbrown::HashMap;

use super::bytecode::{Code, Instruction, NO_TRANSFER, Register};
use crate::program::{FunId, Program};
use compiler::{Compiler, Goal, Job};

pub fn compile(program: &Program, entry: FunId) -> Code {
    let widths = program.constructors.iter().map(|each| each.fields.len()).collect();

    let code = Code { widths, ..Code::default() };
    let mut compiler = Compiler {
        program,
        code,
        labels: Vec::new(),
        starts: HashMap::new(),
        appliers: HashMap::new(),
        waiting: Vec::new(),
        registers: HashMap::new(),
    };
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

impl<'p> Compiler<'p> {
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
