//! Copies functions for the constructors and the functions that their calls are known to pass.
//!
//! With the clause `nnf (Imp p q) = Or (nnf (Not p)) (nnf q)`, the argument `Not p` is no part of the input.
//! So that call goes to a copy, `nnf_Not p`, which has only the clauses for `Not`, and in it `p` is a part.
//!
//! This is an online partial evaluator. Its output is in A-normal form, with matches one
//! constructor deep, so that every value that a linear fact is about has a name.
//!
//! Invariant: no call that the source would make is dropped. It is either unfolded, or made by
//! the output in the same circumstances, so the source terminates if the output does.
//! Each unfolding, split and copied call is written in the copy's [record](super::record).

mod calls;
mod copies;
mod eval;
mod lift;
mod limits;
mod policy;
mod shape;
mod state;
mod switch;
mod value;

use hashbrown::HashSet;
use unravel_lang::program::*;

pub use super::record::{FunctionCopy, Shape, origin_of};
pub use lift::Lifted;
pub use limits::Room;
pub use policy::{Strategy, enumeration};

use limits::MAX_NODES;
use policy::Policy;
use state::Specialiser;

/// Adds copies of a component's functions to the program, unless they grow past the limits. The
/// first copies are the functions themselves, in order, with nothing known of their arguments.
pub fn specialise(
    program: &mut Program,
    lifted: &mut Lifted,
    component: &[FunId],
    is_recursive: &dyn Fn(FunId) -> bool,
    sealed: &HashSet<FunId>,
    strategy: Strategy,
) -> Option<Vec<FunctionCopy>> {
    let size: usize = component.iter().map(|&id| program[id].body.node_count()).sum();
    let policy = Policy::new(program, component, is_recursive, sealed, strategy);
    let deepest = Room::of(program, component).depth;
    let fuel = MAX_NODES + 8 * size;
    let mut this = Specialiser {
        program,
        lifted,
        policy,
        copies: Default::default(),
        fuel,
        depth: 0,
        deepest,
        unfoldings: 0,
        locals: Default::default(),
        known: Default::default(),
        params: 0,
        named: Default::default(),
        sites: 0,
        derivation: Default::default(),
        condition: None,
    };
    for &id in component {
        let function = &this.program[id];
        this.copy_for(id, vec![Shape::Hole; function.arity()], function.span)?;
    }
    let mut made = Vec::new();
    while let Some(((origin, shapes), &id)) = this.copies.get_index(made.len()) {
        made.push(this.define(id, *origin, shapes.clone())?);
    }
    Some(made)
}
