//! What a run can tell of numbers with unknowns, and what it cannot.

use unravel_lang::program::Relation;

use super::number::{Number, Unknown};

/// What a run could not tell about its input, and so has to take case by case.
#[derive(Clone, Debug, PartialEq)]
pub enum CaseSplit {
    Shape(Unknown),
    /// How two numbers with nothing in common compare.
    Order(Number, Number),
}

/// Whether a comparison holds, if that is the same whatever the unknowns are.
pub fn compare(relation: Relation, left: &Number, right: &Number) -> Result<bool, CaseSplit> {
    let (holds, fails) = match relation {
        Relation::Less | Relation::GreaterEqual => (left.below(right), right.at_most(left)),
        Relation::Greater | Relation::LessEqual => (right.below(left), left.at_most(right)),
        Relation::Equal | Relation::Unequal => {
            (left == right, left.below(right) || right.below(left))
        }
    };
    let negated =
        matches!(relation, Relation::GreaterEqual | Relation::LessEqual | Relation::Unequal);
    if holds || fails { Ok(holds != negated) } else { Err(order(left, right)) }
}

pub fn order(left: &Number, right: &Number) -> CaseSplit {
    CaseSplit::Order(left.beyond(right), right.beyond(left))
}
