//! The formulas of the translation: `Ineq`, the hypotheses, and what each induction proves.

use hashbrown::HashMap;
use indexmap::IndexSet;

use crate::proofs::c_ind::{CIndStep, Formula, Var};
use crate::proofs::cyclic::CyclicProof;
use crate::proofs::unravel::sequents::{Fact, Sequents};
use crate::proofs::unravel::tree::Variable;

pub type Table<T> = IndexSet<T, hashbrown::DefaultHashBuilder>;

/// What to write for each variable of the tree.
type Renaming<'r, 'p> = &'r dyn Fn(&Translation<'p>, Variable) -> Var;

pub struct Translation<'p> {
    pub proof: &'p CyclicProof,
    pub(super) sequents: &'p Sequents,
    /// A name, a sort, a depth and a position: branches share their variables.
    pub(super) variables: Table<(&'p str, u32, usize, usize)>,
    pub(super) of_nodes: Vec<Vec<u32>>,
    pub(super) formulas: Table<Formula>,
    pub(super) claims: HashMap<(usize, Var), u32>,
    pub(super) steps: Vec<CIndStep>,
    /// What is not yet paid for.
    pub(super) work: usize,
}

impl<'p> Translation<'p> {
    pub(super) fn number(&self, x: Variable) -> u32 {
        self.of_nodes[x.node][x.object]
    }

    pub(super) fn free(&self, x: Variable) -> Var {
        Var::Free(self.number(x))
    }

    pub(super) fn sort(&self, x: Variable) -> u32 {
        self.variables[self.number(x) as usize].1
    }

    pub(super) fn formula(&mut self, formula: Formula) -> u32 {
        let (at, is_new) = self.formulas.insert_full(formula);
        self.work += usize::from(is_new);
        at as u32
    }

    pub(super) fn order(&mut self, high: Var, low: Var, strict: bool) -> u32 {
        self.formula(if strict { Formula::Greater(high, low) } else { Formula::AtLeast(high, low) })
    }

    pub(super) fn judgment(&mut self, node: usize, rename: Renaming<'_, 'p>) -> u32 {
        let judgment = self.proof.rule(self.sequents.tree.nodes[node].origin).conclusion;
        let objects = self.sequents.objects(node).map(|x| rename(self, x)).collect();
        self.formula(Formula::Judgment(judgment, objects))
    }

    /// `Ineq(node)`, and then these hypotheses.
    pub(super) fn assumptions(
        &mut self,
        node: usize,
        hypotheses: &[usize],
        rename: Renaming<'_, 'p>,
    ) -> Vec<u32> {
        let mut all = Vec::new();
        for Fact { high, low, strict } in self.sequents.ineq(node) {
            all.push(self.order(rename(self, high), rename(self, low), strict));
        }
        for &hypothesis in hypotheses {
            all.push(
                self.hypothesis(hypothesis, rename(self, self.sequents.progressing(hypothesis))),
            );
        }
        self.work += all.len();
        all
    }

    /// `Ineq → OldHyp → A(x̄)` at a hypothesis's sprout, with the assumptions that it lists.
    pub(super) fn matrix(
        &mut self,
        hypothesis: usize,
        rename: Renaming<'_, 'p>,
    ) -> (Vec<u32>, u32) {
        let sprout = self.sequents.hypotheses[hypothesis].sprout;
        let assumptions = self.assumptions(sprout, self.sequents.older(hypothesis), rename);
        let judgment = self.judgment(sprout, rename);
        let matrix = assumptions
            .iter()
            .rfold(judgment, |then, &given| self.formula(Formula::Implies(given, then)));
        (assumptions, matrix)
    }

    /// The induction formula `φ(x) = ∀z̄ (Ineq → OldHyp → A(x̄))`.
    pub(super) fn claim(&mut self, hypothesis: usize, x: Var) -> u32 {
        if let Some(&claim) = self.claims.get(&(hypothesis, x)) {
            return claim;
        }
        let quantified = self.sequents.quantified(hypothesis);
        let inner = quantified.len() as u32 - 1;
        let (_, matrix) = self.matrix(hypothesis, &|t, z| match quantified.get_index_of(&z) {
            Some(0) => lifted(x, inner),
            Some(position) => Var::Bound(inner - position as u32, t.sort(z)),
            None => t.free(z),
        });
        let others = quantified.iter().skip(1);
        let claim =
            others.rfold(matrix, |body, &z| self.formula(Formula::Forall(self.sort(z), body)));
        self.claims.insert((hypothesis, x), claim);
        claim
    }

    /// `∀x' (x > x' → φ(x'))`.
    pub(super) fn hypothesis(&mut self, hypothesis: usize, x: Var) -> u32 {
        let sort = self.sort(self.sequents.progressing(hypothesis));
        let smaller = self.order(lifted(x, 1), Var::Bound(0, sort), true);
        let claim = self.claim(hypothesis, Var::Bound(0, sort));
        let guarded = self.formula(Formula::Implies(smaller, claim));
        self.formula(Formula::Forall(sort, guarded))
    }
}

/// `x` as it is written under so many more quantifiers.
fn lifted(x: Var, by: u32) -> Var {
    match x {
        Var::Bound(index, sort) => Var::Bound(index + by, sort),
        free => free,
    }
}
