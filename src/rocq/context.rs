//! What the export of one component needs to know of the program and of the components before it.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Program};

use super::data::Data;
use super::obstacle::{Budget, Exported};
use super::print::{Names, Scope};
use super::terms::{Call, Code};
use super::trees::{Builder, Detail, Tree};
use crate::analysis::calls::Bound;

pub struct Context<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    pub data: &'a Data<'a>,
    pub codes: &'a HashMap<FunId, Code>,
    /// The bounds that some proof uses, by the copy that keeps them.
    pub promises: &'a HashMap<FunId, Vec<&'a Bound>>,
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
    pub bounds: Option<String>,
}

impl<'a> Context<'a> {
    pub fn scope(&self, variables: usize) -> Scope<'a> {
        Scope::new(self.program, self.names, variables)
    }

    pub fn builder<'b>(&'b self, component: &'b [FunId], detail: Detail) -> Builder<'b> {
        let Context { program, codes, budget, .. } = self;
        Builder {
            program,
            codes,
            budget,
            component,
            detail,
            merges: false,
            units: Vec::new(),
            depth: 0,
        }
    }

    /// The steps of a call of a function that is defined already.
    pub fn steps(&self, call: &Call) -> Exported<Tree> {
        self.builder(&[], Detail::Steps).unfolded(call)
    }

    /// The tactic that replaces the first call of a function by its body.
    pub fn unfold(&self, function: FunId) -> String {
        match &self.lemmas[&function].unfolding {
            Some(lemma) => format!("rewrite {lemma}"),
            None => format!("unfold {} at 1", self.names.function(function)),
        }
    }

    pub fn bounds_of(&self, copy: FunId) -> &'a [&'a Bound] {
        self.promises.get(&copy).map_or(&[], Vec::as_slice)
    }
}
