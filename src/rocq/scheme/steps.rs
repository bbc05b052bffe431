//! Prints hypotheses, and the proofs that take them from the calls of a tree.

use unravel_lang::program::Type;

use super::hypothesis::{Hypothesis, Premise};
use super::motives::{Motive, Motives};
use super::reach::{Move, Reached};
use crate::rocq::print::{
    ATOM, COMPARISON, Scope, Text, conjunction, follow, forall, project, spaced,
};
use crate::rocq::terms::Term;

pub struct Steps<'a> {
    pub motives: Motives<'a>,
    /// The name of each unit's predicate, if it has one.
    pub predicates: Vec<Option<String>>,
    /// What each unit's type variables stand for. With none, each predicate takes its own.
    pub types: Option<Vec<Vec<Type>>>,
}

impl<'a> Steps<'a> {
    /// The arguments of a predicate.
    pub fn args(&self, scope: &Scope, types: &[Type], args: &[Term]) -> Vec<String> {
        let types = if self.types.is_some() { &[] } else { types };
        [scope.scoped_type_args(types), scope.args(args)].concat()
    }

    pub fn statement(&self, scope: &Scope, hypothesis: &Hypothesis) -> String {
        self.implication(scope, &hypothesis.premises, &[], hypothesis)
    }

    /// `premises -> hypotheses -> conclusion`, without the conclusion's own premises.
    pub fn implication(
        &self,
        scope: &Scope,
        premises: &[Premise],
        hypotheses: &[Hypothesis],
        conclusion: &Hypothesis,
    ) -> String {
        let [first, later @ ..] = premises else {
            let predicate = self.predicates[conclusion.unit].clone().expect("it has a predicate");
            let holds =
                Text::apply(predicate, self.args(scope, &conclusion.types, &conclusion.args));
            let assume = |rest: String, hypothesis: &Hypothesis| {
                let statement = self.statement(scope, hypothesis);
                let is_bare = !statement.starts_with("forall") && !statement.contains("->");
                implies(&if is_bare { statement } else { format!("({statement})") }, &rest)
            };
            return hypotheses.iter().rfold(holds.0, assume);
        };
        let rest = |scope: &Scope| self.implication(scope, later, hypotheses, conclusion);
        match first {
            Premise::Forall(vars) => {
                let mut inner = scope.clone();
                forall(&inner.binders(vars), &rest(&inner))
            }
            Premise::Equal(value, pattern) => {
                let value = scope.inferable(value).at(COMPARISON - 1);
                let pattern = scope.term(pattern).at(COMPARISON - 1);
                implies(&format!("{value} = {pattern}"), &rest(scope))
            }
            Premise::In(pattern, list) => {
                let args = [scope.term(pattern).at(ATOM), scope.inferable(list).at(ATOM)];
                implies(&Text::apply("List.In".into(), args).0, &rest(scope))
            }
        }
    }

    /// What the induction claims of a call.
    pub fn claim(&self, scope: &Scope, call: &Hypothesis) -> String {
        let hypotheses = self.motives.hypotheses(call);
        if hypotheses.is_empty() {
            return scope.names.library("True");
        }
        conjunction(hypotheses.iter().map(|it| self.statement(scope, it)).collect())
    }

    /// The proof of that, from the proof `all` that the call has the motive of whatever unit it is.
    pub fn claimed(&self, scope: &Scope, call: &Hypothesis, all: &str) -> String {
        let part = project(scope, all, call.unit, self.predicates.len());
        let unknown = self.args(scope, &call.types, &[]).len() + call.args.len();
        format!("({part}{} {})", " _".repeat(unknown), scope.names.library("eq_refl"))
    }

    /// The proof of each of a call's hypotheses, from that of its claim.
    pub fn parts(&self, scope: &Scope, call: &Hypothesis, claim: &str) -> Vec<String> {
        let count = match &self.motives.of[call.unit] {
            Motive::Predicate => 1,
            Motive::Calls { hypotheses, .. } => hypotheses.len(),
        };
        (0..count).map(|at| project(scope, claim, at, count)).collect()
    }

    /// A script for each hypothesis of a call that is reached in a tree. `calls` says that the
    /// tree's calls have their motives. `opening` introduces the variables, given their names.
    pub fn reached(
        &self,
        scope: &Scope,
        reached: &Reached,
        calls: &str,
        opening: &dyn Fn(&str, usize) -> String,
    ) -> Vec<String> {
        let mut scope = scope.clone();
        let mut variables = String::new();
        let mut tests = vec![String::new(); reached.call.premises.len()];
        for (premise, test) in reached.call.premises.iter().zip(&mut tests) {
            match premise {
                Premise::Forall(vars) => variables = spaced(vars.iter().map(|it| scope.bind(it))),
                Premise::Equal(Term::Var(_), _) => *test = "->".into(),
                Premise::Equal(..) | Premise::In(..) => *test = scope.fresh("test"),
            }
        }
        let name = |name| scope.names.library(name);
        let test =
            |premise: &Option<usize>| premise.map_or(name("eq_refl"), |at| tests[at].clone());
        let mut proof = calls.to_owned();
        for step in &reached.moves {
            proof = match step {
                Move::Value(premise) => format!("({proof} _ {})", test(premise)),
                Move::Call(premise) => format!("({} {proof} _ {})", name("proj2"), test(premise)),
                Move::Into(arg) => {
                    format!("({} {proof} {})", name("proj1"), scope.term(arg).at(ATOM))
                }
                Move::Over(it) => {
                    format!("({} {proof} {} _)", name("proj2"), scope.term(it).at(ATOM))
                }
            };
        }
        let claim = self.claimed(&scope, &reached.call, &format!("({} {proof})", name("proj1")));
        let has_lambda = reached.moves.iter().any(|step| matches!(step, Move::Over(_)));
        let finish = |part| {
            if has_lambda {
                format!("refine {part}; clear; intro; {}.", self.motives.solved.follow)
            } else {
                format!("exact {part}.")
            }
        };
        let intros = intros(&spaced(&tests[1..]));
        let parts = self.parts(&scope, &reached.call, &claim).into_iter().enumerate();
        parts
            .map(|(at, part)| format!("{}{intros}{}", opening(&variables, at), finish(part)))
            .collect()
    }
}

/// With no names, `intros` would go on to name things itself.
pub fn intros(names: &str) -> String {
    if names.is_empty() { String::new() } else { format!("intros{names}. ") }
}

fn implies(premise: &str, conclusion: &str) -> String {
    follow(&format!("{premise} ->"), conclusion, 0)
}
