//! Makes terms of calls, of applications, and of lambdas and matches as they are written.
//!
//! `\y -> y < v` and `\z -> z < w` are one piece of code, applied to `v` and to `w`. So they are the
//! same function if those are the same number.

use super::rules::Outcome;
use super::values::{Code, Head, Term, ValueId, Values};
use crate::ind::tree::*;

/// The text of an expression, with numbers for its variables. Those that it does not bind are its gaps.
#[derive(Default)]
struct Spelling {
    text: String,
    bound: Vec<Local>,
    gaps: Vec<Local>,
}

impl Spelling {
    /// Fails on a hypothesis or a continuation, whose meaning depends on where it stands.
    fn expr(&mut self, expr: &Expr) -> Option<()> {
        let outer = self.bound.len();
        let (word, parts): (String, Vec<&Expr>) = match &expr.kind {
            ExprKind::By(inner, _) => return self.expr(inner),
            ExprKind::Step(_, parts) => return self.expr(&parts[1]),
            ExprKind::Local(local) => {
                let bound = self.bound.iter().rposition(|own| own == local);
                if bound.is_none() && !self.gaps.contains(local) {
                    self.gaps.push(*local);
                }
                let gap = self.gaps.iter().position(|own| own == local);
                (format!("{:?}", bound.ok_or(gap)), Vec::new())
            }
            ExprKind::Literal(number) => (format!("{number:x}#"), Vec::new()),
            ExprKind::Build(tag, fields) => (format!("{tag:?}"), fields.iter().collect()),
            ExprKind::List(elements) => ("List".into(), elements.iter().collect()),
            ExprKind::Arithmetic(operator, sides) => {
                (format!("{operator:?}"), sides.iter().collect())
            }
            ExprKind::Compare(relation, sides) => (format!("{relation:?}"), sides.iter().collect()),
            ExprKind::Same(sides) => ("Same".into(), sides.iter().collect()),
            ExprKind::Call(Callee::Definition(id), args) => {
                (format!("{id:?}"), args.iter().filter_map(Argument::value).collect())
            }
            ExprKind::Call(Callee::Hypothesis { .. } | Callee::Continuation(_), _) => return None,
            ExprKind::Apply(function, args) => {
                ("Apply".into(), [&**function].into_iter().chain(args).collect())
            }
            ExprKind::Lambda(params, body) => {
                self.bound.extend(params);
                (format!("Lambda{}", params.len()), vec![body])
            }
            ExprKind::Case(scrutinee, alternatives) => {
                self.text += "(Case";
                for (pattern, body) in alternatives {
                    self.pattern(pattern);
                    self.expr(body)?;
                    self.bound.truncate(outer);
                }
                self.expr(scrutinee)?;
                self.text += ")";
                return Some(());
            }
        };
        self.text += &format!("({word}");
        parts.into_iter().try_for_each(|part| self.expr(part))?;
        self.text += ")";
        self.bound.truncate(outer);
        Some(())
    }

    fn pattern(&mut self, pattern: &Pattern) {
        self.text += "[";
        match pattern {
            Pattern::Var(local) => self.bound.push(*local),
            Pattern::As(local, inner) => {
                self.bound.push(*local);
                self.pattern(inner);
            }
            Pattern::Literal(number) => self.text += &format!("{number:x}#"),
            Pattern::Build(tag, parts) => {
                self.text += &format!("{tag:?}");
                for part in parts {
                    self.pattern(part);
                }
            }
        }
        self.text += "]";
    }
}

impl Definition {
    /// The parameters that are left after erasure, unless one is a continuation.
    pub(super) fn value_params(&self) -> Option<Vec<Local>> {
        let mut kept = Vec::new();
        for (local, sort) in &self.contract.params {
            match sort {
                Sort::Value(_) => kept.push(*local),
                Sort::Bound(_) => {}
                Sort::Continuation(_) => return None,
            }
        }
        Some(kept)
    }
}

impl<'p> Values<'p> {
    /// (E-Code) Notes that `value` is this lambda or match. `lookup` gives the variables around it.
    pub fn note_code(
        &mut self,
        value: ValueId,
        expr: &'p Expr,
        lookup: impl Fn(&Local) -> Option<ValueId>,
    ) -> Outcome {
        if !self.has_terms {
            return Ok(());
        }
        let mut spelling = Spelling::default();
        let spelled = spelling.expr(expr);
        let Spelling { text, gaps, .. } = spelling;
        self.budget.spend(text.len() + self.codes.len())?;
        if let Some(args) = spelled.and_then(|()| gaps.iter().map(lookup).collect()) {
            let known = self.codes.iter().position(|code| code.text == text);
            self.note(value, Term(Head::Code(known.unwrap_or(self.codes.len())), args));
            self.codes.extend(known.is_none().then_some(Code { text, expr, gaps }));
        }
        Ok(())
    }

    /// (E-Call) Notes that `value` is the definition, applied to these values.
    pub fn note_call(&mut self, value: ValueId, mut id: DefId, mut args: Vec<ValueId>) -> Outcome {
        if !self.has_terms || self.program[id].value_params().is_none() {
            return Ok(());
        }
        while let Some(call) = self.passed_on(id, &args) {
            self.budget.spend(10)?;
            (id, args) = call;
        }
        self.note(value, Term(Head::Definition(id), args));
        Ok(())
    }

    /// The call that a definition makes, if it only hands its parameters to an earlier one.
    fn passed_on(&self, id: DefId, args: &[ValueId]) -> Option<(DefId, Vec<ValueId>)> {
        let params = self.program[id].value_params().filter(|it| it.len() == args.len())?;
        let ExprKind::Call(Callee::Definition(callee), passed) = self.program[id].body.unproved()
        else {
            return None;
        };
        if *callee >= id || self.program[*callee].value_params().is_none() {
            return None;
        }
        let value = |arg: &Expr| match arg.kind {
            ExprKind::Local(local) => Some(args[params.iter().position(|&it| it == local)?]),
            _ => None,
        };
        Some((
            *callee,
            passed.iter().filter_map(Argument::value).map(value).collect::<Option<_>>()?,
        ))
    }

    /// (E-Apply) A function that still lacks arguments gets one more.
    pub fn apply(&mut self, function: ValueId, arg: ValueId) -> Outcome<ValueId> {
        let value = self.unknown();
        match self.terms.get(&function).cloned() {
            Some(Term(head, mut args)) if self.arity(&head) > Some(args.len()) => {
                args.push(arg);
                match head {
                    Head::Definition(id) => self.note_call(value, id, args)?,
                    _ => self.note(value, Term(head, args)),
                }
            }
            _ => self.note(value, Term(Head::Apply, vec![function, arg])),
        }
        Ok(value)
    }

    fn arity(&self, head: &Head) -> Option<usize> {
        Some(self.function(head)?.0.len())
    }

    /// The parameters and the body of a definition or a lambda. Those of a lambda start with its gaps.
    pub fn function(&self, head: &Head) -> Option<(Vec<Local>, &'p Expr)> {
        match *head {
            Head::Definition(id) => {
                Some((self.program[id].value_params()?, &self.program[id].body))
            }
            Head::Code(index) => {
                let Code { expr, gaps, .. } = &self.codes[index];
                let ExprKind::Lambda(params, body) = &expr.kind else { return None };
                Some(([&gaps[..], params].concat(), body))
            }
            _ => None,
        }
    }
}
