//! The variables that are in scope, innermost last.

use hashbrown::HashMap;

use crate::program::Local;
use crate::text::Span;

/// The outermost variables are searched one by one, which is quicker than hashing so few.
const FEW: usize = 16;

pub struct Variable<'s> {
    pub name: &'s str,
    pub span: Span,
    pub meaning: Meaning,
    /// If a `let` or a `where` binds it: how many such blocks are around that one, and where in it.
    pub binding: Option<(usize, Mention)>,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Local(Local),
    /// With its index among the local functions of the definition.
    Function(usize),
}

/// One of the bindings of a block, by its position among those of its kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mention {
    Value(usize),
    Function(usize),
}

#[derive(Default)]
pub struct Variables<'s> {
    stack: Vec<Variable<'s>>,
    /// The positions of each name, past the first few.
    positions: HashMap<&'s str, Vec<usize>>,
}

impl<'s> Variables<'s> {
    pub fn count(&self) -> usize {
        self.stack.len()
    }

    /// The innermost variable of this name, and its position.
    pub fn find(&self, name: &str) -> Option<(usize, &Variable<'s>)> {
        let inner = (self.stack.len() > FEW).then(|| self.positions.get(name)?.last().copied());
        let same = |it: &Variable| it.name.len() == name.len() && it.name.bytes().eq(name.bytes());
        let outer = || self.stack[..self.stack.len().min(FEW)].iter().rposition(same);
        inner.flatten().or_else(outer).map(|position| (position, &self.stack[position]))
    }

    pub fn push(&mut self, variable: Variable<'s>) {
        if self.stack.len() >= FEW {
            self.positions.entry(variable.name).or_default().push(self.stack.len());
        }
        self.stack.push(variable);
    }

    /// The variables that came into scope after the first `count`.
    pub fn since(&mut self, count: usize) -> &mut [Variable<'s>] {
        &mut self.stack[count..]
    }

    pub fn truncate(&mut self, count: usize) {
        for variable in self.stack.iter().skip(count.max(FEW)) {
            self.positions.get_mut(variable.name).and_then(Vec::pop);
        }
        self.stack.truncate(count);
    }

    pub fn names(&self) -> impl Iterator<Item = &'s str> {
        self.stack.iter().map(|variable| variable.name)
    }
}
