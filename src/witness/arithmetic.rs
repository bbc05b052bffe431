//! The built-in operations, on numbers with unknowns.

use unravel_lang::program::{ConId, Prim};

use super::inputs::Doubt;
use super::linear::Linear;
use super::run::{Outcome, Run};
use super::term::{Head, Term};

impl Run<'_> {
    /// What cannot be written as a sum of the unknowns so far gets an unknown of its own.
    pub(super) fn operate(&mut self, prim: Prim, left: &Linear, right: &Linear) -> Outcome {
        let (a, b) = (left.size(), right.size());
        self.burn(if prim == Prim::Multiply { a * b } else { (a + b) / 2 })?;
        let mut unsettled = |left: Linear, right: Linear, doubt| {
            let doubt = self.doubt(doubt);
            let origin = Term::node(Head::Operator(prim), [left.into(), right.into()]);
            Linear::from(self.unsettled(Some(origin), doubt))
        };
        Ok(Term::from(match prim {
            Prim::Add => left.clone().plus(right),
            Prim::Monus if left.at_most(right) => Linear::default(),
            Prim::Monus if right.at_most(left) => left.beyond(right),
            Prim::Monus => unsettled(left.clone(), right.clone(), order(left, right)),
            Prim::Multiply => {
                // (a + x) * (b + y) = (a + x) * b + a * y + x * y
                let (x, y) = (left.without_constant(), right.without_constant());
                let known = left.times(&right.constant).plus(&y.times(&left.constant));
                if x.terms.is_empty() || y.terms.is_empty() {
                    return Ok(known.into());
                }
                let doubt = order(&x, &Linear::default());
                known.plus(&unsettled(x, y, doubt))
            }
            _ => match compare(prim, left, right) {
                Ok(holds) => {
                    let truth = if holds { ConId::TRUE } else { ConId::FALSE };
                    return Ok(Term::node(Head::Constructor(truth), []));
                }
                Err(doubt) => unsettled(left.clone(), right.clone(), doubt),
            },
        }))
    }
}

/// Whether a comparison holds, if that is the same whatever the unknowns are.
pub fn compare(prim: Prim, left: &Linear, right: &Linear) -> Result<bool, Doubt> {
    let (holds, fails) = match prim {
        Prim::Less | Prim::GreaterEqual => (left.below(right), right.at_most(left)),
        Prim::Greater | Prim::LessEqual => (right.below(left), left.at_most(right)),
        _ => (left == right, left.below(right) || right.below(left)),
    };
    let negated = matches!(prim, Prim::GreaterEqual | Prim::LessEqual | Prim::Unequal);
    if holds || fails { Ok(holds != negated) } else { Err(order(left, right)) }
}

fn order(left: &Linear, right: &Linear) -> Doubt {
    Doubt::Order(left.beyond(right), right.beyond(left))
}
