//! Writes a core program as text that is meant to be read, and that [`read`](super::read) takes
//! back. This file has the declarations.

mod expr;
mod facts;
mod names;

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::HashSet;
use unravel_lang::program::Name;

use super::VERSION;
use super::tree::{self, *};
use names::Names;

/// A line is broken at the next chance once it is this long.
const WIDTH: usize = 88;

#[derive(Debug)]
pub struct Printed {
    pub text: String,
    /// For each call: the place that it came from, and where its name stands in `text`.
    pub calls: Vec<(Place, Range<usize>)>,
}

struct Printer<'p> {
    program: &'p Program,
    out: Printed,
    line_start: usize,
    /// The names of the program's own types and constructors, which hide built-in ones.
    own_types: HashSet<&'p str>,
    own_constructors: HashSet<&'p str>,
    names: Names,
    definition: DefId,
    /// The hypotheses in scope, by the position of their parameter.
    hypotheses: Vec<(usize, Name)>,
}

/// A group that is being printed: its bound's name, and the scope from before it.
struct OpenGroup {
    bound: Name,
    mark: usize,
}

pub fn print(program: &Program) -> Printed {
    let own_constructors = program.constructors.iter().filter(|each| each.data >= BUILT_IN_TYPES);
    let mut printer = Printer {
        program,
        out: Printed { text: format!("core {VERSION}"), calls: Vec::new() },
        line_start: 0,
        own_types: program.data[BUILT_IN_TYPES..].iter().map(|data| &*data.name).collect(),
        own_constructors: own_constructors.map(|constructor| &*constructor.name).collect(),
        names: Names::default(),
        definition: 0,
        hypotheses: Vec::new(),
    };
    printer.data_types();
    printer.definitions();
    printer.put("\n");
    printer.out
}

impl<'p> Printer<'p> {
    fn put(&mut self, text: &str) {
        self.out.text.push_str(text);
    }

    fn line(&mut self, indent: usize) {
        self.put("\n");
        self.line_start = self.out.text.len();
        self.out.text.extend(std::iter::repeat_n(' ', indent));
    }

    /// A space, or a new line if this one is full.
    fn gap(&mut self, indent: usize) {
        let full = self.out.text.len() - self.line_start > WIDTH.max(indent + WIDTH / 2);
        if full { self.line(indent + 4) } else { self.put(" ") }
    }

    fn paragraph(&mut self, indent: usize) {
        self.put("\n");
        self.line(indent);
    }

