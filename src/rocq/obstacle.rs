//! Why a program that terminates has no export, and the limits that the export keeps to.

use std::cell::Cell;

use unravel_lang::program::{DataId, FunId, Program};
use unravel_lang::text::Diagnostic;

/// The nodes that the terms, trees and proofs of one component may have in all.
const MOST_NODES: usize = 400_000;
/// How deep a term may be. Rocq's own stack gives out not far beyond.
pub const DEEPEST_TERM: usize = 2_000;

pub type Exported<T> = Result<T, Obstacle>;

/// What stands in the way of a component.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    TooLarge,
    /// The proof follows a recursive function where the component's trees cannot.
    Unfollowed,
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
            Failure::Function(id, Obstacle::Unfollowed) => Some(id),
            Failure::Function(_, Obstacle::TooLarge) | Failure::Data(..) => None,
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
        Unfit::Parameters(other) => message("E600")
            .with_note(format!(
                "it is mutually recursive with `{}`, which has another number of parameters",
                program.show_data(other)
            ))
            .with_hint("give both the same parameters"),
        Unfit::Nested(other) => message("E601")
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
        Obstacle::TooLarge => Diagnostic::new("L600", format!("`{name}` is too large to export"))
            .with_note(format!(
                "the limits are {MOST_NODES} nodes for a component with all its cases written \
                 out, and a depth of {DEEPEST_TERM} for a term"
            ))
            .with_hint("move branches, and long literals, into functions of their own"),
        Obstacle::Unfollowed => {
            Diagnostic::new("T600", format!("the proof for `{name}` cannot be written in Rocq"))
                .with_note(
                    "it follows a recursive function out of a call or a match that gives it as a \
                     value, and on into a traversal",
                )
                .with_hint(
                    "give that call its arguments at once, or make the recursive call directly",
                )
        }
    }
}
