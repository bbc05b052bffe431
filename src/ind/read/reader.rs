//! The names that are in scope while a core file is read.

use hashbrown::HashMap;
use unravel_lang::text::Diagnostic;

use super::term::RawTerm;
use crate::codes;
use crate::ind::tree::*;

pub type Read<T> = Result<T, Diagnostic>;

/// What a lower-case name stands for inside a definition.
#[derive(Clone, Copy)]
pub enum Binding {
    Variable(Local),
    Continuation(Local, usize),
    Hypothesis(usize),
}

#[derive(Default)]
pub struct Reader<'s> {
    pub(super) types: HashMap<String, DataId>,
    pub(super) constructors: HashMap<String, ConId>,
    pub(super) definitions: HashMap<String, DefId>,
    pub(super) current: DefId,
    pub(super) locals: Vec<Name>,
    /// The numbered proofs of the current definition that it has not cited yet.
    pub(super) proofs: HashMap<&'s str, RawTerm<'s>>,
    pub(super) scope: HashMap<&'s str, Binding>,
    /// Each binding in `scope`, with the one that it hides.
    pub(super) bindings: Vec<(&'s str, Option<Binding>)>,
}

impl<'s> Reader<'s> {
    pub(super) fn bind(&mut self, name: &'s str, meaning: Binding) {
        if name != "_" {
            self.bindings.push((name, self.scope.insert(name, meaning)));
        }
    }

    pub(super) fn release(&mut self, mark: usize) {
        for (name, hidden) in self.bindings.drain(mark..).rev() {
            match hidden {
                Some(meaning) => self.scope.insert(name, meaning),
                None => self.scope.remove(name),
            };
        }
    }

    pub(super) fn fresh(&mut self, name: &str) -> Local {
        self.locals.push(name.into());
        Local::new(self.locals.len() - 1)
    }

    pub(super) fn new_variable(&mut self, term: &RawTerm<'s>) -> Read<Local> {
        let name = term.variable().ok_or_else(|| expected("a variable", term))?;
        let local = self.fresh(name);
        self.bind(name, Binding::Variable(local));
        Ok(local)
    }
}

pub fn declare<Id>(table: &mut HashMap<String, Id>, name: &RawTerm, id: Id) -> Read<Name> {
    let text = name.dotted().ok_or_else(|| expected("a name", name))?;
    match table.insert(text.clone(), id) {
        None => Ok(text.into()),
        Some(_) => {
            Err(Diagnostic::new(codes::CORE_DECLARED_TWICE, format!("`{text}` is declared twice"))
                .at(name.span, "again here"))
        }
    }
}

pub fn expected(what: &str, term: &RawTerm) -> Diagnostic {
    Diagnostic::new(codes::CORE_SYNTAX, format!("expected {what}")).at(term.span, "here")
}

pub fn unknown(name: &str, term: &RawTerm) -> Diagnostic {
    Diagnostic::new(codes::CORE_NOT_IN_SCOPE, format!("there is no `{name}` here"))
        .at(term.span, "not in scope")
}
