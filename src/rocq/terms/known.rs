//! What the matches on one path have shown of its variables.

use super::env::Env;
use super::term::{Term, Var};

/// Invariant: no value mentions a variable that has a value.
#[derive(Clone, Default)]
pub struct Known(Env);

impl Known {
    pub fn learn(&mut self, var: &Var, value: &Term) {
        let value = self.resolve(value);
        let only = Env::default().with_one(var, value.clone());
        for earlier in self.0.vars.values_mut() {
            *earlier = only.term(earlier);
        }
        self.0.vars.insert(var.clone(), value);
    }

    pub fn has(&self, var: &Var) -> bool {
        self.0.vars.contains_key(var)
    }

    /// The term with all that is known of its variables written out.
    pub fn resolve(&self, term: &Term) -> Term {
        self.0.term(term)
    }

    /// The same as a substitution.
    pub fn env(&self) -> &Env {
        &self.0
    }
}
