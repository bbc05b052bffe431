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
    /// The proof follows a recursive function in one case, and not in another of the same tree.
    Uneven,
    /// The equation of a function that returns a recursive function would need itself.
    Circular,
    /// The proof unfolds a function whose equations rest on an axiom.
    Extensional,
    /// It has a precondition, and nothing to give where that fails.
    NoValue,
}

/// What Rocq has against a data type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unfit {
    /// It is mutually recursive with this type, which has another number of parameters.
    Parameters(DataId),
    /// It occurs in an argument of this type, through which Rocq allows no recursion.
    Nested(DataId),
}

pub enum Failure {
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

impl Failure {
    /// The function whose proof could not be followed, if that is what failed.
    pub fn unfollowed(&self) -> Option<FunId> {
        match *self {
            Failure::Function(_, Obstacle::TooLarge | Obstacle::NoValue) | Failure::Data(..) => {
                None
            }
            Failure::Function(id, _) => Some(id),
        }
    }

    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        match *self {
            Failure::Data(data, unfit) => unfit_data(program, data, unfit),
            Failure::Function(id, obstacle) => {
                let message = blocked_function(&program.show_function(id), obstacle);
                match program.in_prelude(id) {
                    true => message,
                    false => message.at(program[id].span, "this terminates, but is not exported"),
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
    let unfollowed = |note| {
        let title = format!("the proof for `{name}` cannot be written in Rocq");
        Diagnostic::new(codes::ROCQ_CANNOT_FOLLOW, title).with_note(note)
    };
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
        Obstacle::Uneven => unfollowed(
            "it follows a recursive function into a call in one case, and takes it for any \
             function at the same place in another",
        )
        .with_hint("write that call once for each case, or state a measure"),
        Obstacle::Circular => unfollowed(
            "it follows a recursive function out of the call that returns it, and the callee's \
             equation is needed for its own proof",
        )
        .with_hint("give the callee the returned function's arguments too"),
        Obstacle::Extensional => unfollowed(
            "it unfolds a helper that recurses under a lambda, whose equations rest on an axiom",
        )
        .with_hint("write out the helper's clause where it is used, or state a measure"),
    }
}
