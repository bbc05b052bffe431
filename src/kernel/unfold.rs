//! Replaces a call by its body, one level deep, as far as what is known decides its matches.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::congruence::Classes;
use super::rules::Outcome;
use super::values::{Head, Symbolic, Term, ValueId, Values};
use crate::ind::tree::*;

#[derive(Default)]
struct Frame {
    variables: BTreeMap<Local, ValueId>,
    /// For each parameter of the definition, its value unless it is a bound.
    params: Vec<Option<ValueId>>,
}

impl<'p> Values<'p> {
    /// (E-Unfold) Only a definition before `current` has been checked.
    pub fn unfold_call(&mut self, value: ValueId, current: DefId) -> Outcome {
        let Some(Term(head, args)) = self.terms.get(&value).cloned() else { return Ok(()) };
        if head == Head::Apply {
            return self.unfold_application(value, args[0], args[1]);
        }
        let Some((params, body)) = self.function(&head) else { return Ok(()) };
        if params.len() != args.len() || matches!(head, Head::Definition(id) if id >= current) {
            return Ok(());
        }
        let mut frame =
            Frame { variables: params.into_iter().zip(args).collect(), params: Vec::new() };
        if let Head::Definition(id) = head {
            let all = self.program[id].contract.params.iter();
            frame.params = all.map(|(local, _)| frame.variables.get(local).copied()).collect();
        }
        let result = self.run(body, &mut frame)?;
        self.equations.push((value, result));
        Ok(())
    }

    /// (E-Function) An application equals that of each term which is known to equal its function.
    fn unfold_application(&mut self, value: ValueId, function: ValueId, arg: ValueId) -> Outcome {
        let classes = self.classes()?;
        let terms = self.terms.keys().copied();
        let equal: Vec<ValueId> =
            terms.filter(|&it| classes.root(it) == classes.root(function)).collect();
        for other in equal {
            let result = self.apply(other, arg)?;
            self.equations.push((value, result));
        }
        Ok(())
    }

    fn run_each(
        &mut self,
        exprs: impl IntoIterator<Item = &'p Expr>,
        frame: &mut Frame,
    ) -> Outcome<Vec<ValueId>> {
        exprs.into_iter().map(|expr| self.run(expr, frame)).collect()
    }

    /// The value of an expression, in which each call stays a term.
    fn run(&mut self, expr: &'p Expr, frame: &mut Frame) -> Outcome<ValueId> {
        self.budget.spend(10)?;
        let symbolic = match &expr.kind {
            ExprKind::By(inner, _) => return self.run(inner, frame),
            ExprKind::Step(_, parts) => return self.run(&parts[1], frame),
            ExprKind::Local(local) => {
                return Ok(frame.variables.get(local).copied().unwrap_or_else(|| self.unknown()));
            }
            ExprKind::Literal(number) => Symbolic::Literal(number.clone()),
            ExprKind::Build(tag, fields) => Symbolic::Built(*tag, self.run_each(fields, frame)?),
            ExprKind::List(elements) => {
                let elements = self.run_each(elements, frame)?;
                self.list(elements)
            }
            ExprKind::Arithmetic(operator, sides) => {
                let sides = self.run_each(&**sides, frame)?;
                Symbolic::Arithmetic(*operator, sides[0], sides[1])
            }
            ExprKind::Compare(relation, sides) => {
                return self.test(Head::Compare(*relation), sides, frame);
            }
            ExprKind::Same(sides) => return self.test(Head::Same, sides, frame),
            ExprKind::Call(callee, args) => return self.run_call(*callee, args, frame),
            ExprKind::Apply(function, args) => {
                let function = self.run(function, frame)?;
                let args = self.run_each(args, frame)?;
                return args.into_iter().try_fold(function, |head, arg| self.apply(head, arg));
            }
            ExprKind::Lambda(..) | ExprKind::Case(..) => return self.run_code(expr, frame),
        };
        Ok(self.add(symbolic))
    }

