//! Natural deduction, each step of which writes out primitive rules of HA's sequent calculus.
//!
//! Invariant: a [`Proved`] sequent assumes only what its proof uses, and a sequent that comes
//! up again shares its first proof. Callers treat contexts as sets; [`Deduction::arrange`] spells
//! out the exchanges and weakenings. Nothing here is trusted: a misuse makes a step that the
//! checker refuses.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::expressions::{Expressions, Id};
use crate::proofs::ha::{Axiom, Expr, HaStep, Inference};

/// A step of the proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proved(pub(super) u32);

#[derive(Clone, Default)]
pub struct Deduction {
    pub exprs: Expressions,
    pub(super) steps: Vec<HaStep>,
    by_sequent: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

fn with(context: &[Id], more: &[Id]) -> Vec<Id> {
    [context, more].concat()
}

fn union(mut context: Vec<Id>, other: &[Id]) -> Vec<Id> {
    for formula in other {
        if !context.contains(formula) {
            context.push(*formula);
        }
    }
    context
}

impl Deduction {
    pub fn context(&self, proved: Proved) -> &[Id] {
        &self.steps[proved.0 as usize].context
    }

    pub fn goal(&self, proved: Proved) -> Id {
        self.steps[proved.0 as usize].goal
    }

    /// The two parts of a connective or an equation.
    pub fn sides(&self, formula: Id) -> (Id, Id) {
        let mut parts = self.exprs.get(formula).parts();
        (parts.next().unwrap_or(formula), parts.next().unwrap_or(formula))
    }

    fn infer(&mut self, context: Vec<Id>, goal: Id, by: Inference, from: &[Proved]) -> Proved {
        let Deduction { exprs, steps, by_sequent, hasher } = self;
        let hash = hasher.hash_one((&context, goal));
        let sequent = |&at: &u32| (&steps[at as usize].context, steps[at as usize].goal);
        exprs.spend(1 + context.len() / 4);
        if let Some(&at) = by_sequent.find(hash, |at| sequent(at) == (&context, goal)) {
            return Proved(at);
        }
        let at = steps.len() as u32;
        by_sequent.insert_unique(hash, at, |at| hasher.hash_one(sequent(at)));
        exprs.spend(30 + context.len());
        steps.push(HaStep {
            context,
            goal,
            by,
            from: from.iter().map(|premise| premise.0).collect(),
        });
        Proved(at)
    }

    /// From here on, a sequent that was proved before is proved again.
    pub fn stop_sharing(&mut self) {
        self.by_sequent.clear();
    }

    /// The same sequent in the context `target`, which has all that it assumes.
    pub fn arrange(&mut self, mut proved: Proved, target: &[Id]) -> Proved {
        let mut context = self.context(proved).to_vec();
        let goal = self.goal(proved);
        for (position, formula) in target.iter().enumerate() {
            if self.exprs.exhausted() {
                break;
            }
            let found = context[position..].iter().position(|other| other == formula);
            let from = found.map_or(context.len(), |offset| position + offset);
            if found.is_none() {
                context.push(*formula);
                proved = self.infer(context.clone(), goal, Inference::Weakening, &[proved]);
            }
            for at in (position..from).rev() {
                context.swap(at, at + 1);
                proved =
                    self.infer(context.clone(), goal, Inference::Exchange(at as u32), &[proved]);
            }
        }
        proved
    }

    /// What `proved` assumes besides one copy of each of these.
    fn besides(&self, proved: Proved, discharged: &[Id]) -> Vec<Id> {
        let mut context = self.context(proved).to_vec();
        for formula in discharged {
            if let Some(at) = context.iter().rposition(|other| other == formula) {
                context.remove(at);
            }
        }
        context
    }

    pub fn assume(&mut self, formula: Id) -> Proved {
        self.infer(vec![formula], formula, Inference::Identity, &[])
    }

    /// Proves with `lemma` an assumption of `proved`.
    pub fn cut(&mut self, lemma: Proved, proved: Proved) -> Proved {
        let formula = self.goal(lemma);
        let rest = self.besides(proved, &[formula]);
        let trivial = self.context(lemma) == [formula] && !rest.contains(&formula);
        if trivial || rest.len() == self.context(proved).len() {
            return proved;
        }
        let context = union(rest, self.context(lemma));
        let from =
            [self.arrange(lemma, &context), self.arrange(proved, &with(&context, &[formula]))];
        self.infer(context, self.goal(proved), Inference::Cut, &from)
    }

    /// A left rule on what `major` proves. Each case comes with the assumptions that it gains.
    fn left(&mut self, by: Inference, major: Proved, cases: &[(&[Id], Proved)]) -> Proved {
        let context = cases
            .iter()
            .fold(Vec::new(), |context, &(gains, case)| union(context, &self.besides(case, gains)));
        let from = cases.iter().map(|&(gains, case)| self.arrange(case, &with(&context, gains)));
        let from: Vec<Proved> = from.collect();
        let context = with(&context, &[self.goal(major)]);
        let goal = self.goal(from[0]);
        let applied = self.infer(context, goal, by, &from);
        self.cut(major, applied)
    }

