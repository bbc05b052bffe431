//! Prints what is erased before running: contracts, sizes and proofs.

use super::printer::Printer;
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
        let arrow = |this: &mut Self| {
            if tall {
                this.line(indent + 2)
            } else {
                this.gap(indent)
            }
            this.put("-> ");
        };
        for (local, sort) in params {
            self.declare(*local);
            match sort {
                Sort::Value(ty) if plain => self.ty(ty, &contract.variables, Slot::BesideArrow),
                _ => self.param(
                    &unravel_lang::program::Name::new(self.names.of(*local)),
                    sort,
                    contract,
                    indent,
                ),
            }
            arrow(self);
        }
        if has_conditions {
            self.put("{");
            self.facts(&contract.requires, &contract.conditions, indent);
            self.put("}");
            arrow(self);
        }
        self.ty(
            &contract.result,
            &contract.variables,
            if plain { Slot::Whole } else { Slot::BesideArrow },
        );
        for (position, promise) in contract.ensures.iter().enumerate() {
            self.put(if position == 0 { "" } else { ";" });
            self.gap(indent);
            self.put(if position == 0 { "{" } else { "" });
            self.promise(promise, indent);
        }
        self.put(if contract.ensures.is_empty() { "" } else { "}" });
    }

    /// Prints the first `count` parameters as `Eq a =>`, and brings them into scope.
    pub(super) fn context(&mut self, contract: &'p Contract, count: usize) {
        self.needs_format_2 = true;
        let constraints =
            contract.compared(count).map(|at| format!("Eq {}", contract.variables[at]));
        let constraints = constraints.collect::<Vec<_>>().join(", ");
        self.bracketed(count > 1, |this| this.put(&constraints));
        self.put(" => ");
        contract.params[..count].iter().for_each(|(local, _)| self.declare(*local));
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
        promise.variables.iter().for_each(|&local| self.declare(local));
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
        self.commas(facts, indent, Self::fact);
    }

    fn mention(&mut self, id: DefId, locals: &[Local]) {
        self.put(&self.program[id].name);
        for &local in locals {
            self.put(" ");
            self.variable(local);
        }
    }

    fn fact(&mut self, Fact(left, relation, right): &Fact) {
        self.size(left, 0);
        self.put(&format!(" {} ", relation.spelling()));
        self.size(right, 0);
    }

    pub(super) fn size(&mut self, size: &Size, level: u8) {
        match size {
            Size::Of(local) => self.variable(*local),
            Size::Literal(number) => self.put(&number.to_string()),
            Size::Arithmetic(operator, operands) => {
                let (spelling, own) = (self.spelled(*operator), operator.syntax().1);
                self.bracketed(own < level, |this| {
                    this.size(&operands[0], own);
                    this.put(&format!(" {spelling} "));
                    this.size(&operands[1], own + 1);
                });
            }
            Size::Call(id, locals) => {
                self.bracketed(level > super::expr::APPLICATION, |this| this.mention(*id, locals))
            }
        }
    }

    pub(super) fn proof(&mut self, proof: &'p Proof, indent: usize) {
        self.put("{");
        match proof {
            Proof::Sum(terms) => self.commas(terms, indent, |this, (weight, fact)| {
                let weighted = *weight != 1u32.into();
                this.bracketed(weighted, |this| {
                    if weighted {
                        this.put(&format!("{weight} : "));
                    }
                    this.fact(fact);
                });
            }),
            Proof::Cases(cases) => {
                for (position, (fact, proof)) in cases.iter().enumerate() {
                    if position > 0 {
                        self.put(";");
                        self.line(indent + 5);
                    }
                    self.fact(fact);
                    self.put(" -> ");
                    self.proof(proof, indent + 2);
                }
            }
        }
        self.put("}");
    }
}
