//! The lemmas that each function of a recursive component equals its body.

use unravel_lang::program::FunId;

use super::declarations::unfolding;
use super::recursive::Recursive;
use crate::rocq::context::Lemmas;
use crate::rocq::ends::Claim;
use crate::rocq::obstacle::{Exported, Obstacle};
use crate::rocq::print::Scope;
use crate::rocq::terms::Term;
use crate::rocq::trees::Tree;

impl<'a> Recursive<'a> {
    fn extensionality(&self) -> String {
        self.library(if self.has_lambdas { "with_lambdas" } else { "no_lambdas" })
    }

    pub(super) fn passes_to_extensional(&self) -> bool {
        self.units
            .iter()
            .any(|unit| self.context.lemmas.get(&unit.origin).is_some_and(|it| it.extensional))
    }

    /// Writes the lemmas that unfold the functions, and names the lemma that they solve the trees.
    pub(super) fn unfoldings(
        &self,
        claims: &[Claim],
        texts: &mut Vec<String>,
    ) -> Exported<(String, Vec<Lemmas>)> {
        let (own, extensional) =
            (self.functions.len(), self.has_lambdas || self.passes_to_extensional());
        let mut lemmas = vec![Lemmas { extensional, ..Lemmas::default() }; own];
        // A function that is also a traversal must be unfolded first, and so must call none.
        let (early, late): (Vec<usize>, Vec<usize>) = (0..own).partition(|&unit| {
            self.units[own..].iter().any(|other| other.origin == self.functions[unit])
        });
        let calls_traversal =
            |node: &Tree| matches!(node, Tree::Call(call, ..) if call.unit >= own);
        if early.iter().any(|&unit| self.trees[unit].any(&calls_traversal)) {
            return Err(Obstacle::PassedToItself);
        }
        let (ext, mut last) = (self.extensionality(), String::new());
        let stages = (!early.is_empty())
            .then_some((own, early))
            .into_iter()
            .chain([(self.units.len(), late)]);
        for (count, units) in stages {
            let (value, solution) = self.solution(count, claims, &lemmas, texts)?;
            for unit in units {
                let (name, text) = unfolding(self.context, self.functions[unit], |args| {
                    let ends = self.ends(claims, unit, &args)?;
                    Ok(format!("follow_call {ext} {value} {} {solution} {ends}.", self.body))
                })?;
                texts.push(text);
                lemmas[unit].unfolding = Some(name);
            }
            last = solution;
        }
        Ok((last, lemmas))
    }

    /// Writes the value of each call, in the source's terms for the first `count` units, and the
    /// lemma that these are the values of the trees. Gives the names of both.
    fn solution(
        &self,
        count: usize,
        claims: &[Claim],
        lemmas: &[Lemmas],
        texts: &mut Vec<String>,
    ) -> Exported<(String, String)> {
        let (names, stem) = (self.context.names, self.context.names.stem(self.functions[0]));
        let [value, solution] =
            ["value", "solution"].map(|it| names.global(&format!("{stem}_{it}")));
        let meaning = |unit: usize, scope: &Scope, args| match unit < count {
            true => Ok(scope.term(&Term::Call(self.units[unit].call())).0),
            false => self.solved(claims, unit, args),
        };
        texts.push(self.by_cases(&value, |c| format!("{} {c}", self.result), meaning)?);
        let (ext, body, mut patterns, mut cases) =
            (self.extensionality(), &self.body, Vec::new(), String::new());
        for (index, unit) in self.units.iter().enumerate() {
            let (_, names) = self.open(unit);
            let opening = match self.functions.binary_search(&unit.origin) {
                Ok(_) if unit.origin == FunId::APPEND => Some(format!("destruct {}", names[1])),
                _ if index < self.functions.len() || index >= count => None,
                Ok(own) => lemmas[own].unfolding.as_ref().map(|lemma| format!("rewrite {lemma}")),
                Err(_) => Some(self.context.unfold(unit.origin)),
            };
            cases += &match opening {
                Some(opening) => format!(
                    "\n  - right. cbn [{value}]. {opening}; follow_body {ext} {value} {body}."
                ),
                None => format!(
                    "\n  - left. exact ({} {}).",
                    self.library("solve_gives"),
                    self.ends(claims, index, &names)?
                ),
            };
            patterns.push(names.join(" "));
        }
        let (agrees, patterns) = (self.library("agrees"), patterns.join(" | "));
        let proof = format!("Proof.\n  intros [{patterns}].{cases}\nQed.");
        texts.push(format!("Lemma {solution} : {agrees} {body} {value}.\n{proof}"));
        Ok((value, solution))
    }
}
