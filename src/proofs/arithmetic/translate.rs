//! From `CHA_ind` to HA (Section 7): a judgment becomes the formula that it stands for, `≥` and `>`
//! become their definitions, and each inference becomes a derivation.

use super::logic::{Deduction, Id, Order, Proved};
use super::traces::Judgment;
use crate::proofs::c_ind::{self, Formula, Inference, Var};
use crate::proofs::ha::Expr;

pub struct Translation<'a> {
    pub d: &'a mut Deduction,
    pub order: Order,
    /// A proof that the `C_ind` checker accepted.
    pub proof: &'a c_ind::Proof,
    /// For each of its judgments the meaning, and for each of its rules a closed lemma.
    pub judgments: Vec<&'a Judgment>,
    pub lemmas: Vec<Proved>,
}

impl Translation<'_> {
    fn term(&mut self, var: Var) -> Id {
        match var {
            Var::Free(variable) => self.d.exprs.reserved("v", variable as usize),
            Var::Bound(index, _) => self.d.exprs.make(Expr::Bound(index)),
        }
    }

    fn terms(&mut self, variables: &[u32]) -> Vec<Id> {
        variables.iter().map(|&variable| self.term(Var::Free(variable))).collect()
    }

    /// The trace objects of the judgment that a step concludes.
    fn objects(&mut self, step: u32) -> Vec<Id> {
        match &self.proof.formulas[self.proof.steps[step as usize].concludes as usize] {
            Formula::Judgment(_, vars) => vars.iter().map(|&var| self.term(var)).collect(),
            _ => Vec::new(),
        }
    }

    fn formula(&mut self, formula: &Formula, earlier: &[Id]) -> Id {
        match *formula {
            Formula::Judgment(judgment, ref vars) => {
                let judgment = self.judgments[judgment as usize];
                let pairs: Vec<_> = judgment
                    .bounds
                    .iter()
                    .zip(vars)
                    .map(|(&x, &var)| (x, self.term(var)))
                    .collect();
                self.d.exprs.substitute(judgment.formula, &pairs)
            }
            Formula::Greater(high, low) | Formula::AtLeast(high, low) => {
                let (low, high) = (self.term(low), self.term(high));
                self.d.exprs.ordered(low, high, matches!(formula, Formula::Greater(..)))
            }
            Formula::Implies(a, b) => {
                self.d.exprs.make(Expr::Implies(earlier[a as usize], earlier[b as usize]))
            }
            Formula::Forall(_, body) => self.d.exprs.make(Expr::Forall(earlier[body as usize])),
        }
    }

    /// A `C`-rule is its lemma, applied to `∀ȳ (x̄ ≳ ȳ → Aᵢ(ȳ))` for each premise.
    fn rule(&mut self, rule: u32, step: u32, premises: &[Proved]) -> Proved {
        let below = self.objects(step);
        let from = &self.proof.steps[step as usize].from;
        let mut proved = self.d.instantiate(self.lemmas[rule as usize], &below);
        for ((premise, &step), &above) in
            self.proof.system.rules[rule as usize].premises.iter().zip(from).zip(premises)
        {
            let objects = self.objects(step);
            let fact = |edge: &c_ind::Edge| {
                self.d.exprs.ordered(
                    objects[edge.to as usize],
                    below[edge.from as usize],
                    edge.strict,
                )
            };
            let facts: Vec<Id> = premise.graph.iter().map(fact).collect();
            let guarded = self.d.discharge(&facts, above);
            let general = self.d.generalise(&objects, guarded);
            proved = self.d.apply(proved, general);
        }
        proved
    }

    /// `⊢ ∀z̄ A(z̄)` for the judgment at the root, or nothing if the budget of work ran out.
    pub fn closure(mut self) -> Option<Proved> {
        let proof = self.proof;
        let order = self.order;
        let mut formulas = Vec::new();
        for formula in &proof.formulas {
            formulas.push(self.formula(formula, &formulas));
        }
        let mut done: Vec<Option<Proved>> = vec![None; proof.steps.len()];
        for (at, step) in proof.steps.iter().enumerate().rev() {
            let from: Vec<Proved> =
                step.from.iter().map(|&at| done[at as usize]).collect::<Option<_>>()?;
            let goal = formulas[step.concludes as usize];
            done[at] = Some(match &step.by {
                _ if self.d.exprs.exhausted() => return None,
                Inference::Identity => self.d.assume(goal),
                Inference::Exchange(_) | Inference::Contraction | Inference::Weakening(_) => {
                    from[0]
                }
                Inference::ImpliesIntro => self.d.discharge(&[self.d.sides(goal).0], from[0]),
                Inference::ImpliesElim => match &proof.steps[step.from[0] as usize] {
                    // An implication that is introduced and at once eliminated becomes a cut in HA.
                    c_ind::CIndStep { by: Inference::ImpliesIntro, from: body, .. } => {
                        self.d.cut(from[1], done[body[0] as usize]?)
                    }
                    _ => self.d.apply(from[0], from[1]),
                },
                Inference::ForallIntro(variables) => {
                    let variables = self.terms(variables);
                    self.d.generalise(&variables, from[0])
                }
                Inference::ForallElim(variables) => {
                    let terms = self.terms(variables);
                    self.d.instantiate(from[0], &terms)
                }
                Inference::Refl => {
                    let (_, term) = self.d.exprs.ends(goal)?;
                    order.same(self.d, term)
                }
                Inference::Trans | Inference::Extend0 => order.trans(self.d, from[0], from[1]),
                Inference::Subsum => order.subsum(self.d, from[0]),
                Inference::Extend1 => order.extend(self.d, from[0], from[1]),
                &Inference::Induction(x) => {
                    let x = self.term(Var::Free(x));
                    order.well_founded(self.d, x, from[0])
                }
                &Inference::Rule(rule) => self.rule(rule, at as u32, &from),
            });
        }
        let variables = self.objects(0);
        Some(self.d.generalise(&variables, done[0]?))
    }
}
