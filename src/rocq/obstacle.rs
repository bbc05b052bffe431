//! Why a program that terminates has no export, and the limits that the export keeps to.

use std::cell::Cell;

use unravel_lang::program::{DataId, FunId, Program};
use unravel_lang::text::Diagnostic;

use crate::codes;

/// The nodes that the terms, trees and proofs of one component may have in all.
const MOST_NODES: usize = 400_000;
/// How deep a term may be. Rocq's own stack gives out not far beyond.
pub const DEEPEST_TERM: usize = 2_000;

pub type Exported<T> = Result<T, Obstacle>;

/// What stands in the way of a component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    TooLarge,
    /// The trees of the source cannot follow the proof. Those of its copies always can.
    Mismatch(Mismatch),
    /// It has a precondition, and nothing to give where that fails.
    NoValue,
}

/// Why a proof on copies is no proof about the trees of the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mismatch {
    /// It follows a recursive function in one case, and not in another of the same tree.
    Uneven,
    /// The equation of a function that returns a recursive function would need itself.
    Circular,
    /// It unfolds this function, which has no equations, or only such as rest on an axiom.
    Helper(FunId),
}

impl From<Mismatch> for Obstacle {
    fn from(mismatch: Mismatch) -> Obstacle {
        Obstacle::Mismatch(mismatch)
    }
}

/// What Rocq has against a data type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unfit {
    /// It is mutually recursive with this type, which has another number of parameters.
    Parameters(DataId),
    /// It occurs in an argument of this type, through which Rocq allows no recursion.
    Nested(DataId),
}

pub enum ExportFailure {
    Data(DataId, Unfit),
    Function(FunId, Obstacle),
}

pub struct Budget(Cell<usize>);

impl Budget {
    pub fn full() -> Budget {
        Budget::of(MOST_NODES)
    }

    pub fn of(nodes: usize) -> Budget {
        Budget(Cell::new(nodes))
    }

    pub fn refill(&self) {
        self.0.set(MOST_NODES);
    }

    pub fn spend(&self, nodes: usize) -> Exported<()> {
        self.0.set(self.0.get().checked_sub(nodes).ok_or(Obstacle::TooLarge)?);
        Ok(())
    }

    /// Runs `work`, which takes what it needs from the room that it is given, or fails.
    pub fn lend<T>(&self, work: impl FnOnce(&mut usize) -> Option<T>) -> Exported<T> {
        let mut room = self.0.get();
        let done = work(&mut room);
        self.0.set(room);
        done.ok_or(Obstacle::TooLarge)
    }
}

impl ExportFailure {
    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        match *self {
            ExportFailure::Data(data, unfit) => unfit_data(program, data, unfit),
            ExportFailure::Function(id, obstacle) => {
                let message = blocked_function(&program.show_function(id), obstacle);
                if program.in_prelude(id) {
                    message
                } else {
                    message.at(program[id].span, "this terminates, but is not exported")
                }
            }
        }
    }
}

fn unfit_data(program: &Program, data: DataId, unfit: Unfit) -> Diagnostic {
    let name = program.show_data(data);
    let title = format!("Rocq has no data type like `{name}`");
    let message = |code| Diagnostic::new(code, title).at(program[data].span, "declared here");
    match unfit {
        Unfit::Parameters(other) => message(codes::ROCQ_PARAMETERS)
            .with_note(format!(
                "it is mutually recursive with `{}`, which has another number of parameters",
                program.show_data(other)
            ))
            .with_hint("give both the same parameters"),
        Unfit::Nested(other) => message(codes::ROCQ_NESTED_DATA)
            .with_note(format!(
                "its recursion passes through an argument of `{}`; Rocq allows that only for a \
                 type that is declared alone and keeps its arguments when it mentions itself",
                program.show_data(other)
            ))
            .with_hint("declare a type of its own for that field"),
    }
}

fn blocked_function(name: &str, obstacle: Obstacle) -> Diagnostic {
    match obstacle {
        Obstacle::TooLarge => {
            Diagnostic::new(codes::ROCQ_TOO_LARGE, format!("`{name}` is too large to export"))
                .with_note(format!(
                    "the limits are {MOST_NODES} nodes for a component with all its cases written \
                 out, and a depth of {DEEPEST_TERM} for a term"
                ))
                .with_hint("move branches, and long literals, into functions of their own")
        }
        Obstacle::NoValue => {
            Diagnostic::new(codes::ROCQ_NO_VALUE, format!("`{name}` cannot be total in Rocq"))
                .with_note(
                    "where its precondition fails, there is no value of its result type to give",
                )
                .with_hint("return a `Maybe`, or pass a value to fall back on")
        }
        Obstacle::Mismatch(_) => unreachable!("such a component is written by its copies"),
    }
}

impl Mismatch {
    /// The warning that a function is defined by its copies.
    pub fn warning(self, program: &Program, id: FunId) -> Diagnostic {
        let (note, hint) = match self {
            Mismatch::Uneven => (
                "follows a recursive function into a call in one case, and takes it for any \
                 function at the same place in another"
                    .to_owned(),
                "write that call once for each case",
            ),
            Mismatch::Circular => (
                "follows a recursive function out of the call that returns it, and the callee's \
                 equation is needed for its own proof"
                    .to_owned(),
                "give the callee the returned function's arguments too",
            ),
            Mismatch::Helper(helper) => (
                format!(
                    "unfolds `{}`, which has no equations that are free of axioms",
                    program.show_function(helper)
                ),
                "write out that function's clause where it is used",
            ),
        };
        let name = program.show_function(id);
        let title = format!("`{name}` is exported with the equations of its copies, not its own");
        Diagnostic::new(codes::ROCQ_NO_EQUATIONS, title)
            .at(program[id].span, "Rocq gets this as the core language has it")
            .with_note(format!("the proof that it ends {note}"))
            .with_hint(hint)
    }
}
