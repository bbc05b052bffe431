//! The size of a symbolic value, as a linear sum.
//!
//! A constructor or tuple with fields counts 1 plus its fields. What is not linear becomes an atom.

use unravel_lang::program::*;

use super::values::{Compound, SIZE_BUDGET, Symbolic, Tag, ValueId, Values};
use crate::analysis::sizes::{Atom, Linear};

/// Atoms from here on are compounds; those below are the sizes of unknown values.
const FIRST_COMPOUND: Atom = 1 << 31;

impl<'p> Values<'p> {
    /// The size of a value, unless that is too much work.
    pub fn size(&mut self, value: ValueId) -> Option<Linear> {
        let mut budget = SIZE_BUDGET;
        self.size_within(value, &mut budget)
    }

    fn size_within(&mut self, value: ValueId, fuel: &mut u32) -> Option<Linear> {
        let mut sum = Linear::default();
        self.add_size(&mut sum, value, fuel).map(|()| sum)
    }

    fn add_size(&mut self, sum: &mut Linear, value: ValueId, fuel: &mut u32) -> Option<()> {
        *fuel = fuel.checked_sub(1)?;
        match self.nodes[value as usize] {
            Symbolic::Unknown(_) => sum.add_term(value, 1)?,
            Symbolic::Literal(number) => sum.constant = sum.constant.checked_add(number)?,
            Symbolic::Built(_, ref fields) => {
                sum.constant = sum.constant.checked_add(i64::from(!fields.is_empty()))?;
                for field in fields.clone() {
                    self.add_size(sum, field, fuel)?;
                }
            }
            Symbolic::Arithmetic(Operator::Add, a, b) => {
                self.add_size(sum, a, fuel)?;
                self.add_size(sum, b, fuel)?;
            }
            Symbolic::Arithmetic(operator, a, b) => {
                let (left, right) = (self.size_within(a, fuel)?, self.size_within(b, fuel)?);
                let weight = |sum: &Linear| {
                    sum.terms().iter().map(|term| self.weight(term.0)).sum::<u32>() + 1
                };
                *fuel = fuel.checked_sub(weight(&left).checked_mul(weight(&right))?)?;
                let result = match operator {
                    Operator::Add => left.plus(1, &right)?,
                    Operator::Monus => self.positive_part(left.minus(&right)?),
                    Operator::Multiply => self.product(&left, &right)?,
                    Operator::Divide => self.divided(left, right).0,
                    Operator::Remainder => self.divided(left, right).1,
                };
                *sum = std::mem::take(sum).plus(1, &result)?;
            }
            Symbolic::Norm(norm, argument) => match self.unfold(norm, argument) {
                Some(result) => {
                    *fuel = fuel.checked_sub(self.program[norm].body.node_count() as u32)?;
                    self.add_size(sum, result, fuel)?;
                }
                None => sum.add_term(self.intern(Compound::Norm(norm, argument)), 1)?,
            },
        }
        Some(())
    }

    /// Sums that are at most this one and have no subtraction that stops at 0, by `0 <= a ∸ b`,
    /// `a - b <= a ∸ b` and `a ∸ b <= a`.
    pub fn lower_bounds(&self, sum: &Linear) -> Option<[Linear; 2]> {
        let mut bounds = [sum.clone(), sum.clone()];
        for &(atom, factor) in sum.terms() {
            let Some(Compound::Positive(exact)) = self.compound(atom) else { continue };
            let replacements = if factor > 0 {
                [Linear::default(), exact.clone()]
            } else {
                [exact.upper_side(), exact.upper_side()]
            };
            for (bound, replacement) in bounds.iter_mut().zip(&replacements) {
                bound.add_term(atom, factor.checked_neg()?)?;
                *bound = std::mem::take(bound).plus(factor, replacement)?;
            }
        }
        Some(bounds)
    }

    fn intern(&mut self, compound: Compound) -> Atom {
        FIRST_COMPOUND + self.compounds.insert_full(compound).0 as Atom
    }

