//! Checks each inference of a `C_ind` proof, from the root up.
//!
//! Invariant: a step is visited with the sequent `z̄; Γ ⊢ φ` that it must prove, in which every
//! formula is closed and has its free variables among `z̄`. The list `z̄` matters because a sort may
//! be empty.

use std::rc::Rc;

use hashbrown::HashSet;

use super::formulas::Formulas;
use super::proof::{Formula, Inference, Proof, Rule, Var};
use super::refusal::{Reason, Refusal, require, row};

/// Accepts the proof, or says which row is wrong.
pub fn check(proof: &Proof) -> Result<(), Refusal> {
    let mut checker = Checker {
        proof,
        formulas: Formulas::new(proof)?,
        in_scope: vec![0; proof.variables.len()],
        reached: vec![false; proof.steps.len()],
        todo: Vec::new(),
    };
    let at = |step: usize| move |reason| Refusal { place: ("step", step), reason };
    for (index, step) in proof.steps.iter().enumerate() {
        checker.formulas.require_closed(step.concludes).map_err(at(index))?;
    }
    checker.root().map_err(at(0))?;
    while let Some(task) = checker.todo.pop() {
        match task {
            Task::Prove { step, context, introduces } => {
                for &variable in &introduces {
                    checker.in_scope[variable as usize] += 1;
                }
                if !introduces.is_empty() {
                    checker.todo.push(Task::Leave(introduces));
                }
                checker.step(step, &context).map_err(at(step as usize))?;
            }
            Task::Leave(variables) => {
                for &variable in &variables {
                    checker.in_scope[variable as usize] -= 1;
                }
            }
        }
    }
    match checker.reached.iter().position(|reached| !reached) {
        Some(step) => Err(at(step)(Reason::NotATree)),
        None => Ok(()),
    }
}

type Context = Rc<[u32]>;

enum Task {
    Prove { step: u32, context: Context, introduces: Vec<u32> },
    Leave(Vec<u32>),
}

struct Checker<'p> {
    proof: &'p Proof,
    formulas: Formulas<'p>,
    /// How many steps below the current one introduce each variable.
    in_scope: Vec<u32>,
    reached: Vec<bool>,
    todo: Vec<Task>,
}

/// The arguments of a closed judgment, which are all free.
fn arguments(vars: &[Var]) -> Vec<u32> {
    let free = |var: &Var| if let Var::Free(variable) = *var { Some(variable) } else { None };
    vars.iter().filter_map(free).collect()
}

impl<'p> Checker<'p> {
    fn root(&mut self) -> Result<(), Reason> {
        let Formula::Judgment(_, vars) = self.formulas.get(self.conclusion(0)?) else {
            return Err(Reason::NotATheorem);
        };
        let variables = arguments(vars);
        self.require_fresh(&variables, &[], None).or(Err(Reason::NotATheorem))?;
        self.premise(0, Rc::new([]), variables)
    }

    fn conclusion(&self, step: u32) -> Result<u32, Reason> {
        Ok(row(&self.proof.steps, step)?.concludes)
    }

    fn premise(&mut self, step: u32, context: Context, introduces: Vec<u32>) -> Result<(), Reason> {
        require(!std::mem::replace(&mut self.reached[step as usize], true), Reason::NotATree)?;
        self.todo.push(Task::Prove { step, context, introduces });
        Ok(())
    }

    fn extended(&mut self, context: &[u32], more: &[u32]) -> Result<Context, Reason> {
        self.formulas.spend(context.len() + more.len())?;
        Ok(context.iter().chain(more).copied().collect())
    }

    /// Requires that the variables are distinct, and not free in the sequent.
    fn require_fresh(
        &mut self,
        variables: &[u32],
        context: &[u32],
        goal: Option<u32>,
    ) -> Result<(), Reason> {
        self.formulas.spend(variables.len())?;
        let fresh: HashSet<u32> = variables.iter().copied().collect();
        let used = self.formulas.free_variables(context.iter().copied().chain(goal).collect())?;
        let distinct = fresh.len() == variables.len();
        require(distinct && !used.iter().any(|used| fresh.contains(used)), Reason::NotFresh)
    }

    fn require_in_scope(&self, variables: &[u32]) -> Result<(), Reason> {
        let counts = variables.iter().map(|&variable| row(&self.in_scope, variable));
        for count in counts {
            require(*count? > 0, Reason::OutOfScope)?;
        }
        Ok(())
    }

