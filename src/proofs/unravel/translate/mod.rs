//! From an unfolded tree to a finite proof in `C_ind` (Section 6, the main theorem).
//!
//! The proof grows from its root: a [`Goal`] is a step whose rule is not yet chosen. Invariant:
//! each inner node of the tree becomes one `C`-rule, and everything else is an extending rule.
//! Nothing here is trusted; a goal that cannot be met stays an identity, which the checker refuses.
//!
//! For a function that calls itself on a smaller `x`, the sprout becomes an induction, and the bud a use
//! of its hypothesis `H(x₀) = ∀x. x₀ > x → A(x)`:
//!
//! ```text
//! x₀ > x₁, H(x₀) ⊢ A(x₁)      ∀-elim at x₁, then →-elim with the order fact
//!          H(x₀) ⊢ A(x₀)      the function's own rule, which gives x₀ > x₁
//!                ⊢ A(x₀)      >-ind
//! ```

mod formulas;
mod order;
mod steps;

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::budget::{Budget, TooLarge};
use super::sequents::Sequents;
use super::tree::{Bud, Variable};
use crate::proofs::c_ind::{self, Formula, Inference, Proof, Var};
use crate::proofs::cyclic::{CyclicProof, lowered};
use formulas::{Table, Translation};
use steps::Goal;

pub fn translate(
    proof: &CyclicProof,
    sequents: &Sequents,
    budget: &mut Budget,
) -> Result<Proof, TooLarge> {
    let mut t = Translation {
        proof,
        sequents,
        variables: IndexSet::default(),
        of_nodes: Vec::new(),
        formulas: IndexSet::default(),
        claims: HashMap::new(),
        steps: Vec::new(),
        work: 0,
    };
    for node in &sequents.tree.nodes {
        let objects = proof.judgment(node.origin).objects.iter().enumerate();
        let objects = objects
            .map(|(j, x)| t.variables.insert_full((&x.name, x.sort, node.depth, j)).0 as u32);
        t.of_nodes.push(objects.collect());
    }
    let root = t.judgment(0, &|t, x| t.free(x));
    let mut todo = vec![(0, Goal { step: t.open(root), context: Vec::new() })];
    while let Some((at, mut goal)) = todo.pop() {
        t.forget(&mut goal, at, budget)?;
        for &hypothesis in sequents.hyp(at).1 {
            t.induction(&mut goal, hypothesis);
            budget.spend(std::mem::take(&mut t.work))?;
        }
        match sequents.tree.nodes[at].bud {
            Some(bud) => t.close(&goal, at, bud, budget)?,
            None => todo.extend(t.rule(&goal, at).into_iter().rev()),
        }
        budget.spend(std::mem::take(&mut t.work))?;
    }
    let variables = t.variables.iter().map(|&(name, sort, depth, _)| c_ind::Variable {
        name: format!("{name}{}", lowered(depth)),
        sort,
    });
    Ok(Proof {
        name: proof.name().to_owned(),
        system: proof.system.clone(),
        variables: variables.collect(),
        formulas: t.formulas.into_iter().collect(),
        steps: t.steps,
    })
}

impl<'p> Translation<'p> {
    /// Derives `Ineq(node)`, and forgets all but that and the hypotheses that the node inherits.
    fn forget(
        &mut self,
        goal: &mut Goal,
        node: usize,
        budget: &mut Budget,
    ) -> Result<(), TooLarge> {
        let wanted = self.assumptions(node, self.sequents.hyp(node).0, &|t, x| t.free(x));
        let mut wanted: Table<u32> = wanted.into_iter().collect();
        let known: Table<u32> = goal.context.iter().copied().collect();
        for &fact in wanted.difference(&known) {
            let [rest, lemma] = self.modus_ponens(goal.step, fact);
            self.order_fact(lemma, &goal.context);
            goal.step = rest;
            self.introduce(goal);
            budget.spend(std::mem::take(&mut self.work))?;
        }
        let keep =
            (0..).zip(goal.context.iter().copied()).filter(|(_, given)| wanted.swap_remove(given));
        let (keep, context) = keep.unzip::<u32, u32, _, _>();
        *goal = Goal { step: self.weaken(goal.step, &goal.context, keep), context };
        Ok(())
    }

