//! The lemmas that each function of a recursive component equals its body.
//!
//! The value of each unit is the call that it stands for. For a function that `solve` defines, that
//! is what its tree gives. For a traversal, it follows the tree by the traversal's own equation.

use unravel_lang::program::FunId;

use super::declarations::unfolding;
use super::inlined::Inlined;
use super::recursive::Recursive;
use crate::rocq::context::Lemmas;
use crate::rocq::ends::Claim;
use crate::rocq::obstacle::{Exported, Mismatch};
use crate::rocq::print::{Scope, spaced};
use crate::rocq::terms::Term;

impl<'a> Recursive<'a> {
    /// The proof that functions are extensional wherever the trees need it.
    pub(super) fn extensionality(&self) -> String {
        self.library(if self.has_lambdas { "with_lambdas" } else { "no_lambdas" })
    }

    /// The tactic that shows a term to be the value of a tree.
    pub(super) fn follow(&self) -> String {
        format!("follow_body {} {} {}", self.extensionality(), self.value, self.body)
    }

    /// Writes the value of each call, the lemma that these are the values of the trees, and the
    /// lemmas that unfold those functions which have none yet.
    pub(super) fn unfoldings(
        &self,
        claims: &[Claim],
        lemmas: &mut [Lemmas],
        texts: &mut Vec<String>,
    ) -> Exported<()> {
        let Recursive { value, body, solution, .. } = self;
        let meaning =
            |unit: usize, scope: &Scope, _| scope.term(&Term::Call(self.units[unit].call())).0;
        texts.push(self.by_cases(value, |c| format!("{} {c}", self.result), meaning));
        if self.trees.iter().any(|tree| tree.has_joins()) {
            let marked = self.context.scope(0).fresh("marked");
            let names = self.functions.iter().map(|&id| self.context.names.function(id));
            let functions = spaced(names.map(|name| format!("(@{name})")));
            texts.push(format!(
                "Local Ltac with_functions {marked} ::= constr:({marked}{functions})."
            ));
        }
        let mut inlined = self.before_solution(claims, lemmas, texts)?;
        let proof = if self.has_own_instances() {
            self.solution_with_instances(claims, lemmas, texts)
        } else {
            let case = |unit| format!("\n  - {}", self.agreement(claims, lemmas, unit));
            let cases: String = (0..self.units.len()).map(case).collect();
            format!("refine ({} _). {}.{cases}", self.library("solution"), self.intros())
        };
        let agrees = self.library("agrees");
        texts.push(format!("Lemma {solution} : {agrees} {body} {value}.\nProof.\n  {proof}\nQed."));
        let mut pending: Vec<usize> = (0..lemmas.len()).collect();
        pending.retain(|&own| lemmas[own].unfolding.is_none());
        while !pending.is_empty() {
            let next = pending.iter().position(|&own| inlined.can_follow(&self.trees[own]));
            let own = pending.remove(next.ok_or(Mismatch::Circular)?);
            let (name, text) = unfolding(self.context, self.functions[own], |args| {
                let lemma = self.library("equation");
                let ext = self.extensionality();
                let ends = self.ends(claims, own, args);
                format!("follow_call ({lemma} {ext} {solution} {ends}).\n  {}.", self.follow())
            });
            texts.push(text);
            lemmas[own].unfolding = Some(name);
            texts.extend(inlined.add(self, lemmas, self.functions[own]));
        }
        Ok(())
    }

    /// Makes ready to unfold each inlined function that can be without the solution. The trees that
    /// its proof follows may inline no others.
    fn before_solution(
        &self,
        claims: &[Claim],
        lemmas: &mut [Lemmas],
        texts: &mut Vec<String>,
    ) -> Exported<Inlined> {
        let mut inlined = Inlined::new(self);
        let solved = |id| self.own(id).filter(|own| !self.by_body.contains(own));
        let is_early = |inlined: &Inlined, id| {
            solved(id).map(|own| &self.trees[own]).is_none_or(|tree| {
                inlined.can_follow(tree) && tree.calls().all(|call| self.is_solved(call.unit))
            })
        };
        while let Some(&id) = inlined.pending.iter().find(|&&id| is_early(&inlined, id)) {
            if let Some(own) = solved(id) {
                let (name, text) = self.early_unfolding(claims, own);
                texts.push(text);
                lemmas[own].unfolding = Some(name);
            }
            texts.extend(inlined.add(self, lemmas, id));
        }
        let instances = self.functions.len()..self.units.len();
        let origins = instances.clone().filter_map(|unit| self.own(self.units[unit].origin));
        let mut followed = instances.chain(origins).chain(self.by_body.iter().copied());
        if followed.all(|unit| inlined.can_follow(&self.trees[unit])) {
            Ok(inlined)
        } else {
            Err(Mismatch::Circular.into())
        }
    }

    /// The tactic that takes any call apart.
    pub(super) fn intros(&self) -> String {
        let patterns: Vec<String> = self.units.iter().map(|it| spaced(self.open(it).1)).collect();
        format!("intros [{}]", patterns.join(" |").trim_start())
    }

    /// The proof that a unit's value is what its tree gives, or else follows the tree.
    pub(super) fn agreement(&self, claims: &[Claim], lemmas: &[Lemmas], unit: usize) -> String {
        if self.is_solved(unit) {
            let ends = self.ends(claims, unit, &self.open(&self.units[unit]).1);
            return format!("left. exact ({} {ends}).", self.library("solve_gives"));
        }
        format!("right. {}", self.by_equation(lemmas, self.units[unit].origin))
    }

    /// The proof that a call of a function that can be unfolded follows its tree.
    pub(super) fn by_equation(&self, lemmas: &[Lemmas], function: FunId) -> String {
        let opening = match self.unfolding(lemmas, function) {
            Some(lemma) => format!("rewrite {lemma}"),
            None => self.context.unfold(function),
        };
        format!("cbn [{}]. {opening}. {}.", self.value, self.follow())
    }

    /// The lemma that unfolds a function, of this component or of an earlier one.
    pub(super) fn unfolding(&self, lemmas: &[Lemmas], function: FunId) -> Option<String> {
        match self.functions.binary_search(&function) {
            Ok(own) => lemmas[own].unfolding.clone(),
            Err(_) => self.context.lemmas[&function].unfolding.clone(),
        }
    }
}
