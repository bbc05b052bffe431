//! Prints types and their declarations.

use std::borrow::Cow;

use super::printer::Printer;
use crate::ind::tree::{self, *};

/// Where a type stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Whole,
    BesideArrow,
    Argument,
}

fn qualified(name: &str, hidden: bool) -> Cow<'_, str> {
    if hidden { format!("Prelude.{name}").into() } else { name.into() }
}

impl<'p> Printer<'p> {
    pub(super) fn constructor_name(&self, id: ConId) -> Cow<'p, str> {
        let Constructor { name, data, .. } = &self.program[id];
        qualified(name, data.is_built_in() && self.own_constructors.contains(&**name))
    }

    pub(super) fn data_types(&mut self) {
        let program = self.program;
        let own = program.constructors.chunk_by(|a, b| a.data == b.data);
        for constructors in own.skip(BUILT_IN_TYPES) {
            let data = &program[constructors[0].data];
            self.paragraph(0);
            self.put(&format!("data {}", data.name));
            for param in &data.params {
                self.put(&format!(" {param}"));
            }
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

    pub(super) fn ty(&mut self, ty: &'p Type, variables: &[tree::Name], slot: Slot) {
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
                    let name = &*this.program[*data].name;
                    this.put(&qualified(name, data.is_built_in() && this.own_types.contains(name)));
                    for argument in arguments {
                        this.put(" ");
                        this.ty(argument, variables, Slot::Argument);
                    }
                })
            }
        }
    }
}
