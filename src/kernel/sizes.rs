//! The size of a value, in normal form.
//!
//! Writing a size out can take exponential work, as after `let b = a * a in let c = b * b in …`.
//! A value for which it takes too much is left as an atom. That loses what is known of its parts,
//! but it is still equal to itself, so a goal that merely mentions it is not in the way.

use num_bigint::BigInt;

use super::linear::{Atom, Linear};
use super::norms::Fuel;
use super::rules::Outcome;
use super::values::{Symbolic, ValueId, Values};
use crate::ind::tree::Operator;

impl Values<'_> {
    /// The size of `high` less the size of `low`.
    pub fn difference(&mut self, high: ValueId, low: ValueId) -> Outcome<Linear> {
        Ok(self.size(high)?.plus(-1, &self.size(low)?))
    }

    fn size(&mut self, value: ValueId) -> Outcome<Linear> {
        let mut fuel = Fuel::full();
        let written = if let Symbolic::Measure(operator, left, right) = *self.get(value) {
            // Each variable of a fact has its own fuel, so it has one form in all facts.
            let left = self.size(left)?;
            arithmetic(operator, left, self.size(right)?, &mut fuel)
        } else {
            self.written_out(value, &mut fuel)
        };
        self.budget.spend(fuel.used())?;
        // (S-Opaque)
        Ok(written.unwrap_or_else(|| self.as_atom(value)))
    }

    fn as_atom(&self, value: ValueId) -> Linear {
        match *self.get(value) {
            Symbolic::Norm(id, argument) => Linear::atom(Atom::Norm(id, argument)),
            _ => Linear::atom(Atom::Size(value)),
        }
    }

    fn written_out(&mut self, value: ValueId, fuel: &mut Fuel) -> Option<Linear> {
        let mut sum = Linear::default();
        self.add_size(&mut sum, value, fuel)?;
        Some(sum)
    }

    /// (S-Size)
    fn add_size(&mut self, sum: &mut Linear, value: ValueId, fuel: &mut Fuel) -> Option<()> {
        fuel.burn(1)?;
        match *self.get(value) {
            Symbolic::Unknown(_) => sum.add_term(Atom::Size(value), 1.into()),
            Symbolic::Literal(ref number) => sum.constant += BigInt::from(number.clone()),
            Symbolic::Built(_, ref fields) => {
                sum.constant += u32::from(!fields.is_empty());
                for field in fields.clone() {
                    self.add_size(sum, field, fuel)?;
                }
            }
            Symbolic::Arithmetic(Operator::Add, left, right) => {
                self.add_size(sum, left, fuel)?;
                self.add_size(sum, right, fuel)?;
            }
            Symbolic::Arithmetic(operator, left, right)
            | Symbolic::Measure(operator, left, right) => {
                let left = self.written_out(left, fuel)?;
                let right = self.written_out(right, fuel)?;
                sum.add(1, &arithmetic(operator, left, right, fuel)?);
            }
            Symbolic::Power(ref base, exponent) => {
                let power = Atom::Power(base.clone(), self.written_out(exponent, fuel)?);
                sum.add_term(power, 1.into());
            }
            Symbolic::Norm(id, argument) => match self.unfold(id, argument, fuel) {
                Some(result) => self.add_size(sum, result, fuel)?,
                None => {
                    fuel.burn(1)?;
                    sum.add_term(Atom::Norm(id, argument), 1.into());
                }
            },
        }
        Some(())
    }
}

fn arithmetic(operator: Operator, left: Linear, right: Linear, fuel: &mut Fuel) -> Option<Linear> {
    match operator {
        Operator::Add => Some(left.plus(1, &right)),
        Operator::Monus => {
            fuel.burn(left.weight() + right.weight())?;
            Some(left.plus(-1, &right).positive_part())
        }
        Operator::Multiply => {
            fuel.burn(left.weight().saturating_mul(right.weight()))?;
            Some(left.times(&right))
        }
        Operator::Divide | Operator::Remainder => {
            fuel.burn(2 * (left.weight() + right.weight()))?;
            let (quotient, remainder) = left.divided(right);
            Some(if operator == Operator::Divide { quotient } else { remainder })
        }
    }
}
