//! Prints what is erased before running: contracts, sizes and proofs.

use super::expr::{APPLICATION, ATOM, OPEN};
use super::printer::{Mode, Printer};
use super::types::Slot;
use crate::ind::tree::*;

impl<'p> Printer<'p> {
    /// Prints a contract without its first `skipped` parameters, and brings its variables into scope.
    pub(super) fn contract(&mut self, contract: &'p Contract, skipped: usize, indent: usize) {
        let params = &contract.params[skipped..];
        let has_conditions = !contract.requires.is_empty() || !contract.conditions.is_empty();
        let plain = !has_conditions
            && contract.ensures.is_empty()
            && params.iter().all(|(_, sort)| matches!(sort, Sort::Value(_)));
        let own = std::ptr::eq(contract, &self.program[self.definition].contract);
        let plain = plain && own;
        let tall = params.iter().any(|(_, sort)| matches!(sort, Sort::Continuation(_)));
        // Each part but the first follows an arrow, and starts a line if it would not fit.
        let mut is_first = true;
        let mut part = |this: &mut Self, print: &dyn Fn(&mut Self)| {
            let after_arrow = |this: &mut Self| {
                this.put("-> ");
                print(this);
            };
            if std::mem::take(&mut is_first) {
                print(this);
            } else if tall && this.mode == Mode::Breaking {
                this.line(indent + 2);
                after_arrow(this);
            } else {
                this.spaced(indent + 4, after_arrow);
            }
        };
        for (local, sort) in params {
            self.declare(*local);
            let name = unravel_lang::program::Name::new(self.names.of(*local));
            part(self, &|this| match sort {
                Sort::Value(ty) if plain => this.ty(ty, &contract.variables, Slot::BesideArrow),
                _ => this.param(&name, sort, contract, indent),
            });
        }
        if has_conditions {
            part(self, &|this| {
                this.put("{");
                this.facts(&contract.requires, &contract.conditions, indent + 4);
                this.put("}");
            });
        }
        let slot = if plain { Slot::Whole } else { Slot::BesideArrow };
        part(self, &|this| this.ty(&contract.result, &contract.variables, slot));
        for (position, promise) in contract.ensures.iter().enumerate() {
            self.put(if position == 0 { "" } else { ";" });
            self.spaced(indent + 4, |this| {
                this.put(if position == 0 { "{" } else { "" });
                this.promise(promise, indent + 4);
            });
        }
        self.put(if contract.ensures.is_empty() { "" } else { "}" });
    }

    /// Prints the short form of a lemma's signature. The current definition is its claim.
    pub(super) fn claim(&mut self) {
        let Definition { contract, body, .. } = &self.program[self.definition];
        for (position, (local, sort)) in contract.params.iter().enumerate() {
            self.declare(*local);
            let name = unravel_lang::program::Name::new(self.names.of(*local));
            self.spaced(4, |this| {
                this.put(if position == 0 { "" } else { "-> " });
                this.param(&name, sort, contract, 0);
            });
        }
        self.operand(0, |this, _| {
            this.put(if contract.params.is_empty() { "{" } else { "-> {" });
            this.expr(body, OPEN, 6);
            this.put("}");
        });
    }

    /// Prints the first `count` parameters as `Eq a =>`, and brings them into scope.
    pub(super) fn context(&mut self, contract: &'p Contract, count: usize) {
        self.needs_format_2 = true;
        let constraints =
            contract.compared(count).map(|at| format!("Eq {}", contract.variables[at]));
        let constraints = constraints.collect::<Vec<_>>().join(", ");
        self.bracketed(count > 1, |this| this.put(&constraints));
        self.put(" => ");
        for (local, _) in &contract.params[..count] {
            self.declare(*local);
        }
    }

    pub(super) fn param(&mut self, name: &str, sort: &'p Sort, owner: &'p Contract, indent: usize) {
        self.put(if matches!(sort, Sort::Bound(_)) { "@(" } else { "(" });
        self.put(name);
        self.put(" : ");
        match sort {
            Sort::Value(ty) | Sort::Bound(Some(ty)) => self.ty(ty, &owner.variables, Slot::Whole),
            Sort::Bound(None) => self.put("size"),
            Sort::Continuation(inner) => {
                let mark = self.names.mark();
                self.contract(inner, 0, indent + 2);
                self.names.release(mark);
            }
        }
        self.put(")");
    }

