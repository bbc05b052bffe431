//! Applies the steps of one proof in the order of their lines, each to the goal that is left for it.

use hashbrown::HashMap;
use unravel_lang::text::Diagnostic;

use super::applied::{Applied, Lemma};
use super::goal::{Claim, Goal, out_of_work};
use super::premises::Application;
use crate::proofs::arithmetic::logic::Deduction;
use crate::proofs::arithmetic::syntax::WrittenStep;
use crate::proofs::outline::Tree;

pub struct Steps<'a, 's> {
    lemmas: &'a HashMap<&'s str, Lemma>,
    tree: &'a Tree<'s>,
    /// The goals that no step has taken up yet, by their lines.
    open: HashMap<usize, Goal>,
    claims: Vec<Claim>,
    pub applied: Vec<Applied<'s>>,
}

impl<'a, 's> Steps<'a, 's> {
    pub fn new(lemmas: &'a HashMap<&'s str, Lemma>, tree: &'a Tree<'s>, root: Goal) -> Self {
        let open = HashMap::from([(0, root)]);
        Steps { lemmas, tree, open, claims: Vec::new(), applied: Vec::new() }
    }

    /// Applies the next line.
    pub fn push(&mut self, d: &mut Deduction, step: &WrittenStep<'s>) -> Result<(), Diagnostic> {
        let at = self.applied.len();
        let goal = self.open.remove(&at).expect("a step comes after the one that leaves its goal");
        self.claims.push(goal.claim(&mut d.exprs));
        let applied = self.apply(d, step, (at, goal), 0)?;
        for premise in applied.premises.iter().filter(|premise| premise.link.is_none()) {
            self.open.insert(premise.step, premise.goal.clone());
        }
        self.applied.push(applied);
        Ok(())
    }

    /// Applies a line again, with another of its link's substitutions. It leaves the same goals.
    pub fn choose(
        &mut self,
        d: &mut Deduction,
        step: &WrittenStep<'s>,
        at: usize,
        choice: usize,
    ) -> Result<(), Diagnostic> {
        self.applied[at] = self.apply(d, step, (at, self.applied[at].goal.clone()), choice)?;
        Ok(())
    }

    fn apply(
        &self,
        d: &mut Deduction,
        step: &WrittenStep<'s>,
        (at, goal): (usize, Goal),
        choice: usize,
    ) -> Result<Applied<'s>, Diagnostic> {
        let mut application = Application {
            d,
            lemmas: self.lemmas,
            tree: self.tree,
            claims: &self.claims[..=at],
            goal: &goal,
            span: step.span,
            choice,
            premises: Vec::new(),
            cited: None,
            rewrites: None,
        };
        let derived = application.derive(&step.rule);
        let Application { mut premises, cited, rewrites, .. } = application;
        let exprs = &d.exprs;
        if exprs.exhausted() {
            return Err(out_of_work(step.span));
        }
        let derived = derived
            .map_err(|fault| fault.with_note(format!("the goal here is  {}", goal.show(exprs))))?;
        let open: Vec<_> = premises.iter_mut().filter(|premise| premise.link.is_none()).collect();
        if let Err(mut fault) = self.tree.require_premises(at, step.span, open.len()) {
            for (number, premise) in (1..).zip(open) {
                fault =
                    fault.with_note(format!("premise {number} is  {}", premise.goal.show(exprs)));
            }
            return Err(fault);
        }
        for (premise, &line) in open.into_iter().zip(&self.tree.premises[at]) {
            premise.step = line;
        }
        let rule = step.rule.clone();
        let claim = self.claims[at].clone();
        Ok(Applied { rule, goal, claim, premises, derived, cited, rewrites })
    }
}