    /// The derived rule `>-ind'`, written out: `>-ind` on the formula that the whole sequent stands for.
    fn induction(&mut self, goal: &mut Goal, hypothesis: usize) {
        let variables: Vec<u32> =
            self.sequents.quantified(hypothesis).iter().map(|&z| self.number(z)).collect();
        let x = variables[0];
        let sort = self.sort(self.sequents.progressing(hypothesis));
        let (assumptions, matrix) = self.matrix(hypothesis, &|t, z| t.free(z));
        let mut step = goal.step;
        for &given in assumptions.iter().rev() {
            let [rest, minor] = self.modus_ponens(step, given);
            self.assumption(minor, &goal.context);
            step = rest;
        }
        let body = self.claim(hypothesis, Var::Bound(0, sort));
        let claim = self.claim(hypothesis, Var::Free(x));
        let all = self.formula(Formula::Forall(sort, body));
        [step] = self.by(step, Inference::ForallElim(variables[..].into()), [all]);
        // The induction needs fresh variables. `all` has no free ones, so once the context is dropped,
        // the goal's own variables will do.
        step = self.weaken(step, &goal.context, Vec::new());
        [step] = self.by(step, Inference::Induction(x), [claim]);
        if variables.len() > 1 {
            [step] = self.by(step, Inference::ForallIntro(variables[1..].into()), [matrix]);
        }
        *goal = Goal { step, context: vec![self.hypothesis(hypothesis, Var::Free(x))] };
        for _ in &assumptions {
            self.introduce(goal);
        }
    }

    /// The node's own rule. Gives each child with its goal.
    fn rule(&mut self, goal: &Goal, at: usize) -> Vec<(usize, Goal)> {
        let node = &self.sequents.tree.nodes[at];
        let mut goals = Vec::new();
        for (&child, premise) in node.children.iter().zip(&self.proof.rule(node.origin).premises) {
            let mut context = goal.context.clone();
            for edge in &premise.graph {
                let [high, low] = [(at, edge.from), (child, edge.to)]
                    .map(|(node, object)| self.free(Variable { node, object: object as usize }));
                context.push(self.order(high, low, edge.strict));
            }
            self.work += context.len() / 4;
            let judgment = self.judgment(child, &|t, x| t.free(x));
            goals.push((child, Goal { step: self.open(judgment), context }));
        }
        let step = &mut self.steps[goal.step as usize];
        step.by = Inference::Rule(self.proof.rules[node.origin]);
        step.from = goals.iter().map(|(_, goal)| goal.step).collect();
        goals
    }

    /// Proves `φ(smaller)` by the hypothesis, which the context holds at its own variable.
    fn by_hypothesis(&mut self, step: u32, context: &[u32], hypothesis: usize, smaller: u32) {
        let x = self.free(self.sequents.progressing(hypothesis));
        let decrease = self.order(x, Var::Free(smaller), true);
        let held = self.hypothesis(hypothesis, x);
        let [instance, decrease] = self.modus_ponens(step, decrease);
        self.order_fact(decrease, context);
        let [held] = self.by(instance, Inference::ForallElim([smaller].into()), [held]);
        self.assumption(held, context);
    }

    /// Proves `hyp(y)` from `hyp(x)` and `x ≥ y`.
    fn lower(&mut self, step: u32, context: &[u32], hypothesis: usize, y: Var) {
        let x = self.sequents.progressing(hypothesis);
        if y == self.free(x) {
            return self.assumption(step, context);
        }
        let w = self.variables.insert_full(("w", self.sort(x), 0, usize::MAX)).0 as u32;
        let smaller = self.order(y, Var::Free(w), true);
        let claim = self.claim(hypothesis, Var::Free(w));
        let guarded = self.formula(Formula::Implies(smaller, claim));
        let [step] = self.by(step, Inference::ForallIntro([w].into()), [guarded]);
        let mut goal = Goal { step, context: context.to_vec() };
        self.introduce(&mut goal);
        self.by_hypothesis(goal.step, &goal.context, hypothesis, w);
    }

    /// Closes a bud with its hypothesis at `σ`.
    fn close(
        &mut self,
        goal: &Goal,
        at: usize,
        bud: Bud,
        budget: &mut Budget,
    ) -> Result<(), TooLarge> {
        let sequents = self.sequents;
        let hypothesis = self.sequents.closing(bud);
        let quantified = sequents.quantified(hypothesis);
        let sigma = sequents.sigma(at, bud);
        let image = |t: &Translation, z: Variable| {
            t.free(quantified.get_index_of(&z).map_or(z, |at| sigma[at]))
        };
        let (assumptions, _) = self.matrix(hypothesis, &image);
        let mut step = goal.step;
        let mut older = sequents.older(hypothesis).iter().rev();
        for &given in assumptions.iter().rev() {
            let [rest, minor] = self.modus_ponens(step, given);
            match older.next() {
                Some(&old) => {
                    self.lower(minor, &goal.context, old, image(self, sequents.progressing(old)))
                }
                None => self.order_fact(minor, &goal.context),
            }
            step = rest;
            budget.spend(std::mem::take(&mut self.work))?;
        }
        let images: Vec<u32> = sigma.iter().map(|&z| self.number(z)).collect();
        if images.len() > 1 {
            let claim = self.claim(hypothesis, Var::Free(images[0]));
            [step] = self.by(step, Inference::ForallElim(images[1..].into()), [claim]);
        }
        self.by_hypothesis(step, &goal.context, hypothesis, images[0]);
        Ok(())
    }
}
