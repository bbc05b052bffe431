//! The premises of one step, with the size-change graph that the free variables give each.
//!
//! A step with conclusion `A(x̄)` is justified in HA under one assumption for each premise,
//! `∀ȳ (x̄ ≳ ȳ → Aᵢ(ȳ))`. Invariant: an edge is in a graph only if that assumption has it, so a trace
//! that the step does not really keep would leave the HA checker an order fact with no proof.

use hashbrown::HashMap;
use unravel_lang::text::{Diagnostic, Span};

use super::goal::{Claim, Goal, WIDEST, too_wide};
use crate::proofs::arithmetic::logic::{Deduction, Id, Order, Printer, Proved};
use crate::proofs::c_ind::Edge;
use crate::proofs::outline::{self, Name, Tree};

/// An axiom or an earlier theorem.
pub struct Lemma {
    pub claim: Claim,
    /// `∀x̄ (Γ → δ)`. A theorem is only assumed, since its own cycles come out later.
    pub closure: Proved,
    pub theorem: Option<usize>,
}

pub enum Leads {
    /// To a goal that a later step must derive.
    Open(Goal),
    /// Back to a labelled step.
    Back { sprout: usize, span: Span },
}

pub struct Premise {
    pub leads: Leads,
    pub graph: Vec<Edge>,
    /// `∀ȳ (x̄ ≳ ȳ → Aᵢ(ȳ))`
    pub assumption: Id,
}

/// One step, while its rule is applied.
pub struct Application<'a, 's> {
    pub d: &'a mut Deduction,
    pub order: Order,
    pub lemmas: &'a HashMap<&'s str, Lemma>,
    pub tree: &'a Tree<'s>,
    /// The judgment of each step so far. This one's is the last.
    pub claims: &'a [Claim],
    pub goal: &'a Goal,
    pub span: Span,
    pub premises: Vec<Premise>,
    /// The theorems that it cites.
    pub uses: Vec<(usize, Span)>,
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
        Diagnostic::new("E521", "this step does not apply").at(span, why)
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

    /// Adds a premise: `claim`, with `images` for its variables. An object keeps its trace if its
    /// image is a variable of the conclusion, and progresses if that variable is `smaller`.
    pub fn premise(
        &mut self,
        leads: Leads,
        claim: &Claim,
        images: &[Id],
        smaller: Option<Id>,
    ) -> usize {
        let (below, exprs) = (&self.here().variables, &mut self.d.exprs);
        let objects: Vec<Id> = (0..images.len()).map(|at| exprs.reserved("y", at)).collect();
        let (mut graph, mut facts) = (Vec::new(), Vec::new());
        for (to, &image) in images.iter().enumerate() {
            if let Some(from) = below.iter().position(|&variable| variable == image) {
                let strict = smaller == Some(image);
                graph.push(Edge { from: from as u32, to: to as u32, strict });
                facts.push(exprs.ordered(objects[to], image, strict));
            }
        }
        let renaming: Vec<_> =
            claim.variables.iter().copied().zip(objects.iter().copied()).collect();
        let judgment = exprs.substitute(claim.formula, &renaming);
        let guarded = exprs.implies(&facts, judgment);
        self.premises.push(Premise { leads, graph, assumption: exprs.forall(&objects, guarded) });
        self.premises.len() - 1
    }

    /// Uses a premise's assumption at `images`, where each of its edges holds by reflexivity.
    pub fn instance(&mut self, premise: usize, assumption: Id, images: &[Id]) -> Proved {
        let assumed = self.d.assume(assumption);
        let instance = self.d.instantiate(assumed, images);
        self.premises[premise].graph.iter().fold(instance, |instance, _| {
            let fact = self.order.refl(self.d, self.d.sides(self.d.goal(instance)).0);
            self.d.apply(instance, fact)
        })
    }

    /// The judgment of a new goal.
    pub fn claim(&mut self, goal: &Goal) -> Result<Claim, Diagnostic> {
        let claim = goal.claim(&mut self.d.exprs);
        let widths = [claim.context.len(), claim.variables.len(), self.premises.len() + 1];
        if widths.iter().all(|&width| width <= WIDEST) {
            Ok(claim)
        } else {
            Err(too_wide(self.span))
        }
    }

    /// Leaves `goal` to a later step, and gives it as if it were proved.
    pub fn open(&mut self, goal: Goal) -> Result<Proved, Diagnostic> {
        let claim = self.claim(&goal)?;
        let at = self.premise(Leads::Open(goal), &claim, &claim.variables, None);
        let curried = self.instance(at, self.premises[at].assumption, &claim.variables);
        Ok(self.d.undischarge(claim.context.len(), curried))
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
                return Err(Diagnostic::new("E501", title).at(name.span, "choose another name"));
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