    fn commas<T>(&mut self, items: &'p [T], indent: usize, mut item: impl FnMut(&mut Self, &'p T)) {
        for (position, each) in items.iter().enumerate() {
            if position > 0 {
                self.put(",");
                self.gap(indent);
            }
            item(self, each);
        }
    }

    fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.put(if needed { "(" } else { "" });
        inside(self);
        self.put(if needed { ")" } else { "" });
    }

    fn constructor_name(&self, id: ConId) -> Cow<'p, str> {
        let Constructor { name, data, .. } = &self.program.constructors[id];
        qualified(name, *data < BUILT_IN_TYPES && self.own_constructors.contains(&**name))
    }

    fn data_types(&mut self) {
        let program = self.program;
        let own = program.constructors.chunk_by(|a, b| a.data == b.data);
        for constructors in own.skip(BUILT_IN_TYPES) {
            let data = &program.data[constructors[0].data];
            self.paragraph(0);
            self.put(&format!("data {}", data.name));
            data.params.iter().for_each(|param| self.put(&format!(" {param}")));
            for (position, constructor) in constructors.iter().enumerate() {
                self.gap(0);
                self.put(if position == 0 { "= " } else { "| " });
                self.put(&constructor.name);
                for field in &constructor.fields {
                    self.put(" ");
                    self.ty(field, &data.params, Slot::Argument);
                }
            }
        }
    }

    fn ty(&mut self, ty: &'p Type, variables: &[tree::Name], slot: Slot) {
        match ty {
            Type::Var(index) => self.put(&variables[*index]),
            Type::Tuple(parts) => self.bracketed(true, |this| {
                for (position, part) in parts.iter().enumerate() {
                    this.put(if position > 0 { ", " } else { "" });
                    this.ty(part, variables, Slot::Whole);
                }
            }),
            Type::Arrow(parts) => self.bracketed(slot != Slot::Whole, |this| {
                this.ty(&parts.0, variables, Slot::BesideArrow);
                this.put(" -> ");
                this.ty(&parts.1, variables, Slot::Whole);
            }),
            Type::Data(data, arguments) => {
                self.bracketed(slot == Slot::Argument && !arguments.is_empty(), |this| {
                    let name = &*this.program.data[*data].name;
                    this.put(&qualified(
                        name,
                        *data < BUILT_IN_TYPES && this.own_types.contains(name),
                    ));
                    for argument in arguments {
                        this.put(" ");
                        this.ty(argument, variables, Slot::Argument);
                    }
                })
            }
        }
    }

    fn definitions(&mut self) {
        let definitions = &self.program.definitions;
        let grouped = definitions.iter().any(|each| !each.groups.is_empty());
        let global: HashSet<&str> =
            definitions.iter().filter(|_| grouped).map(|each| &*each.name).collect();
        let mut open: Vec<OpenGroup> = Vec::new();
        for (id, definition) in definitions.iter().enumerate() {
            let kept = id
                .checked_sub(1)
                .map_or(0, |before| definition.shared_groups(&definitions[before]));
            if let Some(closed) = open.drain(kept..).next() {
                self.names.release(closed.mark);
            }
            self.hypotheses.truncate(kept);
            self.paragraph(2 * kept);
            for depth in kept..definition.groups.len() {
                open.push(self.open_group(definition, depth, &global));
            }
            let mark = self.names.mark();
            self.definition = id;
            self.names.enter(self.program, definition);
            for ((local, _), group) in definition.contract.params.iter().zip(&open) {
                self.names.assign(*local, group.bound.clone());
            }
            self.definition(definition);
            self.names.release(mark);
        }
    }

    fn open_group(
        &mut self,
        first: &'p Definition,
        depth: usize,
        global: &HashSet<&str>,
    ) -> OpenGroup {
        let (local, sort) = &first.contract.params[depth];
        let mark = self.names.mark();
        let bound = self.names.fresh(&first.locals[*local], |name| global.contains(name));
        let hypothesis =
            self.names.fresh(&format!("smaller_{bound}"), |name| global.contains(name));
        self.put("ind ");
        self.param(&bound, sort, &first.contract, 0);
        self.put(&format!(" with {hypothesis} of"));
        self.line(2 * depth + 2);
        self.hypotheses.push((depth, hypothesis));
        OpenGroup { bound, mark }
    }

    fn definition(&mut self, definition: &'p Definition) {
        let Definition { name, contract, groups, inductions, body, .. } = definition;
        let (depth, mut indent) = (groups.len(), 2 * groups.len());
        self.put(name);
        self.put(" : ");
        self.contract(contract, depth, indent);
        self.line(indent);
        self.put(name);
        self.put(" =");
        let mut in_lambda = false;
        for (position, (local, sort)) in contract.params.iter().enumerate().skip(depth) {
            let mark = if matches!(sort, Sort::Bound(_)) { "@" } else { "" };
            let param = Name::new(self.names.of(*local));
            let is_induction = inductions.contains(&position);
            if is_induction && in_lambda {
                self.put(" ->");
            }
            if self
                .hypotheses
                .last()
                .is_some_and(|&(last, _)| last >= depth && last + 1 == position)
            {
                indent = (indent + 2).min(2 * depth + 16);
                self.line(indent);
            } else {
                self.gap(indent);
            }
            if is_induction {
                let hypothesis = self.names.fresh(&format!("smaller_{param}"), |_| false);
                self.put(&format!("ind {mark}{param} with {hypothesis} ->"));
                self.hypotheses.push((position, hypothesis));
            } else {
                self.put(if in_lambda { "" } else { "\\" });
                self.put(mark);
                self.put(&param);
            }
            in_lambda = !is_induction;
        }
        self.put(if in_lambda { " ->" } else { "" });
        self.definition_body(body, indent);
    }
}

/// Where a type stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Whole,
    BesideArrow,
    Argument,
}

fn qualified(name: &str, hidden: bool) -> Cow<'_, str> {
    if hidden { format!("Prelude.{name}").into() } else { name.into() }
}
