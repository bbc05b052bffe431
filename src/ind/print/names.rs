//! Gives each variable of a definition a name that nothing else in its scope has.

use hashbrown::HashSet;
use unravel_lang::program::Name;

use crate::ind::tree::{Definition, Local, Program};
use crate::ind::visit::Mention;

#[derive(Default)]
pub struct Names {
    taken: HashSet<Name>,
    /// The names in `taken`, in the order in which they came into scope.
    scope: Vec<Name>,
    of: Vec<Name>,
    used: Vec<bool>,
}

impl Names {
    /// Starts on a definition, and keeps clear of the definitions that it mentions.
    pub fn enter(&mut self, program: &Program, definition: &Definition) {
        self.of.clear();
        self.of.resize(definition.locals.len(), Name::default());
        self.used.clear();
        self.used.resize(definition.locals.len(), false);
        let mut note = |mention| match mention {
            Mention::Value(local) | Mention::Size(local) => self.used[local.index()] = true,
            Mention::Definition(id) => {
                // A hypothesis named like the first part of `chunks.go` would take it for its own.
                self.reserve(Name::new(program[id].name.split('.').next().unwrap_or_default()))
            }
        };
        definition.body.each_mention(&mut note);
        definition.contract.each_mention(&mut note);
    }

    fn reserve(&mut self, name: Name) {
        if self.taken.insert(name.clone()) {
            self.scope.push(name);
        }
    }

    /// Brings into scope a name like `wanted` that is not `barred`.
    pub fn fresh(&mut self, wanted: &str, barred: impl Fn(&str) -> bool) -> Name {
        let stem = wanted.trim_end_matches('\'');
        let primed = (1..=2).map(|count| Name::from_iter([wanted, &"''"[..count]]));
        let numbered = (self.scope.len()..).map(|number| format!("{stem}_{number}").into());
        let mut options = std::iter::once(Name::new(wanted)).chain(primed).chain(numbered);
        let name = options
            .find(|name| !self.taken.contains(name) && !barred(name))
            .expect("the options never end");
        self.reserve(name.clone());
        name
    }

    pub fn bind(&mut self, local: Local, wanted: &str) {
        self.of[local.index()] = self.fresh(wanted, |_| false);
    }

    pub fn assign(&mut self, local: Local, name: Name) {
        self.of[local.index()] = name;
    }

    pub fn of(&self, local: Local) -> &str {
        &self.of[local.index()]
    }

    pub fn is_used(&self, local: Local) -> bool {
        self.used[local.index()]
    }

    pub fn mark(&self) -> usize {
        self.scope.len()
    }

    pub fn release(&mut self, mark: usize) {
        for name in self.scope.drain(mark..) {
            self.taken.remove(&name);
        }
    }
}
