//! The axioms for `+`, `×` and `suc`, and rewriting with equations by `=`-left.

use super::deduction::{Deduction, Proved};
use super::expressions::Id;
use crate::proofs::ha::{Axiom, Expr};

/// The axioms under the names that a `.cha` file cites them by.
pub const AXIOMS: [(&str, Axiom); 6] = [
    ("zero_add", Axiom::ZeroAdd),
    ("suc_add", Axiom::SucAdd),
    ("zero_mul", Axiom::ZeroMul),
    ("suc_mul", Axiom::SucMul),
    ("zero_not_suc", Axiom::ZeroNotSuc),
    ("suc_injective", Axiom::SucInjective),
];

/// Equations that were used from left to right, each with the formula that it rewrote.
pub struct Rewrites {
    pub steps: Vec<(Proved, Id)>,
    pub result: Id,
}

impl Rewrites {
    pub fn one(equation: Proved, before: Id, result: Id) -> Rewrites {
        Rewrites { steps: vec![(equation, before)], result }
    }
}

impl Deduction {
    /// One of [`AXIOMS`] at the terms `x` and `y`.
    pub fn axiom_at(&mut self, axiom: Axiom, x: Id, y: Id) -> Proved {
        use Expr::*;
        let mut make = |expr| self.exprs.make(expr);
        let zero = make(Zero);
        let suc_x = make(Suc(x));
        let suc_y = make(Suc(y));
        let instance = match axiom {
            Axiom::ZeroAdd => Equal(make(Add(zero, y)), y),
            Axiom::ZeroMul => Equal(make(Mul(zero, y)), zero),
            Axiom::SucAdd => {
                let sum = make(Add(x, y));
                Equal(make(Add(suc_x, y)), make(Suc(sum)))
            }
            Axiom::SucMul => {
                let product = make(Mul(x, y));
                Equal(make(Mul(suc_x, y)), make(Add(product, y)))
            }
            Axiom::ZeroNotSuc => Implies(make(Equal(zero, suc_y)), make(False)),
            Axiom::SucInjective => Implies(make(Equal(suc_x, suc_y)), make(Equal(x, y))),
            Axiom::Induction => unreachable!("the scheme is over formulas, not terms"),
        };
        let instance = make(instance);
        self.axiom(axiom, instance)
    }

    /// The axiom whose left side is `term`, with its `x` and `y`.
    fn redex(&self, term: Id) -> Option<(Axiom, Id, Id)> {
        let (left, y, at_zero, at_suc) = match self.exprs.get(term) {
            Expr::Add(left, y) => (left, y, Axiom::ZeroAdd, Axiom::SucAdd),
            Expr::Mul(left, y) => (left, y, Axiom::ZeroMul, Axiom::SucMul),
            _ => return None,
        };
        match self.exprs.get(left) {
            Expr::Zero => Some((at_zero, y, y)),
            Expr::Suc(x) => Some((at_suc, x, y)),
            _ => None,
        }
    }

    /// Rewrites with the axioms for `+` and `×` until none applies to a term without bound variables.
    pub fn compute(&mut self, formula: Id) -> Rewrites {
        let mut rewrites = Rewrites { steps: Vec::new(), result: formula };
        while !self.exprs.exhausted() {
            let terms = self.exprs.subterms(rewrites.result);
            let Some((axiom, x, y)) = terms.iter().rev().find_map(|&term| self.redex(term)) else {
                break;
            };
            let equation = self.axiom_at(axiom, x, y);
            rewrites.steps.push((equation, rewrites.result));
            let sides = self.sides(self.goal(equation));
            rewrites.result = self.exprs.substitute(rewrites.result, &[sides]);
        }
        rewrites
    }

    /// The result of the rewrites, from the formula that they started with.
    pub fn forwards(&mut self, rewrites: &Rewrites, proved: Proved) -> Proved {
        let results = rewrites.steps.iter().skip(1).map(|step| step.1).chain([rewrites.result]);
        let steps = rewrites.steps.iter().zip(results);
        steps.fold(proved, |proved, (step, result)| self.convert(step.0, proved, result))
    }

    /// The formula that the rewrites started with, from their result.
    pub fn backwards(&mut self, rewrites: &Rewrites, proved: Proved) -> Proved {
        let steps = rewrites.steps.iter();
        steps.rfold(proved, |proved, &(equation, before)| self.convert(equation, proved, before))
    }

    /// Proves an equation whose sides agree after computing and rewriting with each of `using`.
    pub fn by_rewriting(&mut self, goal: Id, using: &[Proved]) -> Proved {
        let mut rewrites = self.compute(goal);
        for &equation in using {
            rewrites.steps.push((equation, rewrites.result));
            let sides = self.sides(self.goal(equation));
            rewrites.result = self.exprs.substitute(rewrites.result, &[sides]);
        }
        let same = self.refl(self.sides(rewrites.result).0);
        self.backwards(&rewrites, same)
    }
}