    /// A right rule whose premises share their context.
    pub fn right(&mut self, by: Inference, goal: Id, premises: &[Proved]) -> Proved {
        let context = premises.iter().fold(Vec::new(), |all, &one| union(all, self.context(one)));
        let from: Vec<Proved> = premises.iter().map(|&one| self.arrange(one, &context)).collect();
        self.infer(context, goal, by, &from)
    }

    pub fn axiom(&mut self, axiom: Axiom, instance: Id) -> Proved {
        self.right(Inference::Axiom(axiom), instance, &[])
    }

    pub fn refl(&mut self, term: Id) -> Proved {
        let goal = self.exprs.make(Expr::Equal(term, term));
        self.right(Inference::EqRight, goal, &[])
    }

    /// From `m = n` and `φ`, a formula that differs from `φ` by swaps of `m` and `n`.
    pub fn convert(&mut self, equation: Proved, proved: Proved, goal: Id) -> Proved {
        let before = self.goal(proved);
        if before == goal {
            return proved;
        }
        let identity = self.assume(before);
        let context = vec![before, self.goal(equation)];
        let swapped = self.infer(context, goal, Inference::EqLeft, &[identity]);
        let swapped = self.cut(equation, swapped);
        self.cut(proved, swapped)
    }

    pub fn absurd(&mut self, falsity: Proved, goal: Id) -> Proved {
        let explosion = self.infer(vec![self.goal(falsity)], goal, Inference::FalseLeft, &[]);
        self.cut(falsity, explosion)
    }

    pub fn or_elim(&mut self, either: Proved, first: Proved, second: Proved) -> Proved {
        let (a, b) = self.sides(self.goal(either));
        self.left(Inference::OrLeft, either, &[(&[a], first), (&[b], second)])
    }

    pub fn and_elim(&mut self, both: Proved, proved: Proved) -> Proved {
        let (a, b) = self.sides(self.goal(both));
        self.left(Inference::AndLeft, both, &[(&[a, b], proved)])
    }

    /// From `Γ ⊢ δ`, the formula `assumptions → δ`.
    pub fn discharge(&mut self, assumptions: &[Id], proved: Proved) -> Proved {
        assumptions.iter().rfold(proved, |proved, &formula| {
            let context = self.besides(proved, &[formula]);
            let premise = self.arrange(proved, &with(&context, &[formula]));
            let goal = self.exprs.make(Expr::Implies(formula, self.goal(proved)));
            self.infer(context, goal, Inference::ImpliesRight, &[premise])
        })
    }

    /// Modus ponens.
    pub fn apply(&mut self, function: Proved, argument: Proved) -> Proved {
        let implication = self.goal(function);
        let (left, right) = self.sides(implication);
        let needed = self.assume(left);
        let given = self.assume(right);
        let from = [needed, self.arrange(given, &[left, right])];
        let rule = self.infer(vec![left, implication], right, Inference::ImpliesLeft, &from);
        let rule = self.cut(function, rule);
        self.cut(argument, rule)
    }

    /// Undoes [`Deduction::discharge`] for so many assumptions.
    pub fn undischarge(&mut self, count: usize, proved: Proved) -> Proved {
        (0..count).fold(proved, |proved, _| {
            let assumed = self.assume(self.sides(self.goal(proved)).0);
            self.apply(proved, assumed)
        })
    }

    /// Quantifies over variables that no assumption mentions.
    pub fn generalise(&mut self, variables: &[Id], proved: Proved) -> Proved {
        variables.iter().rfold(proved, |proved, &variable| {
            let goal = self.exprs.forall(&[variable], self.goal(proved));
            self.right(Inference::ForallRight(variable), goal, &[proved])
        })
    }

    pub fn instantiate(&mut self, proved: Proved, terms: &[Id]) -> Proved {
        terms.iter().fold(proved, |proved, &term| {
            let instance = self.exprs.open(self.goal(proved), term);
            let assumed = self.assume(instance);
            self.left(Inference::ForallLeft(term), proved, &[(&[instance], assumed)])
        })
    }

    /// `proved` may assume the body of `some` at `witness`, a variable that is free nowhere else.
    pub fn exists_elim(&mut self, some: Proved, witness: Id, proved: Proved) -> Proved {
        let instance = self.exprs.open(self.goal(some), witness);
        self.left(Inference::ExistsLeft(witness), some, &[(&[instance], proved)])
    }

    /// `∀x φ`, from `φ[0/x]` and from `φ[suc(x)/x]`, which may assume `φ`.
    pub fn induction(&mut self, x: Id, formula: Id, base: Proved, step: Proved) -> Proved {
        let step = self.discharge(&[formula], step);
        let step = self.generalise(&[x], step);
        let both = self.exprs.make(Expr::And(self.goal(base), self.goal(step)));
        let all = self.exprs.forall(&[x], formula);
        let instance = self.exprs.implies(&[both], all);
        let axiom = self.axiom(Axiom::Induction, instance);
        let both = self.right(Inference::AndRight, both, &[base, step]);
        self.apply(axiom, both)
    }
}
