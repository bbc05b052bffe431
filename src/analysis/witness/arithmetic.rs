//! The built-in operations, on numbers with unknowns.

use unravel_lang::program::{ConId, Operator, Prim};

use super::number::Number;
use super::run::{Run, RunResult};
use super::split::{compare, order};
use super::term::{OpenHead, OpenTerm};

impl Run<'_> {
    /// What cannot be written as a sum of the unknowns so far gets an unknown of its own.
    pub(super) fn operate(&mut self, prim: Prim, left: &Number, right: &Number) -> RunResult {
        let (a, b) = (left.size(), right.size());
        self.burn(
            if matches!(
                prim,
                Prim::Arithmetic(Operator::Multiply | Operator::Divide | Operator::Remainder)
            ) {
                a * b
            } else {
                (a + b) / 2
            },
        )?;
        let mut unsettled = |left: Number, right: Number, split| {
            let split = self.split(split);
            let origin = OpenTerm::node(OpenHead::Operator(prim), [left.into(), right.into()]);
            Number::from(self.unsettled(Some(origin), split))
        };
        Ok(OpenTerm::from(match prim {
            Prim::Arithmetic(Operator::Add) => left.clone().plus(right),
            Prim::Arithmetic(Operator::Monus) if left.at_most(right) => Number::default(),
            Prim::Arithmetic(Operator::Monus) if right.at_most(left) => left.beyond(right),
            Prim::Arithmetic(Operator::Monus) => {
                unsettled(left.clone(), right.clone(), order(left, right))
            }
            Prim::Arithmetic(Operator::Multiply) => {
                // (a + x) * (b + y) = (a + x) * b + a * y + x * y
                let (x, y) = (left.without_constant(), right.without_constant());
                let known = left.times(&right.constant).plus(&y.times(&left.constant));
                if x.terms.is_empty() || y.terms.is_empty() {
                    return Ok(known.into());
                }
                let split = order(&x, &Number::default());
                known.plus(&unsettled(x, y, split))
            }
            Prim::Arithmetic(operator @ (Operator::Divide | Operator::Remainder)) => {
                match left.divided(right) {
                    Some((quotient, _)) if operator == Operator::Divide => quotient,
                    Some((_, remainder)) => remainder,
                    // Small values for the divisor, and then for the dividend, will settle it.
                    None => {
                        let open = if right.terms.is_empty() { left } else { right };
                        let split = order(&open.without_constant(), &Number::default());
                        unsettled(left.clone(), right.clone(), split)
                    }
                }
            }
            Prim::Compare(relation) => match compare(relation, left, right) {
                Ok(holds) => {
                    return Ok(OpenTerm::node(OpenHead::Constructor(ConId::truth(holds)), []));
                }
                Err(split) => unsettled(left.clone(), right.clone(), split),
            },
        }))
    }
}
