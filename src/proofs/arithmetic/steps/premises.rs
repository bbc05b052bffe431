//! The premises of one step, while its rule is applied.
//!
//! The step's goal is derived in HA under one assumption for each premise: that premise's sequent as
//! a formula, for all values of the variables that are new in it.

use hashbrown::HashMap;
use unravel_lang::text::{Diagnostic, Span};

use super::applied::{Cited, Lemma, Link, Premise};
use super::goal::{Claim, Goal, WIDEST, too_wide};
use crate::codes;
use crate::proofs::arithmetic::logic::{Deduction, Id, Printer, Proved, Rewrites};
use crate::proofs::outline::{self, Name, Tree};

pub struct Application<'a, 's> {
    pub d: &'a mut Deduction,
    pub lemmas: &'a HashMap<&'s str, Lemma>,
    pub tree: &'a Tree<'s>,
    /// The sequent of each step so far. This one's is the last.
    pub claims: &'a [Claim],
    pub goal: &'a Goal,
    pub span: Span,
    /// Which substitution its link takes, if several fit.
    pub choice: usize,
    pub premises: Vec<Premise>,
    pub cited: Option<Cited>,
    pub rewrites: Option<Rewrites>,
}

impl<'a> Application<'a, '_> {
    pub fn here(&self) -> &'a Claim {
        &self.claims[self.claims.len() - 1]
    }

    pub fn show(&self, id: Id) -> String {
        Printer::of(&self.d.exprs).show(id)
    }

    /// The rule does not fit the goal.
    pub fn wrong(&self, span: Span, why: impl Into<String>) -> Diagnostic {
        Diagnostic::new(codes::STEP_DOES_NOT_FIT, "this step does not apply").at(span, why)
    }

    /// The position and the formula of a hypothesis.
    pub fn hypothesis(&self, name: Name) -> Result<(usize, Id), Diagnostic> {
        let context = &self.goal.context;
        let found = context.iter().position(|(other, _)| other == name.text);
        let known = context.iter().map(|(name, _)| name.as_str());
        found
            .map(|at| (at, context[at].1))
            .ok_or_else(|| outline::unknown("hypothesis", name, known))
    }

    /// Adds a premise that a later step must derive, and gives its sequent.
    pub fn premise(&mut self, goal: Goal, split: Option<(Id, Id)>) -> Result<Claim, Diagnostic> {
        let claim = goal.claim(&mut self.d.exprs);
        let widths = [claim.context.len(), claim.variables.len(), self.premises.len() + 1];
        if widths.iter().any(|&width| width > WIDEST) {
            return Err(too_wide(self.span));
        }
        let mut fresh = claim.variables.clone();
        fresh.retain(|variable| !self.here().variables.contains(variable));
        let images = claim.variables.clone();
        // Its line is known once the premises are counted.
        self.premises.push(Premise { step: usize::MAX, goal, images, fresh, split, link: None });
        Ok(claim)
    }

    /// The newest premise as a formula, from its assumption.
    fn assumed(&mut self, formula: Id) -> Proved {
        let fresh = &self.premises[self.premises.len() - 1].fresh;
        let assumption = self.d.exprs.forall(fresh, formula);
        let assumed = self.d.assume(assumption);
        self.d.instantiate(assumed, fresh)
    }

    /// Leaves `goal` to a later step, and gives it as if it were proved.
    pub fn open(&mut self, goal: Goal) -> Result<Proved, Diagnostic> {
        let claim = self.premise(goal, None)?;
        let curried = self.assumed(claim.formula);
        Ok(self.d.undischarge(claim.context.len(), curried))
    }

    /// Links to a sprout, and gives its `Γ → δ` with `images` for its variables.
    pub fn link(&mut self, sprout: usize, images: Vec<Id>, link: Link) -> Proved {
        let general = &self.claims[sprout];
        let pairs: Vec<(Id, Id)> = general.variables.iter().copied().zip(images.clone()).collect();
        let context = general.context.iter().map(|&formula| (String::new(), formula)).collect();
        let goal = Goal { context, goal: general.goal }.substituted(&mut self.d.exprs, &pairs);
        let Claim { formula, variables: mut fresh, .. } = goal.claim(&mut self.d.exprs);
        fresh.retain(|variable| !self.here().variables.contains(variable));
        self.premises.push(Premise {
            step: sprout,
            goal,
            images,
            fresh,
            split: None,
            link: Some(link),
        });
        self.assumed(formula)
    }

    /// Leaves another conclusion, under the same hypotheses.
    pub fn show_instead(&mut self, goal: Id) -> Result<Proved, Diagnostic> {
        self.open(Goal { goal, context: self.goal.context.clone() })
    }

    /// The goal with these hypotheses in place of the one at `replaced`, or else after the others.
    pub fn assuming(
        &self,
        replaced: Option<usize>,
        new: &[(Name, Id)],
    ) -> Result<Goal, Diagnostic> {
        let mut goal = self.goal.clone();
        let start =
            replaced.inspect(|&at| drop(goal.context.remove(at))).unwrap_or(goal.context.len());
        for (offset, (name, formula)) in new.iter().enumerate() {
            if offset > WIDEST {
                return Err(too_wide(self.span));
            } else if goal.context.iter().any(|(other, _)| other == name.text) {
                let title = format!("there is already a hypothesis `{}`", name.text);
                return Err(
                    Diagnostic::new(codes::NAME_TAKEN, title).at(name.span, "choose another name")
                );
            }
            goal.context.insert(start + offset, (name.text.to_owned(), *formula));
        }
        Ok(goal)
    }

    /// Goes on with what `proved` shows as the hypothesis `name`.
    pub fn having(
        &mut self,
        replaced: Option<usize>,
        name: Name,
        proved: Proved,
    ) -> Result<Proved, Diagnostic> {
        let rest = self.open(self.assuming(replaced, &[(name, self.d.goal(proved))])?)?;
        Ok(self.d.cut(proved, rest))
    }
}
