//! From an unfolded tree to a finite proof in `C_ind` (Section 6, the main theorem).
//!
//! The proof grows from its root: a [`Goal`] is a step whose rule is not yet chosen. Invariant:
//! each inner node of the tree becomes one `C`-rule, and everything else is an extending rule.
//! Nothing here is trusted; a goal that cannot be met stays an identity, which the checker refuses.

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::budget::{Budget, TooLarge};
use super::derivation::CyclicProof;
use super::sequents::{Fact, Sequents};
use super::tree::{Bud, Variable};
use crate::c_ind::{self, Formula, Inference, Proof, Step, Var};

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
        name: format!("{name}{}", super::document::subscript(depth)),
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

struct Goal {
    step: u32,
    context: Vec<u32>,
}

type Table<T> = IndexSet<T, hashbrown::DefaultHashBuilder>;

/// What to write for each variable of the tree.
type Renaming<'r, 'p> = &'r dyn Fn(&Translation<'p>, Variable) -> Var;

struct Translation<'p> {
    proof: &'p CyclicProof,
    sequents: &'p Sequents,
    /// A name, a sort, a depth and a position: branches share their variables.
    variables: Table<(&'p str, u32, usize, usize)>,
    of_nodes: Vec<Vec<u32>>,
    formulas: Table<Formula>,
    claims: HashMap<(usize, Var), u32>,
    steps: Vec<Step>,
    /// What is not yet paid for.
    work: usize,
}

impl<'p> Translation<'p> {
    fn number(&self, x: Variable) -> u32 {
        self.of_nodes[x.node][x.object]
    }

    fn free(&self, x: Variable) -> Var {
        Var::Free(self.number(x))
    }

    fn sort(&self, x: Variable) -> u32 {
        self.variables[self.number(x) as usize].1
    }

    fn formula(&mut self, formula: Formula) -> u32 {
        let (at, is_new) = self.formulas.insert_full(formula);
        self.work += usize::from(is_new);
        at as u32
    }

    fn order(&mut self, high: Var, low: Var, strict: bool) -> u32 {
        self.formula(if strict { Formula::Greater(high, low) } else { Formula::AtLeast(high, low) })
    }

    fn judgment(&mut self, node: usize, rename: Renaming<'_, 'p>) -> u32 {
        let judgment = self.proof.rule(self.sequents.tree.nodes[node].origin).conclusion;
        let objects = self.sequents.objects(node).map(|x| rename(self, x)).collect();
        self.formula(Formula::Judgment(judgment, objects))
    }