    fn test(&mut self, head: Head, sides: &'p [Expr; 2], frame: &mut Frame) -> Outcome<ValueId> {
        let sides = self.run_each(sides, frame)?;
        let value = self.unknown();
        self.note(value, Term(head, sides));
        Ok(value)
    }

    fn run_call(
        &mut self,
        callee: Callee,
        args: &'p [Argument],
        frame: &mut Frame,
    ) -> Outcome<ValueId> {
        let value = self.unknown();
        let (id, shared) = match callee {
            Callee::Definition(id) => (id, 0),
            Callee::Hypothesis { position, definition } => (definition, position),
            Callee::Continuation(_) => return Ok(value),
        };
        let mut all: Vec<ValueId> = frame.params.iter().take(shared).flatten().copied().collect();
        all.extend(self.run_each(args.iter().filter_map(Argument::value), frame)?);
        self.note_call(value, id, all)?;
        Ok(value)
    }

    /// A lambda stays as it is. So does a match, which also equals the alternative that it takes.
    fn run_code(&mut self, expr: &'p Expr, frame: &mut Frame) -> Outcome<ValueId> {
        let value = self.unknown();
        self.note_code(value, expr, |local| frame.variables.get(local).copied())?;
        let ExprKind::Case(scrutinee, alternatives) = &expr.kind else { return Ok(value) };
        let matched = self.run(scrutinee, frame)?;
        let classes = match &alternatives[..] {
            [(Pattern::Var(_), _)] => Classes::default(),
            _ => self.classes()?,
        };
        for (pattern, body) in alternatives {
            match self.fits(pattern, matched, &classes, frame) {
                Some(false) => {}
                None => break,
                Some(true) => {
                    let result = self.run(body, frame)?;
                    self.equations.push((value, result));
                    return Ok(result);
                }
            }
        }
        Ok(value)
    }

    /// Whether the value matches, if that is known.
    fn fits(
        &mut self,
        pattern: &Pattern,
        value: ValueId,
        classes: &Classes,
        frame: &mut Frame,
    ) -> Option<bool> {
        self.budget.spend(1).ok()?;
        if let Pattern::Var(local) | Pattern::As(local, _) = pattern {
            frame.variables.insert(*local, value);
        }
        let shape = match self.get(value) {
            own @ (Symbolic::Literal(_) | Symbolic::Built(..)) => Some(own.clone()),
            _ => classes.shape(value).map(|shape| self.get(shape).clone()),
        };
        match (pattern, shape) {
            (Pattern::Var(_), _) => Some(true),
            (Pattern::As(_, inner), _) => self.fits(inner, value, classes, frame),
            (Pattern::Literal(wanted), Some(Symbolic::Literal(number))) => Some(*wanted == number),
            (Pattern::Literal(zero), Some(Symbolic::Built(..))) if *zero == BigUint::ZERO => {
                Some(false)
            }
            // Of the other patterns for a number, `Suc` is the only one.
            (Pattern::Build(..), Some(Symbolic::Literal(zero))) if zero == BigUint::ZERO => {
                Some(false)
            }
            (Pattern::Build(_, less), Some(Symbolic::Literal(number))) => {
                let value = self.add(Symbolic::Literal(number - 1u32));
                self.fits(less.first()?, value, classes, frame)
            }
            (Pattern::Literal(wanted), Some(Symbolic::Built(_, less))) => {
                // `x = Suc x` is no contradiction here, and would never run out of successors.
                let less = *less.first().filter(|_| wanted.bits() <= 8)?;
                self.fits(&Pattern::Literal(wanted - 1u32), less, classes, frame)
            }
            (Pattern::Build(tag, parts), Some(Symbolic::Built(built, fields))) => {
                if *tag != built {
                    return Some(false);
                }
                for (part, field) in parts.iter().zip(fields) {
                    if !self.fits(part, field, classes, frame)? {
                        return Some(false);
                    }
                }
                Some(true)
            }
            _ => None,
        }
    }
}
