//! The outermost layer of a value, which is all that one test can see.

use num_bigint::BigUint;

use crate::program::{ConId, Prim, Program};

/// A part of the matched value. The value itself is place 0.
pub type Place = usize;

/// What a test can find at a place. A `Nat` is 0 or `Suc`, or else one of several literals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Con(ConId),
    Nat(BigUint),
    Tuple(usize),
}

impl Head {
    pub fn arity(&self, program: &Program) -> usize {
        match self {
            Head::Con(id) => program[*id].fields.len(),
            Head::Nat(_) => 0,
            Head::Tuple(count) => *count,
        }
    }

    /// The result of an operation on two numbers.
    pub fn of_operation(prim: Prim, a: &BigUint, b: &BigUint) -> Head {
        match prim {
            Prim::Arithmetic(operator) => Head::Nat(operator.apply(a, b)),
            Prim::Compare(relation) => Head::Con(ConId::truth(relation.holds(a, b))),
        }
    }
}
