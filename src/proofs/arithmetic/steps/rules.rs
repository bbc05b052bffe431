//! Applies each rule of CHA to a goal: computes the premises, and writes out the primitive
//! inferences that lead from them to the goal, structural ones included.

use unravel_lang::text::Diagnostic;

use super::applied::Derived;
use super::goal::Goal;
use super::premises::Application;
use crate::codes;
use crate::proofs::arithmetic::formulas::no_variable;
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
    /// The parts of a formula that must have this shape.
    fn parts(&self, formula: Id, (head, kind): Shape) -> Result<(Id, Id), Diagnostic> {
        if self.d.exprs.get(formula).same_head(head) {
            Ok(self.d.sides(formula))
        } else {
            Err(self.wrong(self.span, format!("`{}` is not {kind}", self.show(formula))))
        }
    }

    /// The position of the hypothesis that a left rule acts on, its proof, and its parts.
    fn principal(
        &mut self,
        name: Name,
        shape: Shape,
    ) -> Result<(usize, Proved, (Id, Id)), Diagnostic> {
        let (at, formula) = self.hypothesis(name)?;
        let parts = self.parts(formula, shape).map_err(|fault| self.if_implication(fault, name))?;
        Ok((at, self.d.assume(formula), parts))
    }

    /// What `use` gives still has the hypotheses of what it cites, which is easy to miss.
    fn if_implication(&self, fault: Diagnostic, name: Name) -> Diagnostic {
        let formula = self.hypothesis(name).map(|(_, formula)| self.d.exprs.get(formula));
        let Ok(Expr::Implies(given, _)) = formula else { return fault };
        let h = name.text;
        let condition = self.show(given);
        fault.with_hint(match self.goal.name_of(given) {
            Some(known) => format!(
                "first take `{condition} →` off with `implies-left {h}`, and a branch `| identity` \
                 for `{known}`; unlike `apply`, `use` keeps the conditions of what it cites"
            ),
            None => format!("first take `{condition} →` off with `implies-left {h}`"),
        })
    }

    /// The variable that `∃`-left or `∀`-right introduces, given those that are `taken`.
    fn eigenvariable(&mut self, name: Name, taken: &[Id]) -> Result<Id, Diagnostic> {
        if self.d.exprs.symbol_named(name.text).is_some() {
            return Err(no_variable(name));
        }
        let variable = self.d.exprs.variable(name.text);
        if !taken.contains(&variable) {
            return Ok(variable);
        }
        Err(Diagnostic::new(codes::NOT_FRESH, format!("`{}` is not fresh", name.text))
            .at(name.span, "this variable is already free in the goal")
            .with_hint("choose a new name"))
    }

    pub fn derive(&mut self, rule: &Rule) -> Result<Derived, Diagnostic> {
        let here = self.here();
        let goal = self.goal.goal;
        Ok(Derived::From(match *rule {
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
                let context = after.formulas();
                let proved = self.open(after)?;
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
                let mut new = Vec::new();
                let mut goal = goal;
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
                let mut taken = here.variables.clone();
                let mut goal = goal;
                for &name in names {
                    self.parts(goal, FORALL)?;
                    let variable = self.eigenvariable(name, &taken)?;
                    taken.push(variable);
                    goal = self.d.exprs.open(goal, variable);
                }
                let rest = self.show_instead(goal)?;
                self.d.generalise(&taken[here.variables.len()..], rest)
            }
            Rule::Case(name) => return self.case(name),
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
        }))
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
            return Ok(self.d.backwards(self.rewrites.insert(rewrites), result));
        };
        let (at, formula) = self.hypothesis(name)?;
        let rewrites = rewrite(self, formula)?;
        let assumed = self.d.assume(formula);
        let result = self.d.forwards(self.rewrites.insert(rewrites), assumed);
        self.having(Some(at), name, result)
    }

    fn case(&mut self, name: Name) -> Result<Derived, Diagnostic> {
        let variables = &self.here().variables;
        let Some(&x) = variables.iter().find(|&&x| self.d.exprs.name(x) == name.text) else {
            let known = variables.iter().map(|&variable| self.d.exprs.name(variable));
            return Err(outline::unknown("free variable", name, known));
        };
        for value in [Expr::Zero, Expr::Suc(x)] {
            let split = (x, self.d.exprs.make(value));
            let goal = self.goal.substituted(&mut self.d.exprs, &[split]);
            self.premise(goal, Some(split))?;
        }
        Ok(Derived::ByCases(x))
    }
}