    pub(super) fn compound(&self, atom: Atom) -> Option<&Compound> {
        self.compounds.get_index(atom.checked_sub(FIRST_COMPOUND)? as usize)
    }

    /// How large the atom is when written out, as the kernel keeps it.
    fn weight(&self, atom: Atom) -> u32 {
        1 + match self.compound(atom) {
            Some(Compound::Positive(sum)) => {
                sum.terms().iter().map(|term| self.weight(term.0)).sum()
            }
            Some(Compound::Quotient(n, d) | Compound::Remainder(n, d)) => {
                n.terms().iter().chain(d.terms()).map(|term| self.weight(term.0)).sum()
            }
            Some(Compound::Product(factors)) => {
                factors.iter().map(|&factor| self.weight(factor)).sum()
            }
            Some(Compound::Norm(..)) | None => 0,
        }
    }

    fn positive_part(&mut self, sum: Linear) -> Linear {
        if sum.is_obvious() {
            sum
        } else if sum.upper_side() == Linear::default() {
            Linear::default()
        } else {
            Linear::atom(self.intern(Compound::Positive(sum)))
        }
    }

    /// The quotient and the remainder.
    fn divided(&mut self, n: Linear, d: Linear) -> (Linear, Linear) {
        if d == Linear::default() {
            (d, n)
        } else if n.terms().is_empty() && d.terms().is_empty() {
            (Linear::constant(n.constant / d.constant), Linear::constant(n.constant % d.constant))
        } else {
            let quotient = self.intern(Compound::Quotient(n.clone(), d.clone()));
            (Linear::atom(quotient), Linear::atom(self.intern(Compound::Remainder(n, d))))
        }
    }

    fn product(&mut self, left: &Linear, right: &Linear) -> Option<Linear> {
        let mut product = Linear::default().plus(left.constant, right)?;
        for &(a, x) in left.terms() {
            product.add_term(a, x.checked_mul(right.constant)?)?;
            for &(b, y) in right.terms() {
                let factors = |atom| {
                    if let Some(Compound::Product(all)) = self.compound(atom) {
                        all.clone()
                    } else {
                        vec![atom]
                    }
                };
                let mut all = [factors(a), factors(b)].concat();
                all.sort_unstable();
                product.add_term(self.intern(Compound::Product(all)), x.checked_mul(y)?)?;
            }
        }
        Some(product)
    }

    /// The clause of a norm for a value whose constructor is known.
    fn unfold(&mut self, norm: FunId, argument: ValueId) -> Option<ValueId> {
        let (ExprKind::Case(case), Symbolic::Built(Tag::Con(id), fields)) =
            (&self.program[norm].body.kind, &self.nodes[argument as usize])
        else {
            return None;
        };
        let (parts, body) = case.alternatives.iter().find_map(|each| match &each.pattern.kind {
            PatternKind::Con(matched, parts) => (matched == id).then_some((&parts[..], &each.body)),
            _ => Some((&[], &each.body)),
        })?;
        self.arithmetic(body, parts, &fields.clone())
    }

    fn arithmetic(
        &mut self,
        expr: &Expr,
        parts: &[Pattern],
        fields: &[ValueId],
    ) -> Option<ValueId> {
        let mut operand = |expr| self.arithmetic(expr, parts, fields);
        let node = match &expr.kind {
            ExprKind::Local(local) => {
                return parts
                    .iter()
                    .position(
                        |part| matches!(part.kind, PatternKind::Var(bound) if bound == *local),
                    )
                    .map(|at| fields[at]);
            }
            ExprKind::Nat(number) => Values::literal(number),
            ExprKind::Con(id, inner) => {
                Symbolic::Built(Tag::Con(*id), inner.iter().map(operand).collect::<Option<_>>()?)
            }
            ExprKind::Prim(Prim::Arithmetic(operator), operands) => {
                Symbolic::Arithmetic(*operator, operand(&operands[0])?, operand(&operands[1])?)
            }
            ExprKind::Call(call) => Symbolic::Norm(call.function, operand(call.args.first()?)?),
            _ => return None,
        };
        Some(self.add(node))
    }
}
