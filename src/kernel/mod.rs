//! The kernel: decides whether a core program is well typed and terminates.
//!
//! Everything that unravel says of a compiled program rests on this folder and on the syntax
//! tree, and on nothing else: it imports no other part of the crate, which a test enforces.
//!
//! Why an accepted program terminates: data holds no function of its own choosing, so without
//! calls it is the simply typed lambda calculus. A call goes to an earlier definition, or to a
//! hypothesis at a smaller size, so each one lowers the sequence (place of the outermost group,
//! its bound, place inside it, the next bound, …) in the lexicographic order.

mod calls;
mod checker;
mod coverage;
mod declarations;
mod goals;
mod knowledge;
mod linear;
mod rules;
mod terms;
mod types;
mod values;

pub use declarations::Kernel;
pub use knowledge::Goal;
pub use linear::{Atom, Linear};
pub use rules::{BUDGET, Refusal, Rule};

use crate::ind::tree::*;
use checker::{Checker, Scope};
use types::Types;
use values::Values;

/// A program that the kernel accepted. Nothing else can make one.
#[derive(Debug)]
pub struct Checked(Program);

impl Checked {
    pub fn program(&self) -> &Program {
        &self.0
    }
}

/// Accepts the program, or gives it back with the first rule that it breaks.
pub fn check(program: Program) -> Result<Checked, (Box<Program>, Refusal)> {
    let every =
        |kernel: Kernel| (0..program.definitions.len()).try_for_each(|id| kernel.run(id, None));
    match Kernel::new(&program).and_then(every) {
        Ok(()) => Ok(Checked(program)),
        Err(refusal) => Err((Box::new(program), refusal)),
    }
}

impl<'p> Kernel<'p> {
    /// The goals of a definition that have no proof yet, for whoever writes proofs.
    pub fn open_goals(&self, id: DefId) -> Result<Vec<Goal<'p>>, Refusal> {
        let mut open = Vec::new();
        self.run(id, Some(&mut open)).map(|()| open)
    }

    fn run(&self, id: DefId, open: Option<&mut Vec<Goal<'p>>>) -> Result<(), Refusal> {
        let definition = &self.program.definitions[id];
        let mut checker = Checker {
            program: self.program,
            constructor_counts: &self.constructor_counts,
            id,
            definition,
            place: definition.place,
            types: Types::new(),
            values: Values::new(self.program),
            scope: Scope::new(),
            open,
        };
        checker.definition().map_err(|rule| Refusal { rule, place: checker.place })
    }
}
