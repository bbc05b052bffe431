//! What the export of one component needs to know of the program and of the components before it.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Program};

use super::conditions::{self, Conditional};
use super::data::Data;
use super::obstacle::{Budget, Exported};
use super::print::{Names, Scope};
use super::terms::{Code, lower};
use super::trees::{Builder, Guide, Tree};
use crate::analysis::calls::Bound;
use crate::analysis::hinted::Hinted;

pub struct Context<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    pub data: &'a Data<'a>,
    pub codes: HashMap<FunId, Code>,
    /// The bounds that some proof uses, by the copy that keeps them.
    pub promises: &'a HashMap<FunId, Vec<&'a Bound>>,
    /// Likewise the inferred preconditions.
    pub preconditions: &'a HashMap<FunId, Vec<&'a Bound>>,
    /// The functions whose code tests a precondition first.
    pub conditional: HashMap<FunId, Conditional>,
    pub hinted: &'a Hinted,
    /// The name of each lemma of the prover's that is exported, by its index.
    pub proved: HashMap<FunId, String>,
    pub budget: Budget,
    pub lemmas: HashMap<FunId, Lemmas>,
    /// Whether the equations of some norm are there to rewrite with.
    pub has_norms: bool,
}

/// What has been proved of an exported function.
#[derive(Clone, Default)]
pub struct Lemmas {
    /// That a recursive function equals its body.
    pub unfolding: Option<String>,
    /// Whether that needs functional extensionality.
    pub extensional: bool,
    /// Whether that is so of it, or of any function that it reaches.
    pub nears_axiom: bool,
    /// Whether it needs the lemmas for trees that look into their own component.
    pub has_instances: bool,
    /// Whether it is defined by its copies, and so has no equation of its own.
    pub is_by_copies: bool,
    pub bounds: Option<String>,
    /// That it keeps what lemmas promise of its results.
    pub keeps: Option<String>,
}

impl<'a> Context<'a> {
    pub fn scope(&self, variables: usize) -> Scope<'a> {
        Scope::new(self.program, self.names, variables)
    }

    /// Lowers a function. It first tests its own precondition, or those inferred for `copy`.
    pub fn add_code(&mut self, id: FunId, copy: FunId) -> Exported<()> {
        let program = self.program;
        let mut code = lower(program, id, &Budget::full())?;
        let inferred = self.preconditions.get(&copy).into_iter().flatten();
        let mut tests: Vec<_> =
            inferred.map(|bound| conditions::test(program, &code.params, bound)).collect();
        tests.extend(self.hinted.required.get(&id).map(|it| conditions::stated(&code, it)));
        if !tests.is_empty() {
            self.conditional.insert(id, conditions::guard(program, &mut code, tests)?);
        }
        self.codes.insert(id, code);
        Ok(())
    }

    /// Runs `work` on a builder of trees for these functions, which are sorted.
    pub fn build<T>(
        &self,
        component: &[FunId],
        guide: Option<&Guide>,
        work: impl FnOnce(&mut Builder) -> Exported<T>,
    ) -> Exported<T> {
        let Context { program, codes, budget, .. } = self;
        let nears_axiom = &|id| self.lemmas.get(&id).is_some_and(|lemmas| lemmas.nears_axiom);
        let units = Vec::new();
        work(&mut Builder {
            program,
            codes,
            budget,
            component,
            guide,
            nears_axiom,
            units,
            matched: Vec::new(),
            depth: 0,
            joins: false,
        })
    }

    /// A tree with every step of a computation whose functions are defined already.
    pub fn steps(&self, work: impl FnOnce(&mut Builder) -> Exported<Tree>) -> Exported<Tree> {
        self.build(&[], Some(&Guide::default()), work)
    }

    /// Takes note of what has been proved of a component.
    pub fn add(&mut self, functions: &[FunId], lemmas: Vec<Lemmas>) {
        let mut nears_axiom = lemmas.iter().any(|it| it.extensional);
        for &id in functions {
            self.program[id].body.each_call(|call| {
                nears_axiom |= self.lemmas.get(&call.function).is_some_and(|it| it.nears_axiom);
            });
        }
        let lemmas = lemmas.into_iter().map(|lemmas| Lemmas { nears_axiom, ..lemmas });
        self.lemmas.extend(functions.iter().copied().zip(lemmas));
    }

    pub fn is_extensional(&self, function: FunId) -> bool {
        self.lemmas.get(&function).is_some_and(|lemmas| lemmas.extensional)
    }

    pub fn is_by_copies(&self, function: FunId) -> bool {
        self.lemmas.get(&function).is_some_and(|lemmas| lemmas.is_by_copies)
    }

    /// Whether a proof of termination, which may use no axiom, can put its body for a call of it.
    pub fn can_unfold(&self, function: FunId) -> bool {
        !self.is_extensional(function) && !self.is_by_copies(function)
    }

    /// The tactic that replaces the first call of a function by its body.
    pub fn unfold(&self, function: FunId) -> String {
        match self.lemmas.get(&function).and_then(|lemmas| lemmas.unfolding.as_ref()) {
            Some(lemma) => format!("rewrite {lemma}"),
            None => format!("unfold {} at 1", self.names.function(function)),
        }
    }

    pub fn bounds_of(&self, copy: FunId) -> &'a [&'a Bound] {
        self.promises.get(&copy).map_or(&[], Vec::as_slice)
    }
}
