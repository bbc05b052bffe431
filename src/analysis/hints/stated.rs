//! Tests and proves the lemmas that the user states.

use unravel_lang::program::*;

use super::claims::{Claim, applied, variable};
use super::helper::Helper;
use super::paths::mentions;
use crate::analysis::calls::{Applied, Subject};
use crate::analysis::hinted::Status;
use crate::analysis::lemmas::{Proof, Variable, clauses, erased_function};

/// A lemma is tried on a few samples at first, and on many more if no proof is found.
const MANY_SAMPLES: usize = 6_000;

/// A lemma about the result of one call, as a promise of the function that is called.
pub struct Joint {
    pub call: Call,
    pub promise: Applied,
}

impl Helper<'_> {
    /// A value for each variable that the lemma shows, on which it gives `False`.
    pub fn counterexample(&mut self, lemma: FunId, is_thorough: bool) -> Option<Vec<String>> {
        let function = self.program()[lemma].clone();
        let hidden = function.hidden_params();
        let claim = Claim {
            variables: Variable::params_of(&function),
            function,
            results: Vec::new(),
            is_exact: true,
        };
        let tested = self.test(&claim, is_thorough.then_some(MANY_SAMPLES));
        let (sample, _) = tested.iter().find(|(_, value)| value.truth() == Some(false))?;
        Some(sample[hidden..].iter().map(|value| value.show(self.program()).into()).collect())
    }

    /// All that the lemma mentions must be proved.
    pub fn lemma(&mut self, lemma: FunId, usable: &[usize]) -> Status {
        // A proof could not even name a call whose precondition it had not shown.
        if mentions(&self.program()[lemma].body, &|id| self.conditional.contains(&id)) {
            return Status::Unproved(None);
        }
        let Some(statements) = clauses(&mut self.prover.library, lemma) else {
            return Status::Unproved(None);
        };
        self.prepare(lemma);
        let name = self.program()[lemma].name.clone();
        let mut parts = Vec::new();
        for (number, statement) in (1..).zip(&statements) {
            let name = if statements.len() == 1 {
                name.to_string()
            } else {
                format!("{name}.part{number}")
            };
            match self.prover.prove(&name, statement, &[usable, &parts].concat()) {
                Ok(part) => parts.push(part),
                Err(stuck) => return Status::Unproved(stuck.wanted),
            }
        }
        for &part in &parts {
            self.declare(self.prover.lemmas[part].function);
        }
        Status::Holds(parts)
    }

    /// The lemma as a promise, if all its mentions of these functions are one call on its variables.
    pub fn joint(&mut self, lemma: FunId, functions: &[FunId]) -> Option<Joint> {
        let mut written = self.program()[lemma].clone();
        let mut calls = Vec::new();
        written.body.each_call(|call| {
            calls.extend(functions.contains(&call.function).then(|| call.clone()))
        });
        let variables = |call: &Call| {
            let local =
                |arg: &Expr| if let ExprKind::Local(local) = arg.kind { Some(local) } else { None };
            Some((call.function, call.args.iter().map(local).collect::<Option<Vec<_>>>()?))
        };
        let (function, locals) = variables(calls.first()?)?;
        let is_generic = locals.len() == written.arity()
            && locals.len() == self.program()[function].arity()
            && written.params.iter().all(|param| locals.contains(param))
            && calls.iter().all(|call| variables(call) == Some((function, locals.clone())));
        if !is_generic || self.conditional.contains(&function) {
            return None;
        }

        let first = ExprKind::Call(calls[0].clone()).at(written.span);
        let result = Local(written.locals.len() as u32);
        let span = written.span;
        written.locals.push("result".into());
        written.body.walk_mut(&mut |part| {
            if matches!(&part.kind, ExprKind::Call(call) if call.function == function) {
                *part = variable(result, part.span);
            }
        });
        let named =
            ExprKind::bind(PatternKind::Var(result).at(span), first, written.body.clone()).at(span);
        let mut typing = unravel_lang::typing::Typing::of(
            self.program(),
            &Function { body: named, ..written.clone() },
        )?;
        let room = &mut 10_000;
        let params = locals
            .iter()
            .chain([&result])
            .map(|&it| Some((it, typing.local(it, room)?)))
            .collect::<Option<_>>()?;
        let name = format!("{}.result", written.name);
        let promise = Function {
            span,
            ..erased_function(&written, name, params, Type::BOOL, written.body.clone())
        };
        let subjects = (0..locals.len()).map(Subject::Param).chain([Subject::Result]).collect();
        Some(Joint {
            call: calls.remove(0),
            promise: Applied { function: self.add(promise), subjects },
        })
    }

    /// The lemma that a function, which is proved by now, keeps a promise.
    pub fn kept(&mut self, lemma: FunId, Joint { call, promise }: &Joint) -> Option<usize> {
        let written = self.program()[lemma].clone();
        let result = ExprKind::Call(call.clone()).at(written.span);
        let body = applied(promise, &call.args, Some(&result), written.span);
        let name = format!("{}.promised", written.name);
        let whole = self.add(Function { body, ..written });
        let statement = clauses(&mut self.prover.library, whole)?.pop()?;
        let proof = Proof::Promised(statement.conclusion.0.args.last()?.clone());
        let kept = self.prover.reserve(&name, &statement);
        self.prover.record(kept, proof, statement.variables, None, &[]).then_some(kept)
    }
}