    fn promise(&mut self, promise: &'p Promise, indent: usize) {
        for &local in &promise.variables {
            self.declare(local);
        }
        let variables = promise.variables.iter().map(|&local| self.names.of(local));
        let head = match promise.tag {
            None => variables.collect(),
            Some(Tag::Tuple(_)) => format!("({})", variables.collect::<Vec<_>>().join(", ")),
            Some(Tag::Con(id)) => variables
                .fold(self.constructor_name(id).into_owned(), |head, field| head + " " + field),
        };
        self.put(&head);
        self.put(" -> ");
        self.facts(&promise.facts, &promise.statements, indent);
    }

    fn facts(&mut self, facts: &'p [Fact], statements: &'p [Statement], indent: usize) {
        self.commas(statements, indent, |this, Statement(id, locals)| this.mention(*id, locals));
        self.put(if facts.is_empty() || statements.is_empty() { "" } else { ", " });
        self.commas(facts, indent, |this, fact| this.fact(fact, indent));
    }

    fn mention(&mut self, id: DefId, locals: &[Local]) {
        self.put(&self.program[id].name);
        for &local in locals {
            self.put(" ");
            self.variable(local);
        }
    }

    fn fact(&mut self, Fact(left, relation, right): &Fact, indent: usize) {
        self.size(left, OPEN, indent);
        self.put(&format!(" {} ", relation.spelling()));
        self.size(right, OPEN, indent);
    }

    pub(super) fn size(&mut self, size: &Size, level: u8, indent: usize) {
        match size {
            _ if self.is_hopeless() => {}
            Size::Of(local) => self.variable(*local),
            Size::Literal(number) => self.put(&number.to_string()),
            Size::Arithmetic(operator, operands) => {
                let spelling = self.spelled(*operator);
                let own = operator.syntax().1;
                self.bracketed(own < level, |this| {
                    this.size(&operands[0], own, indent);
                    // A fact stays on one line, unless it is a sum over many parameters or passes the margin.
                    if matches!(operands[1], Size::Power(..)) || this.is_past_margin() {
                        this.gap(indent)
                    } else {
                        this.put(" ")
                    }
                    this.put(spelling);
                    this.put(" ");
                    this.size(&operands[1], own + 1, indent);
                });
            }
            Size::Power(base, exponent) => self.bracketed(level > APPLICATION, |this| {
                this.needs_format_2 = true;
                this.put(&format!("{base} ^ "));
                this.size(exponent, ATOM, indent);
            }),
            Size::Call(id, locals) => {
                self.bracketed(level > APPLICATION, |this| this.mention(*id, locals))
            }
        }
    }

    /// Prints a number for each proof. The proofs themselves follow the definition.
    pub(super) fn cite(&mut self, proofs: &'p [Proof]) {
        self.needs_format_2 = true;
        let indent = 2 * self.program[self.definition].groups.len();
        let mut numbers = Vec::new();
        for proof in proofs {
            let number = (self.proofs.len() + 1).to_string();
            let text = self.aside(|this| {
                this.line(indent);
                this.put(&format!("by {number} = "));
                this.proof(proof, indent + 4);
            });
            self.proofs.push(text);
            numbers.push(number);
        }
        self.put(&format!(" by {{{}}}", numbers.join(", ")));
    }

    pub(super) fn proofs_in_place(&mut self, proofs: &'p [Proof], indent: usize) {
        for proof in proofs {
            self.spaced(indent + 2, |this| {
                this.put("by ");
                this.proof(proof, indent + 2);
            });
        }
    }

    fn proof(&mut self, proof: &'p Proof, indent: usize) {
        self.put("{");
        match proof {
            _ if self.is_hopeless() => {}
            Proof::Sum(terms) => self.commas(terms, indent, |this, (weight, fact)| {
                let weighted = *weight != 1u32.into();
                this.bracketed(weighted, |this| {
                    if weighted {
                        this.put(&format!("{weight} : "));
                    }
                    this.fact(fact, indent + 4);
                });
            }),
            Proof::Cases(cases) => {
                let case = |this: &mut Self, (fact, proof): &'p (Fact, Proof)| {
                    this.fact(fact, indent + 4);
                    this.put(" ->");
                    this.operand(indent + 2, |this, _| this.proof(proof, indent + 2));
                };
                case(self, &cases[0]);
                self.put(";");
                self.spaced(indent + 4, |this| case(this, &cases[1]));
            }
        }
        self.put("}");
    }
}