    /// `Ineq(node)`, and then these hypotheses.
    fn assumptions(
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
    fn matrix(&mut self, hypothesis: usize, rename: Renaming<'_, 'p>) -> (Vec<u32>, u32) {
        let sprout = self.sequents.hypotheses[hypothesis].sprout;
        let assumptions = self.assumptions(sprout, self.sequents.older(hypothesis), rename);
        let judgment = self.judgment(sprout, rename);
        let matrix = assumptions
            .iter()
            .rfold(judgment, |then, &given| self.formula(Formula::Implies(given, then)));
        (assumptions, matrix)
    }

    /// The induction formula `φ(x) = ∀z̄ (Ineq → OldHyp → A(x̄))`.
    fn claim(&mut self, hypothesis: usize, x: Var) -> u32 {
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
    fn hypothesis(&mut self, hypothesis: usize, x: Var) -> u32 {
        let sort = self.sort(self.sequents.progressing(hypothesis));
        let smaller = self.order(lifted(x, 1), Var::Bound(0, sort), true);
        let claim = self.claim(hypothesis, Var::Bound(0, sort));
        let guarded = self.formula(Formula::Implies(smaller, claim));
        self.formula(Formula::Forall(sort, guarded))
    }

    fn open(&mut self, concludes: u32) -> u32 {
        self.work += 1;
        self.steps.push(Step { concludes, by: Inference::Identity, from: Vec::new() });
        self.steps.len() as u32 - 1
    }

    fn conclusion(&self, step: u32) -> u32 {
        self.steps[step as usize].concludes
    }

    /// Proves `step` from new steps that conclude `premises`.
    fn by<const N: usize>(&mut self, step: u32, by: Inference, premises: [u32; N]) -> [u32; N] {
        let from = premises.map(|premise| self.open(premise));
        let step = &mut self.steps[step as usize];
        (step.by, step.from) = (by, from.to_vec());
        from
    }

    /// `→`-elim backwards: the steps that prove `given → goal`, and `given`.
    fn modus_ponens(&mut self, step: u32, given: u32) -> [u32; 2] {
        let implication = self.formula(Formula::Implies(given, self.conclusion(step)));
        self.by(step, Inference::ImpliesElim, [implication, given])
    }

    fn introduce(&mut self, goal: &mut Goal) {
        if let Formula::Implies(given, then) = self.formulas[self.conclusion(goal.step) as usize] {
            [goal.step] = self.by(goal.step, Inference::ImpliesIntro, [then]);
            goal.context.push(given);
        }
    }

    fn weaken(&mut self, step: u32, context: &[u32], keep: Vec<u32>) -> u32 {
        self.work += context.len() / 64;
        if keep.len() == context.len() {
            return step;
        }
        self.by(step, Inference::Weakening(keep.into()), [self.conclusion(step)])[0]
    }

    fn assumption(&mut self, step: u32, context: &[u32]) {
        let position = context.iter().position(|&given| given == self.conclusion(step));
        self.weaken(step, context, position.map(|at| at as u32).into_iter().collect());
    }

    /// The ends of an order fact, and whether it is strict.
    fn ends(&self, formula: u32) -> Option<(Var, Var, bool)> {
        match self.formulas[formula as usize] {
            Formula::Greater(high, low) => Some((high, low, true)),
            Formula::AtLeast(high, low) => Some((high, low, false)),
            _ => None,
        }
    }

    /// A shortest chain of assumed facts from `high` down to `low`, with a strict one if need be.
    fn chain(
        &mut self,
        context: &[u32],
        (high, low, strict): (Var, Var, bool),
    ) -> Vec<(Var, bool)> {
        // A search upwards. Each entry is a variable, whether a strict fact is still owed above it,
        // and the entry and the strictness of the fact that lead down from it.
        let (mut found, mut next) = (vec![(low, strict, 0, false)], 0);
        while let Some(&(at, owed, ..)) =
            found.get(next).filter(|entry| (entry.0, entry.1) != (high, false))
        {
            self.work += (context.len() + found.len()) / 64;
            for (above, _, is_strict) in
                context.iter().filter_map(|&f| self.ends(f)).filter(|f| f.1 == at)
            {
                let owed = owed && !is_strict;
                if !found.iter().any(|entry| (entry.0, entry.1) == (above, owed)) {
                    found.push((above, owed, next, is_strict));
                }
            }
            next += 1;
        }
        let down = std::iter::successors(found.get(next).filter(|_| next > 0), |entry| {
            (entry.2 > 0).then(|| &found[entry.2])
        });
        down.map(|entry| (found[entry.2].0, entry.3)).collect()
    }

    /// Proves an order fact from those in the context, by the rules for `≥` and `>`.
    fn order_fact(&mut self, mut step: u32, context: &[u32]) {
        let Some(goal @ (mut high, low, mut strict)) = self.ends(self.conclusion(step)) else {
            return;
        };
        if high == low {
            self.by(step, Inference::Refl, []);
        }
        for (middle, is_strict) in self.chain(context, goal) {
            let mut link = step;
            if middle != low {
                let rule = match (strict, is_strict) {
                    (false, _) => Inference::Trans,
                    (true, false) => Inference::Extend0,
                    (true, true) => Inference::Extend1,
                };
                let premises = [
                    self.order(high, middle, strict && is_strict),
                    self.order(middle, low, strict && !is_strict),
                ];
                [link, step] = self.by(step, rule, premises);
            }
            if is_strict && !strict {
                let known = self.order(high, middle, true);
                [link] = self.by(link, Inference::Subsum, [known]);
            }
            self.assumption(link, context);
            (high, strict) = (middle, strict && !is_strict);
        }
    }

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
        let (x, sort) = (variables[0], self.sort(self.sequents.progressing(hypothesis)));
        let (assumptions, matrix) = self.matrix(hypothesis, &|t, z| t.free(z));
        let mut step = goal.step;
        for &given in assumptions.iter().rev() {
            let [rest, minor] = self.modus_ponens(step, given);
            self.assumption(minor, &goal.context);
            step = rest;
        }
        let (body, claim) =
            (self.claim(hypothesis, Var::Bound(0, sort)), self.claim(hypothesis, Var::Free(x)));
        let all = self.formula(Formula::Forall(sort, body));
        [step] = self.by(step, Inference::ForallElim(variables[..].into()), [all]);
        // That formula is closed, so with no assumptions left the same variables are fresh again.
        step = self.weaken(step, &goal.context, Vec::new());
        [step] = self.by(step, Inference::Induction(x), [claim]);
        if variables.len() > 1 {
            [step] = self.by(step, Inference::ForallIntro(variables[1..].into()), [matrix]);
        }
        *goal = Goal { step, context: vec![self.hypothesis(hypothesis, Var::Free(x))] };
        assumptions.iter().for_each(|_| self.introduce(goal));
    }

    /// The node's own rule. Gives each child with its goal.
    fn rule(&mut self, goal: &Goal, at: usize) -> Vec<(usize, Goal)> {
        let (node, mut goals) = (&self.sequents.tree.nodes[at], Vec::new());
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
        let (decrease, held) =
            (self.order(x, Var::Free(smaller), true), self.hypothesis(hypothesis, x));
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
        let (smaller, claim) =
            (self.order(y, Var::Free(w), true), self.claim(hypothesis, Var::Free(w)));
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
        let (sequents, hypothesis) = (self.sequents, self.sequents.closing(bud));
        let (quantified, sigma) = (sequents.quantified(hypothesis), sequents.sigma(at, bud));
        let image = |t: &Translation, z: Variable| {
            t.free(quantified.get_index_of(&z).map_or(z, |at| sigma[at]))
        };
        let (assumptions, _) = self.matrix(hypothesis, &image);
        let (mut step, mut older) = (goal.step, sequents.older(hypothesis).iter().rev());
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

/// `x` as it is written under so many more quantifiers.
fn lifted(x: Var, by: u32) -> Var {
    match x {
        Var::Bound(index, sort) => Var::Bound(index + by, sort),
        free => free,
    }
}
