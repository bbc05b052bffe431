//! What a run can tell of numbers with unknowns, and what it cannot.

use unravel_lang::program::Prim;

use super::number::{Number, Unknown};

/// What a run could not tell about its input.
#[derive(Clone, Debug, PartialEq)]
pub enum Doubt {
    Shape(Unknown),
    /// How two numbers with nothing in common compare.
    Order(Number, Number),
}

/// Whether a comparison holds, if that is the same whatever the unknowns are.
pub fn compare(prim: Prim, left: &Number, right: &Number) -> Result<bool, Doubt> {
    let (holds, fails) = match prim {
        Prim::Less | Prim::GreaterEqual => (left.below(right), right.at_most(left)),
        Prim::Greater | Prim::LessEqual => (right.below(left), left.at_most(right)),
        _ => (left == right, left.below(right) || right.below(left)),
    };
    let negated = matches!(prim, Prim::GreaterEqual | Prim::LessEqual | Prim::Unequal);
    if holds || fails { Ok(holds != negated) } else { Err(order(left, right)) }
}

pub fn order(left: &Number, right: &Number) -> Doubt {
    Doubt::Order(left.beyond(right), right.beyond(left))
}
