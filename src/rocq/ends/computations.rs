//! The steps of a script for a computation that makes no recursive call: it is named, with its
//! linear facts, or else calculated or unfolded as the record says.

use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, Prim, Relation};

use super::numbers::Answer;
use super::path::Path;
use super::script::{Script, Then};
use crate::analysis::record::{Address, Reduction};
use crate::rocq::obstacle::{Exported, Mismatch};
use crate::rocq::print::{ATOM, LARGEST_NUMERAL, Scope, Text, follow};
use crate::rocq::terms::{Call, Callee, Env, Term};
use crate::rocq::trees::{Frame, Own, Tree};

impl<'a> Script<'a> {
    pub(super) fn compute(
        &self,
        value: &Term,
        step: Option<&Reduction>,
        address: Address,
        then: Then,
        path: Path<'a>,
    ) -> Exported<String> {
        let context = self.context;
        let value = path.known.resolve(value);
        match (&value, step) {
            (Term::Apply(function, args), _)
                if self.derivation.is_some() && function.as_closure(context.program).is_some() =>
            {
                let tree = context.steps(|builder| builder.applied(function, args))?;
                self.unfold(&tree, "", address, then, path)
            }
            (Term::Call(call), Some(&Reduction::Unfolded(id))) if context.can_unfold(id) => {
                let tree = context.steps(|builder| builder.unfolded(call))?;
                self.unfold(&tree, &format!("{}. ", context.unfold(id)), address, then, path)
            }
            (Term::Call(_), Some(&Reduction::Unfolded(id))) => Err(Mismatch::Helper(id).into()),
            (Term::Call(_), Some(_)) => Err(Mismatch::Uneven.into()),
            (Term::Prim(..), Some(Reduction::Calculated(number))) => {
                self.calculated(number, then, path)
            }
            (Term::Prim(..), Some(&Reduction::Decided(answer))) => {
                self.bind(&value, Some(Head::Con(ConId::truth(answer))), then, path)
            }
            (Term::Nat(number), _) => {
                self.bind(&value, Some(Head::Nat(number.clone())), then, path)
            }
            (Term::Is(tested, number), _) => {
                let answer = match path.numbers.has_head(tested, &Head::Nat(number.clone())) {
                    Answer::Known(answer) => Some(Head::Con(ConId::truth(answer))),
                    Answer::Hidden(_) => None,
                };
                self.bind(&value, answer, then, path)
            }
            _ => self.bind(&value, None, then, path),
        }
    }

    /// Puts a number for the operation that gives it. `lia` checks that in binary.
    fn calculated(&self, number: &BigUint, then: Then, path: Path<'a>) -> Exported<String> {
        let lemma = self.lemma("ends_calculated");
        let shown = Text::number(number).at(ATOM);
        let value = Term::Nat(number.clone());
        let rest = if *number > LARGEST_NUMERAL.into() {
            self.bind(&value, Some(Head::Nat(number.clone())), then, path)?
        } else {
            let frame = then.frame.with(then.frame.env.with_one(then.var, value));
            self.refine("ends_known", "") + &self.walk(then.rest, &frame, path)?
        };
        Ok(format!("refine ({lemma} {shown} _ _); [arithmetic |].\n{rest}"))
    }

    /// Names a value, with the linear facts about it. Arithmetic may have `decided` it.
    fn bind(
        &self,
        value: &Term,
        decided: Option<Head>,
        then: Then,
        mut path: Path<'a>,
    ) -> Exported<String> {
        let (result, frame) = path.result(then.var, then.frame);
        let name = path.scope.name(&result);
        let equation = path.scope.fresh(&format!("is_{name}"));
        let mut line = format!("refine ({} _). intros {name} {equation}.", self.lemma("ends_bind"));
        if let Some(fact) = self.fact(value, &path.scope) {
            line += &format!(" apply {fact} in {equation}.");
        }
        if let Some(head) = decided {
            path.numbers.decide(&result, head);
        } else if let Term::Is(tested, number) = value {
            path.tests.insert(result, ((**tested).clone(), number.clone()));
        }
        Ok(format!("{line}\n{}", self.walk(then.rest, &frame, path)?))
    }

    /// The lemma that turns the equation for a value into linear facts.
    fn fact(&self, value: &Term, scope: &Scope) -> Option<String> {
        let name = match value {
            Term::Is(..) => "eqb_fact",
            Term::Prim(Prim::Compare(relation), _) => match relation {
                Relation::Equal => "eqb_fact",
                Relation::Unequal => "neqb_fact",
                Relation::Less | Relation::Greater => "ltb_fact",
                Relation::LessEqual | Relation::GreaterEqual => "leb_fact",
            },
            // `lia` reads the equation of each operator as it stands.
            Term::Prim(Prim::Arithmetic(_), _) => return None,
            Term::Call(call @ Call { types, .. }) if self.derivation.is_some() => {
                let lemma = self.bounds_lemma(call)?;
                let instance = self.instance(scope, types);
                return Some(if types.is_empty() {
                    lemma.clone()
                } else {
                    format!("({lemma}{instance})")
                });
            }
            _ => return None,
        };
        Some(self.lemma(name))
    }

    pub(super) fn bounds_lemma(&self, call: &Call) -> Option<&String> {
        let Callee::Function(id) = call.callee else { return None };
        self.context.lemmas.get(&id)?.bounds.as_ref()
    }

    /// Goes into the steps of a computation. `opening` is the tactic that shows them to Rocq.
    fn unfold(
        &self,
        tree: &Tree,
        opening: &str,
        address: Address,
        then: Then,
        mut path: Path<'a>,
    ) -> Exported<String> {
        let ty = path.scope.ty(&then.frame.env.ty(then.var.ty())).at(ATOM);
        let lead = format!("refine ({} (body := {}) {ty}", self.lemma("ends_unfold"), self.body);
        let lead = follow(&lead, &tree.print(&path.scope, Own::default()).at(ATOM), 2);
        path.callers.push((then.var.clone(), then.rest.clone(), then.frame.clone()));
        let inside = self.walk(tree, &Frame::new(Env::default(), address), path)?;
        Ok(format!("{lead} _ _).\n{{ {opening}follow_plain. }}\n{inside}"))
    }
}
