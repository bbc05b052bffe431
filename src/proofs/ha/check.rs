//! Checks each inference of an HA proof against the sequents of its premises.
//!
//! Three printed rules are mended: `∧`-right concludes a conjunction, `=`-left swaps the two sides
//! of its equation, and `∃`-left and `∀`-right need a variable that is not free in the conclusion.

use super::expressions::Expressions;
use super::proof::{Axiom, Expr, HaStep, Inference, Kind, Proof};
use super::refusal::{Reason, Refusal, each, require};

/// Accepts the proof, or says which row is wrong.
pub fn check(proof: &Proof) -> Result<(), Refusal> {
    let mut all = Expressions::new(proof)?;
    each("step", &proof.steps, |at, step| {
        let formulas = step.context.iter().chain([&step.goal]);
        for &formula in formulas {
            all.require_closed(formula, Kind::Formula)?;
        }
        let premises = step.from.iter().map(|&premise| {
            let premise = proof.steps[..at].get(premise as usize).ok_or(Reason::OutOfRange)?;
            Ok((&premise.context[..], premise.goal))
        });
        inference(&mut all, step, &premises.collect::<Result<Vec<_>, Reason>>()?)
    })?;
    each("theorem", &proof.theorems, |_, theorem| {
        require((theorem.step as usize) < proof.steps.len(), Reason::OutOfRange)
    })
}

type Sequent<'p> = (&'p [u32], u32);

pub(super) fn inference(
    all: &mut Expressions,
    step: &HaStep,
    premises: &[Sequent],
) -> Result<(), Reason> {
    use Expr::{And, Equal, Exists, False, Forall, Implies, Or, True};
    use Inference::*;
    let context = &step.context[..];
    let goal = step.goal;
    // The context as `Γ, last`, for the left rules.
    let (last, gamma) = match context.split_last() {
        Some((&last, gamma)) => (Some(all.get(last)), gamma),
        None => (None, context),
    };
    let fits = match (step.by, last, all.get(goal), premises) {
        (Identity, _, _, []) => context == [goal],
        (Exchange(at), _, _, &[(above, same)]) => {
            let at = at as usize;
            let swapped = match (above.split_at_checked(at), context.split_at_checked(at)) {
                (Some((a, [b, c, d @ ..])), Some((w, [x, y, z @ ..]))) => {
                    (a, b, c, d) == (w, y, x, z)
                }
                _ => false,
            };
            swapped && same == goal
        }
        (Contraction, Some(_), _, &[([above @ .., copy], same)]) => {
            (above, Some(copy), same) == (context, context.last(), goal)
        }
        (Weakening, Some(_), _, &[premise]) => premise == (gamma, goal),
        (Cut, _, _, &[left, ([above @ .., cut], same)]) => {
            left == (context, *cut) && (above, same) == (context, goal)
        }
        (EqLeft, Some(Equal(m, n)), _, &[(above, before)]) if above.len() == gamma.len() => {
            for (&a, &b) in above.iter().zip(gamma).chain([(&before, &goal)]) {
                all.require_swapped(a, b, m, n)?;
            }
            true
        }
        (EqRight, _, Equal(m, n), []) => m == n,
        (FalseLeft, Some(False), _, []) | (TrueRight, _, True, []) => true,
        (OrLeft, Some(Or(a, b)), _, &[left, right]) => {
            extends(left, gamma, &[a], goal) && extends(right, gamma, &[b], goal)
        }
        (OrRight0, _, Or(side, _), &[premise]) | (OrRight1, _, Or(_, side), &[premise]) => {
            premise == (context, side)
        }
        (AndLeft, Some(And(a, b)), _, &[premise]) => extends(premise, gamma, &[a, b], goal),
        (AndRight, _, And(a, b), &[left, right]) => left == (context, a) && right == (context, b),
        (ImpliesLeft, Some(Implies(a, b)), _, &[left, right]) => {
            left == (gamma, a) && extends(right, gamma, &[b], goal)
        }
        (ImpliesRight, _, Implies(a, b), &[premise]) => extends(premise, context, &[a], b),
        (ExistsLeft(term), Some(Exists(body)), _, &[([above @ .., instance], same)])
        | (ForallLeft(term), Some(Forall(body)), _, &[([above @ .., instance], same)]) => {
            all.require_instance(body, term, *instance)?;
            (above, same) == (gamma, goal)
        }
        (ExistsRight(term), _, Exists(body), &[(above, instance)])
        | (ForallRight(term), _, Forall(body), &[(above, instance)]) => {
            all.require_instance(body, term, instance)?;
            above == context
        }
        (Axiom(name), None, _, []) => axiom(all, name, goal)?,
        _ => false,
    };
    require(fits, Reason::WrongShape)?;
    match step.by {
        ExistsLeft(variable) | ForallRight(variable) => all.require_fresh(variable, context, goal),
        _ => all.spend(1),
    }
}

/// Whether the premise is `gamma, more ⊢ goal`.
fn extends(premise: Sequent, gamma: &[u32], more: &[u32], goal: u32) -> bool {
    premise.0.strip_suffix(more) == Some(gamma) && premise.1 == goal
}

fn axiom(all: &mut Expressions, name: Axiom, goal: u32) -> Result<bool, Reason> {
    use Expr::*;
    let (Equal(left, right) | Implies(left, right)) = all.get(goal) else { return Ok(false) };
    let at = |expr| all.get(expr);
    // The parts of a well-formed equation are terms, and those of an implication formulas.
    Ok(match (name, at(left), at(right)) {
        (Axiom::ZeroAdd, Add(zero, y), _) => at(zero) == Zero && y == right,
        (Axiom::ZeroMul, Mul(zero, _), Zero) => at(zero) == Zero,
        (Axiom::SucAdd, Add(n, y), Suc(sum)) => matches!(at(n), Suc(x) if at(sum) == Add(x, y)),
        (Axiom::SucMul, Mul(n, y), Add(product, same)) => {
            same == y && matches!(at(n), Suc(x) if at(product) == Mul(x, y))
        }
        (Axiom::ZeroNotSuc, Equal(m, n), False) => matches!((at(m), at(n)), (Zero, Suc(_))),
        (Axiom::SucInjective, Equal(m, n), Equal(x, y)) => (at(m), at(n)) == (Suc(x), Suc(y)),
        (Axiom::Induction, And(base, step), Forall(body)) => {
            let Forall(step) = at(step) else { return Ok(false) };
            let Implies(before, after) = at(step) else { return Ok(false) };
            all.require_substituted(body, base, |all, term, _| all.get(term) == Zero)?;
            all.require_substituted(
                body,
                after,
                |all, term, depth| matches!(all.get(term), Suc(x) if all.get(x) == Bound(depth)),
            )?;
            before == body
        }
        _ => false,
    })
}
