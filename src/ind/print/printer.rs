//! The text so far, with its lines and brackets.

use std::ops::Range;

use hashbrown::HashSet;
use unravel_lang::program::Name;

use super::names::Names;
use crate::ind::tree::*;

/// A line is broken at the next chance once it is this long.
const WIDTH: usize = 88;

#[derive(Debug)]
pub struct Printed {
    pub text: String,
    /// For each call: the place that it came from, and where its name stands in `text`.
    pub calls: Vec<(Place, Range<usize>)>,
    /// Where each definition starts in `text`, with the inductions that it opens.
    pub starts: Vec<usize>,
}

pub struct Printer<'p> {
    pub(super) program: &'p Program,
    pub(super) out: Printed,
    pub(super) line_start: usize,
    /// The names of the program's own types and constructors, which hide built-in ones.
    pub(super) own_types: HashSet<&'p str>,
    pub(super) own_constructors: HashSet<&'p str>,
    pub(super) names: Names,
    pub(super) definition: DefId,
    /// The hypotheses in scope, by the position of their parameter.
    pub(super) hypotheses: Vec<(usize, Name)>,
    pub(super) needs_format_2: bool,
}

impl<'p> Printer<'p> {
    pub(super) fn put(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    pub(super) fn line(&mut self, indent: usize) {
        self.put("\n");
        self.line_start = self.out.text.len();
        self.out.text.extend(std::iter::repeat_n(' ', indent));
    }

    /// A space, or a new line if this one is full.
    pub(super) fn gap(&mut self, indent: usize) {
        let full = self.out.text.len() - self.line_start > WIDTH.max(indent + WIDTH / 2);
        if full { self.line(indent + 4) } else { self.put(" ") }
    }

    pub(super) fn paragraph(&mut self, indent: usize) {
        self.put("\n");
        self.line(indent);
    }

    pub(super) fn commas<T>(
        &mut self,
        items: &'p [T],
        indent: usize,
        mut item: impl FnMut(&mut Self, &'p T),
    ) {
        for (position, each) in items.iter().enumerate() {
            if position > 0 {
                self.put(",");
                self.gap(indent);
            }
            item(self, each);
        }
    }

    pub(super) fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.put(if needed { "(" } else { "" });
        inside(self);
        self.put(if needed { ")" } else { "" });
    }

    /// The spelling of an operator that is about to be printed.
    pub(super) fn spelled(&mut self, operator: Operator) -> &'static str {
        self.needs_format_2 |= operator.needs_format_2();
        operator.syntax().0
    }

    pub(super) fn declare(&mut self, local: Local) {
        self.names.bind(local, &self.program[self.definition].locals[local.index()]);
    }

    pub(super) fn variable(&mut self, local: Local) {
        self.out.text.push_str(self.names.of(local));
    }
}
