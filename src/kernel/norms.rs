//! Evaluates a norm, such as `length`, as far as its argument is known.

use std::collections::BTreeMap;

use super::values::{Symbolic, ValueId, Values};
use crate::ind::tree::*;

/// The steps that writing out the size of one value may take.
const FUEL: usize = 40_000;

pub struct Fuel(usize);

impl Fuel {
    pub fn full() -> Fuel {
        Fuel(FUEL)
    }

    /// Once this has failed, it always does.
    pub fn burn(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(steps);
        (self.0 > 0).then_some(())
    }

    pub fn used(&self) -> usize {
        FUEL - self.0
    }
}

impl Definition {
    /// Its parameter, if it is a norm: a function that runs, from any one value to a number.
    pub(super) fn norm_parameter(&self) -> Option<(Local, &Type)> {
        match (&self.contract.params[..], &self.contract.result) {
            ([(local, Sort::Value(ty))], Type::Data(NAT, _)) => {
                (self.contract.is_unconditional() && !self.is_erased).then_some((*local, ty))
            }
            _ => None,
        }
    }
}

type Environment = BTreeMap<Local, ValueId>;

impl Values<'_> {
    /// (S-Unfold) What the norm gives, if its matches are decided by what is known.
    pub fn unfold(&mut self, norm: DefId, argument: ValueId, fuel: &mut Fuel) -> Option<ValueId> {
        let definition = &self.program[norm];
        let (param, _) = definition.norm_parameter()?;
        self.evaluate(&definition.body, &mut Environment::from([(param, argument)]), fuel)
    }

    fn evaluate(&mut self, expr: &Expr, env: &mut Environment, fuel: &mut Fuel) -> Option<ValueId> {
        fuel.burn(1)?;
        let mut part = |expr| self.evaluate(expr, env, fuel);
        let symbolic = match &expr.kind {
            ExprKind::Local(local) => return env.get(local).copied(),
            ExprKind::By(inner, _) => return part(inner),
            ExprKind::Literal(number) => Symbolic::Literal(number.clone()),
            ExprKind::Build(tag, fields) => {
                Symbolic::Built(*tag, fields.iter().map(part).collect::<Option<_>>()?)
            }
            ExprKind::Arithmetic(operator, operands) => {
                Symbolic::Arithmetic(*operator, part(&operands[0])?, part(&operands[1])?)
            }
            ExprKind::Call(
                Callee::Definition(id) | Callee::Hypothesis { definition: id, .. },
                args,
            ) => {
                let [Argument::Value(argument)] = &args[..] else { return None };
                let argument = part(argument)?;
                self.program[*id].norm_parameter()?;
                Symbolic::Norm(*id, argument)
            }
            ExprKind::Case(scrutinee, alternatives) => {
                let value = part(scrutinee)?;
                fuel.burn(alternatives.len())?;
                for (pattern, body) in alternatives {
                    if self.matches(pattern, value, env)? {
                        return self.evaluate(body, env, fuel);
                    }
                }
                return None;
            }
            ExprKind::Call(Callee::Continuation(_), _)
            | ExprKind::List(_)
            | ExprKind::Compare(..)
            | ExprKind::Same(_)
            | ExprKind::Step(..)
            | ExprKind::Apply(..)
            | ExprKind::Lambda(..) => return None,
        };
        Some(self.add(symbolic))
    }

    /// Whether the value matches, if that is known.
    fn matches(&self, pattern: &Pattern, value: ValueId, env: &mut Environment) -> Option<bool> {
        match (pattern, self.get(value)) {
            (Pattern::Var(local), _) => {
                env.insert(*local, value);
                Some(true)
            }
            (Pattern::Build(tag, _), Symbolic::Built(built, _)) if tag != built => Some(false),
            (Pattern::Build(_, parts), Symbolic::Built(_, fields)) => {
                for (part, &field) in parts.iter().zip(fields) {
                    if !self.matches(part, field, env)? {
                        return Some(false);
                    }
                }
                Some(true)
            }
            (Pattern::Build(..) | Pattern::Literal(_) | Pattern::As(..), _) => None,
        }
    }
}
