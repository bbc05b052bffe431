//! A step once its rule is applied: its goal, its premises, and how the one follows from the others.

use unravel_lang::text::Span;

use super::goal::{Claim, Goal};
use crate::proofs::arithmetic::logic::{Id, Proved, Rewrites};
use crate::proofs::arithmetic::syntax::Rule;

pub struct Applied<'s> {
    pub rule: Rule<'s>,
    pub goal: Goal,
    pub claim: Claim,
    pub premises: Vec<Premise>,
    pub derived: Derived,
    pub cited: Option<Cited>,
    /// What `rewrite` or `compute` did.
    pub rewrites: Option<Rewrites>,
}

pub enum Derived {
    /// The goal in HA, from an assumption `∀fresh (Γ → δ)` for each premise.
    From(Proved),
    /// `case` on this variable. It is derived with the traces, since it changes their terms too.
    ByCases(Id),
}

pub struct Premise {
    /// The step that derives it. At a link, that is the sprout.
    pub step: usize,
    /// At a link it is an instance of the sprout's, and its hypotheses have no names.
    pub goal: Goal,
    /// What stands in it for each variable of that step.
    pub images: Vec<Id>,
    /// Its variables that the conclusion does not have.
    pub fresh: Vec<Id>,
    /// What `case` put for a variable of the conclusion.
    pub split: Option<(Id, Id)>,
    pub link: Option<Link>,
}

pub struct Link {
    /// All the images that would fit, of which there are at most [`MOST_CHOICES`].
    pub choices: Vec<Vec<Id>>,
}

pub const MOST_CHOICES: usize = 256;

/// A fact, applied to some arguments.
pub struct Cited {
    pub origin: Origin,
    pub span: Span,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Copy)]
pub enum Origin {
    Hypothesis(Id),
    Axiom(&'static str),
    Theorem(usize),
    /// The step's first premise, which links to this sprout.
    Sprout(usize),
}

#[derive(Clone, Copy)]
pub enum Argument {
    Term(Id),
    Hypothesis(Id),
    /// The step's premise at this position.
    Premise(usize),
}

/// An axiom or an earlier theorem.
pub struct Lemma {
    pub claim: Claim,
    /// `∀x̄ (Γ → δ)`. A theorem is only assumed, since its own cycles come out later.
    pub closure: Proved,
    pub origin: Origin,
}