    fn step(&mut self, at: u32, context: &Context) -> Result<(), Reason> {
        use Formula::{Forall, Greater, Implies};
        let step = &self.proof.steps[at as usize];
        require(step.from.iter().all(|&premise| premise > at), Reason::NotATree)?;
        let premises = step.from.iter().map(|&premise| self.conclusion(premise));
        let premises = premises.collect::<Result<Vec<u32>, Reason>>()?;
        let goal = step.concludes;
        // The context of the premises, and the variables that they gain.
        let mut above = context.clone();
        let mut introduces = Vec::new();
        match (&step.by, self.formulas.get(goal), &premises[..]) {
            (Inference::Identity, _, []) => require(**context == [goal], Reason::WrongContext)?,
            (&Inference::Exchange(left), _, &[same]) if same == goal => {
                let left = left as usize;
                let [a, b, rest @ ..] = context.get(left..).unwrap_or_default() else {
                    return Err(Reason::WrongContext);
                };
                above = self.extended(&context[..left], &[&[*b, *a], rest].concat())?;
            }
            (Inference::Contraction, _, &[same]) if same == goal => {
                above = self.extended(context, &[*context.last().ok_or(Reason::WrongContext)?])?;
            }
            (Inference::Weakening(keep), _, &[same]) if same == goal => {
                require(keep.is_sorted_by(|a, b| a < b), Reason::WrongContext)?;
                let kept = keep.iter().map(|&position| context.get(position as usize).copied());
                above = kept.collect::<Option<_>>().ok_or(Reason::WrongContext)?;
            }
            (Inference::ImpliesIntro, &Implies(left, right), &[premise]) if premise == right => {
                above = self.extended(context, &[left])?;
            }
            (Inference::ImpliesElim, _, &[major, minor]) => {
                require(*self.formulas.get(major) == Implies(minor, goal), Reason::WrongShape)?;
                let mentioned = self.formulas.free_variables(vec![minor])?;
                self.require_in_scope(&mentioned)?;
            }
            (Inference::ForallIntro(variables), _, &[body]) => {
                self.formulas.require_instance(goal, variables, body)?;
                self.require_fresh(variables, context, Some(goal))?;
                introduces = variables.to_vec();
            }
            (Inference::ForallElim(variables), _, &[general]) => {
                self.formulas.require_instance(general, variables, goal)?;
                self.require_in_scope(variables)?;
            }
            (&Inference::Induction(x), &Forall(sort, body), &[instance]) => {
                require(self.proof.system.sorts[sort as usize].inductive, Reason::NotInductive)?;
                self.formulas.require_instance(goal, &[x], instance)?;
                self.require_fresh(&[x], context, Some(goal))?;
                // `∀x' (x > x' → φ[x'/x])`: under its one quantifier, `φ[x'/x]` is `body` itself.
                let smaller = self.formulas.find(Greater(Var::Free(x), Var::Bound(0, sort)))?;
                let guarded = self.formulas.find(Implies(smaller, body))?;
                let hypothesis = self.formulas.find(Forall(sort, guarded))?;
                (above, introduces) = (self.extended(context, &[hypothesis])?, vec![x]);
            }
            (&Inference::Rule(rule), ..) => {
                return self.rule(row(&self.proof.system.rules, rule)?, context, goal, &step.from);
            }
            (inference, goal, premises) => self.order_rule(inference, goal, premises)?,
        }
        let from = step.from.iter().rev();
        for &premise in from {
            self.premise(premise, above.clone(), introduces.clone())?;
        }
        Ok(())
    }

    /// The rules for `≥` and `>`. Well-formed facts already keep to one inductive sort.
    fn order_rule(&self, by: &Inference, goal: &Formula, premises: &[u32]) -> Result<(), Reason> {
        use Formula::{AtLeast, Greater};
        let premises: Vec<&Formula> = premises.iter().map(|&at| self.formulas.get(at)).collect();
        match (by, goal, &premises[..]) {
            (Inference::Refl, AtLeast(x, y), []) if x == y => Ok(()),
            (Inference::Subsum, AtLeast(x, y), [Greater(a, b)]) if (x, y) == (a, b) => Ok(()),
            (Inference::Trans, AtLeast(x, z), [AtLeast(a, b), AtLeast(c, d)])
            | (Inference::Extend0, Greater(x, z), [AtLeast(a, b), Greater(c, d)])
            | (Inference::Extend1, Greater(x, z), [Greater(a, b), AtLeast(c, d)])
                if (x, b, z) == (a, c, d) =>
            {
                self.require_in_scope(&arguments(&[*b]))
            }
            _ => Err(Reason::WrongShape),
        }
    }

    /// A `C`-rule: `Γ ⊢ A(x̄)` from `Γ, x̄ ≳ ȳ ⊢ Aᵢ(ȳ)` for each premise, with `ȳ` fresh.
    fn rule(
        &mut self,
        rule: &Rule,
        context: &[u32],
        goal: u32,
        from: &[u32],
    ) -> Result<(), Reason> {
        let objects = |formula: &'p Formula, expected: u32| match formula {
            Formula::Judgment(judgment, vars) if *judgment == expected => Ok(vars),
            _ => Err(Reason::WrongShape),
        };
        let below = objects(self.formulas.get(goal), rule.conclusion)?;
        require(from.len() == rule.premises.len(), Reason::WrongShape)?;
        for (premise, &step) in rule.premises.iter().zip(from).rev() {
            let above = objects(self.formulas.get(self.conclusion(step)?), premise.judgment)?;
            let fresh = arguments(above);
            self.require_fresh(&fresh, context, Some(goal))?;
            let facts = premise.graph.iter().map(|edge| {
                let fact = if edge.strict { Formula::Greater } else { Formula::AtLeast };
                self.formulas.find(fact(below[edge.from as usize], above[edge.to as usize]))
            });
            let facts = facts.collect::<Result<Vec<u32>, Reason>>()?;
            let context = self.extended(context, &facts)?;
            self.premise(step, context, fresh)?;
        }
        Ok(())
    }
}
