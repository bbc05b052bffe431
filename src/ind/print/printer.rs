//! The text so far, with its lines and brackets.
//!
//! A form is first tried on one line, and printed again over several if that fails. An attempt stops
//! at the margin, so the work is linear in the text.

use std::ops::Range;

use hashbrown::HashSet;
use unravel_lang::program::Name;

use super::names::Names;
use crate::ind::tree::*;

/// What is kept on one line must end by this column.
const WIDTH: usize = 100;
/// A row of small things is broken at the next chance once its line is this long.
const FULL: usize = 84;

/// Past this column alternatives go in braces, so that deep nesting gives text of linear size.
pub const DEEPEST_INDENT: usize = 60;

/// Whether lines may be broken.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Breaking,
    /// An attempt to keep something on one line, which is taken back if it fails.
    Flat,
    Failed,
}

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
    pub(super) mode: Mode,
    /// The numbered proofs that will follow the current definition, each with its line break.
    pub(super) proofs: Vec<String>,
}

impl<'p> Printer<'p> {
    pub(super) fn put(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    /// A new line, or in an attempt to do without, a space.
    pub(super) fn line(&mut self, indent: usize) {
        if self.mode != Mode::Breaking {
            return self.put(" ");
        }
        self.put("\n");
        self.line_start = self.out.text.len();
        self.out.text.extend(std::iter::repeat_n(' ', indent));
    }

    /// A space, or a new line if this one is full.
    pub(super) fn gap(&mut self, indent: usize) {
        let full = self.column() > FULL.max(indent + FULL / 2);
        if full { self.line(indent + 4) } else { self.put(" ") }
    }

    fn column(&self) -> usize {
        self.out.text.len() - self.line_start
    }

    pub(super) fn is_past_margin(&self) -> bool {
        self.column() > WIDTH
    }

    /// Whether an attempt is under way that has failed, so that nothing more need be printed.
    pub(super) fn is_hopeless(&self) -> bool {
        self.mode == Mode::Failed || self.mode == Mode::Flat && self.is_past_margin()
    }

    /// Prints something on the current line if it fits there, and says whether it did.
    pub(super) fn flat(&mut self, print: impl FnOnce(&mut Self)) -> bool {
        if self.mode != Mode::Breaking {
            print(self);
            return true;
        }
        let length = self.out.text.len();
        let calls = self.out.calls.len();
        let proofs = self.proofs.len();
        let mark = self.names.mark();
        self.mode = Mode::Flat;
        print(self);
        let fits = !self.is_hopeless();
        self.mode = Mode::Breaking;
        if !fits {
            self.out.text.truncate(length);
            self.out.calls.truncate(calls);
            self.proofs.truncate(proofs);
            self.names.release(mark);
        }
        fits
    }

    /// Prints something after a space if all of it fits there, and else on a new line.
    pub(super) fn spaced(&mut self, indent: usize, mut print: impl FnMut(&mut Self)) {
        let fits = self.flat(|this| {
            this.put(" ");
            print(this);
        });
        if !fits {
            self.line(indent);
            print(self);
        }
    }

    /// The same, but on a line that has hardly begun it stays, and is broken inside. `print` gets the
    /// indentation for that.
    pub(super) fn operand(&mut self, indent: usize, mut print: impl FnMut(&mut Self, usize)) {
        let fits = self.flat(|this| {
            this.put(" ");
            print(this, indent);
        });
        if !fits && self.column() < indent + WIDTH / 3 {
            self.put(" ");
            print(self, indent);
        } else if !fits {
            self.line(indent + 4);
            print(self, if indent < DEEPEST_INDENT { indent + 4 } else { indent });
        }
    }

    /// The text of something that is printed elsewhere, and starts a line there.
    pub(super) fn aside(&mut self, print: impl FnOnce(&mut Self)) -> String {
        let start = self.out.text.len();
        let line_start = self.line_start;
        let mode = std::mem::replace(&mut self.mode, Mode::Breaking);
        print(self);
        self.mode = mode;
        self.line_start = line_start;
        self.out.text.split_off(start)
    }

    pub(super) fn paragraph(&mut self, indent: usize) {
        self.put("\n");
        self.line(indent);
    }

    pub(super) fn commas<T: Copy>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        indent: usize,
        mut item: impl FnMut(&mut Self, T),
    ) {
        for (position, each) in items.into_iter().enumerate() {
            if self.is_hopeless() {
                return;
            } else if position == 0 {
                item(self, each);
            } else {
                self.put(",");
                self.spaced(indent + 4, |this| item(this, each));
            }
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
