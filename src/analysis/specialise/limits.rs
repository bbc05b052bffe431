//! What keeps the output finite and small.

use unravel_lang::program::{FunId, Program};

/// How many copies one component may get, beyond one for each of its functions.
pub const MAX_COPIES: usize = 80;
/// How large the output may be, beyond a multiple of the input.
pub const MAX_NODES: usize = 12_000;

/// How large a component may be, and how deep the evaluator may recurse in it.
#[derive(Clone, Copy)]
pub struct Room {
    pub nodes: usize,
    pub depth: usize,
}

impl Room {
    /// The facts on a path are gathered anew at each call, so with few calls a path may be longer.
    pub fn of(program: &Program, component: &[FunId]) -> Room {
        const FEW_CALLS: usize = 20;
        let mut calls = 0;
        for &id in component {
            program[id].body.each_call(|_| calls += 1);
        }
        let scale = if calls <= FEW_CALLS { 10 } else { 1 };
        Room { nodes: 40_000 * scale, depth: 4_000 * scale }
    }
}

/// How many calls in one copy may be unfolded because their clause is known.
pub(super) const MAX_UNFOLDINGS: usize = 60;

/// How many functions may be unfolded inside each other.
pub(super) const DEEPEST_UNFOLDING: usize = 12;

/// How many arguments beyond its arity a copy may take, as a point-free definition needs.
pub const MAX_EXTRA_ARGUMENTS: usize = 4;

/// How deep functions may nest in each other's arguments, and tuples in tuples.
pub const MAX_NESTING: usize = 3;
