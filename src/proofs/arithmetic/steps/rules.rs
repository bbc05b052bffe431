//! Applies each rule of CHA to a goal: computes the premises, and writes out the primitive
//! inferences that lead from them to the goal, structural ones included.

use unravel_lang::text::Diagnostic;

use super::goal::Goal;
use super::premises::{Application, Leads};
use crate::proofs::arithmetic::logic::{Id, Proved, Rewrites};
use crate::proofs::arithmetic::syntax::Rule;
use crate::proofs::ha::{Expr, Inference};
use crate::proofs::outline::{self, Name};

/// A formula with the connective that a rule acts on, and what to call that connective.
type Shape = (Expr, &'static str);

const EQUATION: Shape = (Expr::Equal(0, 0), "an equation");
const OR: Shape = (Expr::Or(0, 0), "a disjunction");
const AND: Shape = (Expr::And(0, 0), "a conjunction");
const IMPLIES: Shape = (Expr::Implies(0, 0), "an implication");
const EXISTS: Shape = (Expr::Exists(0), "an `exists`");
const FORALL: Shape = (Expr::Forall(0), "a `forall`");

impl Application<'_, '_> {
    /// `∀x̄ (assumptions → Γ → δ)`: the step as a lemma of HA, with an assumption for each premise.
    pub fn lemma(&mut self, rule: &Rule) -> Result<Proved, Diagnostic> {
        let proved = self.rule(rule)?;
        let curried = self.d.discharge(&self.here().context, proved);
        let lemma = self.d.discharge(&self.assumptions(), curried);
        Ok(self.d.generalise(&self.here().variables, lemma))
    }

    fn assumptions(&self) -> Vec<Id> {
        self.premises.iter().map(|premise| premise.assumption).collect()
    }

    /// The parts of a formula that must have this shape.
    fn parts(&self, formula: Id, (head, kind): Shape) -> Result<(Id, Id), Diagnostic> {
        match self.d.exprs.get(formula).same_head(head) {
            true => Ok(self.d.sides(formula)),
            false => Err(self.wrong(self.span, format!("`{}` is not {kind}", self.show(formula)))),
        }
    }

    /// The position of the hypothesis that a left rule acts on, its proof, and its parts.
    fn principal(
        &mut self,
        name: Name,
        shape: Shape,
    ) -> Result<(usize, Proved, (Id, Id)), Diagnostic> {
        let (at, formula) = self.hypothesis(name)?;
        Ok((at, self.d.assume(formula), self.parts(formula, shape)?))
    }

    /// The variable that `∃`-left or `∀`-right introduces, given those that are `taken`.
    fn eigenvariable(&mut self, name: Name, taken: &[Id]) -> Result<Id, Diagnostic> {
        let variable = self.d.exprs.variable(name.text);
        if !taken.contains(&variable) {
            return Ok(variable);
        }
        Err(Diagnostic::new("E522", format!("`{}` is not fresh", name.text))
            .at(name.span, "this variable is already free in the goal")
            .with_hint("choose a new name"))
    }

    fn rule(&mut self, rule: &Rule) -> Result<Proved, Diagnostic> {
        let (here, goal) = (self.here(), self.goal.goal);
        Ok(match *rule {
            Rule::Identity if here.context.contains(&goal) => self.d.assume(goal),
            Rule::Identity => return Err(self.wrong(self.span, "no hypothesis is the conclusion")),
            Rule::Weaken(ref names) => {
                let mut rest = self.goal.clone();
                for &name in names {
                    self.hypothesis(name)?;
                    rest.context.retain(|(other, _)| other != name.text);
                }
                self.open(rest)?
            }
            Rule::Cut(name, formula) => {
                let lemma = self.show_instead(formula)?;
                self.having(None, name, lemma)?
            }
            Rule::EqLeft(name) => {
                let (at, equation, (m, n)) = self.principal(name, EQUATION)?;
                let before = self.assuming(Some(at), &[])?;
                let after = before.substituted(&mut self.d.exprs, &[(m, n), (n, m)]);
                let (context, proved) = (after.formulas(), self.open(after)?);
                let curried = self.d.discharge(&context, proved);
                let formula = self.d.exprs.implies(&before.formulas(), goal);
                let curried = self.d.convert(equation, curried, formula);
                self.d.undischarge(context.len(), curried)
            }
            Rule::EqRight => match self.parts(goal, EQUATION)? {
                (m, n) if m == n => self.d.refl(m),
                _ => return Err(self.wrong(self.span, "the two sides are not the same term")),
            },
            Rule::FalseLeft => {
                let falsity = self.d.exprs.make(Expr::False);
                if !here.context.contains(&falsity) {
                    return Err(self.wrong(self.span, "no hypothesis is `⊥`"));
                }
                let falsity = self.d.assume(falsity);
                self.d.absurd(falsity, goal)
            }
            Rule::TrueRight => {
                self.parts(goal, (Expr::True, "`⊤`"))?;
                self.d.right(Inference::TrueRight, goal, &[])
            }
            Rule::OrLeft(name) => {
                let (at, either, (a, b)) = self.principal(name, OR)?;
                let first = self.open(self.assuming(Some(at), &[(name, a)])?)?;
                let second = self.open(self.assuming(Some(at), &[(name, b)])?)?;
                self.d.or_elim(either, first, second)
            }
            Rule::OrRight { second } => {
                let (a, b) = self.parts(goal, OR)?;
                let (side, by) =
                    if second { (b, Inference::OrRight1) } else { (a, Inference::OrRight0) };
                let side = self.show_instead(side)?;
                self.d.right(by, goal, &[side])
            }
            Rule::AndLeft(name, [first, second]) => {
                let (at, both, (a, b)) = self.principal(name, AND)?;
                let rest = self.open(self.assuming(Some(at), &[(first, a), (second, b)])?)?;
                self.d.and_elim(both, rest)
            }
            Rule::AndRight => {
                let (a, b) = self.parts(goal, AND)?;
                let both = [self.show_instead(a)?, self.show_instead(b)?];
                self.d.right(Inference::AndRight, goal, &both)
            }
            Rule::ImpliesLeft(name) => {
                let (at, function, (a, _)) = self.principal(name, IMPLIES)?;
                let argument = self.open(Goal { goal: a, ..self.assuming(Some(at), &[])? })?;
                let result = self.d.apply(function, argument);
                self.having(Some(at), name, result)?
            }
            Rule::ImpliesRight(ref names) => {
                let (mut new, mut goal) = (Vec::new(), goal);
                for &name in names {
                    let (given, then) = self.parts(goal, IMPLIES)?;
                    new.push((name, given));
                    goal = then;
                }
                let rest = self.open(Goal { goal, ..self.assuming(None, &new)? })?;
                self.d.discharge(&new.iter().map(|&(_, given)| given).collect::<Vec<_>>(), rest)
            }
            Rule::ExistsLeft(name, variable) => {
                let (at, some, _) = self.principal(name, EXISTS)?;
                let witness = self.eigenvariable(variable, &here.variables)?;
                let instance = self.d.exprs.open(self.d.goal(some), witness);
                let rest = self.open(self.assuming(Some(at), &[(name, instance)])?)?;
                self.d.exists_elim(some, witness, rest)
            }
            Rule::ExistsRight(term) => {
                self.parts(goal, EXISTS)?;
                let instance = self.d.exprs.open(goal, term);
                let instance = self.show_instead(instance)?;
                self.d.right(Inference::ExistsRight(term), goal, &[instance])
            }
            Rule::ForallLeft(name, ref terms, copy) => {
                let (at, mut instance, _) = self.principal(name, FORALL)?;
                for &term in terms {
                    self.parts(self.d.goal(instance), FORALL)?;
                    instance = self.d.instantiate(instance, &[term]);
                }
                self.having(copy.is_none().then_some(at), copy.unwrap_or(name), instance)?
            }
            Rule::ForallRight(ref names) => {
                let (mut taken, mut goal) = (here.variables.clone(), goal);
                for &name in names {
                    self.parts(goal, FORALL)?;
                    let variable = self.eigenvariable(name, &taken)?;
                    taken.push(variable);
                    goal = self.d.exprs.open(goal, variable);
                }
                let rest = self.show_instead(goal)?;
                self.d.generalise(&taken[here.variables.len()..], rest)
            }
            Rule::Case(name) => self.case(name)?,
            Rule::Back(ref citation) => self.back(citation)?,
            Rule::Apply(ref citation) => self.apply(citation)?,
            Rule::Use(ref citation, name) => {
                let instance = self.cite(citation)?;
                self.having(None, name, instance)?
            }
            Rule::Rewrite { backwards, ref equation, place } => {
                self.rewriting(place, |step, formula| step.rewrite(equation, backwards, formula))?
            }
            Rule::Compute(place) => {
                self.rewriting(place, |step, formula| Ok(step.d.compute(formula)))?
            }
        })
    }

    /// Rewrites a hypothesis, or else the conclusion.
    fn rewriting(
        &mut self,
        place: Option<Name>,
        rewrite: impl FnOnce(&mut Self, Id) -> Result<Rewrites, Diagnostic>,
    ) -> Result<Proved, Diagnostic> {
        let Some(name) = place else {
            let rewrites = rewrite(self, self.goal.goal)?;
            let result = self.show_instead(rewrites.result)?;
            return Ok(self.d.backwards(&rewrites, result));
        };
        let (at, formula) = self.hypothesis(name)?;
        let (rewrites, assumed) = (rewrite(self, formula)?, self.d.assume(formula));
        let result = self.d.forwards(&rewrites, assumed);
        self.having(Some(at), name, result)
    }

    /// `case x`, by an induction on `x` that never uses its hypothesis. The premises' assumptions
    /// are part of the induction formula, so at `suc(x)` the second one asks for `suc(x) > x`.
    fn case(&mut self, name: Name) -> Result<Proved, Diagnostic> {
        let (here, x) = (self.here(), self.d.exprs.variable(name.text));
        if !here.variables.contains(&x) {
            let known = here.variables.iter().map(|&variable| self.d.exprs.name(variable));
            return Err(outline::unknown("free variable", name, known));
        }
        let mut cases = Vec::new();
        for value in [Expr::Zero, Expr::Suc(x)].map(|value| self.d.exprs.make(value)) {
            let goal = self.goal.substituted(&mut self.d.exprs, &[(x, value)]);
            let claim = self.claim(&goal)?;
            self.premise(Leads::Open(goal), &claim, &claim.variables, Some(x));
            cases.push((value, claim.variables));
        }
        let assumptions = self.assumptions();
        let [base, step] = [0, 1].map(|at| {
            let (value, variables) = &cases[at];
            let assumptions =
                [0, 1].map(|at| self.d.exprs.substitute(assumptions[at], &[(x, *value)]));
            let proved = self.instance(at, assumptions[at], variables);
            self.d.discharge(&assumptions, proved)
        });
        let formula = self.d.exprs.implies(&assumptions, here.formula);
        let all = self.d.induction(x, formula, base, step);
        let instance = self.d.instantiate(all, &[x]);
        Ok(self.d.undischarge(assumptions.len() + here.context.len(), instance))
    }
}
