//! Compiles numbers, constructors and arithmetic, and hands the other expressions on.

use num_bigint::BigUint;

use super::compiler::{Compiler, Goal};
use crate::eval::bytecode::{Address, Instruction, Register, Run};
use crate::eval::value::{Tag, Value};
use crate::program::{ConId, Expr, ExprKind, Operator, Prim, Relation};

impl<'p> Compiler<'p> {
    /// The register with the value of `expr`: that of a variable, or else `free`.
    pub(super) fn operand(&mut self, expr: &'p Expr, free: Register) -> Register {
        if let ExprKind::Local(local) = &expr.kind {
            return self.registers[local];
        }
        self.expr(expr, Goal::Into(free), free);
        free
    }

    /// Evaluates from left to right, and moves `free` past the registers that this takes.
    pub(super) fn operands(&mut self, exprs: &'p [Expr], free: &mut Register) -> Vec<Register> {
        let next = |expr| {
            let register = self.operand(expr, *free);
            *free += Register::from(register == *free);
            register
        };
        exprs.iter().map(next).collect()
    }

    pub(super) fn expr(&mut self, expr: &'p Expr, goal: Goal, mut free: Register) {
        self.reach(free);
        let to = goal.register(free);
        match &expr.kind {
            ExprKind::Local(local) => return self.deliver(self.registers[local], goal),
            ExprKind::Call(call) => return self.call(call, goal, free),
            ExprKind::Apply(head, args) => return self.application(head, args, goal, free),
            ExprKind::Case(case) => return self.case(case, goal, free),
            ExprKind::Lambda(params, body) => self.lambda(expr, params, body, to, free),
            ExprKind::Nat(number) => self.number(number, to),
            ExprKind::Con(ConId::SUC, fields) => {
                let from = self.operand(&fields[0], free);
                self.emit(Instruction::Successor { to, from });
            }
            ExprKind::Con(id, fields) => {
                let fields = self.operands(fields, &mut free);
                self.build(to, Tag::constructor(*id), &fields);
            }
            ExprKind::Tuple(parts) => {
                let parts = self.operands(parts, &mut free);
                self.build(to, Tag::tuple(parts.len()), &parts);
            }
            ExprKind::List(elements) => {
                let elements = self.operands(elements, &mut free);
                self.reach(free);
                self.build(free, Tag::constructor(ConId::NIL), &[]);
                for &element in elements.iter().rev() {
                    self.build(free, Tag::constructor(ConId::CONS), &[element, free]);
                }
                return self.deliver(free, goal);
            }
            ExprKind::Prim(Prim::Arithmetic(operator), operands) => {
                self.arithmetic(*operator, operands, to, free)
            }
            ExprKind::Prim(Prim::Compare(relation), operands) => {
                self.truth_value(*relation, operands, to, free)
            }
        }
        self.deliver(to, goal);
    }

    pub(super) fn deliver(&mut self, from: Register, goal: Goal) {
        match goal {
            Goal::Return => self.emit(Instruction::Return { from }),
            Goal::Into(to) if to != from => self.emit(Instruction::Move { to, from }),
            Goal::Into(_) => {}
        }
    }

    pub(super) fn number(&mut self, number: &BigUint, to: Register) {
        match Value::small(number) {
            Some(value) => self.emit(Instruction::Load { to, value }),
            None => {
                self.emit(Instruction::LoadBig { to, index: self.code.big_numbers.len() as u32 });
                self.code.big_numbers.push(number.clone());
            }
        }
    }

    pub(super) fn build(&mut self, to: Register, tag: Tag, fields: &[Register]) {
        let instruction = match *fields {
            [] => Instruction::Load { to, value: tag.at(0) },
            [first, second] => Instruction::BuildPair { to, tag, first, second },
            _ => {
                let fields = Run::append(&mut self.code.fields, fields.iter().copied());
                Instruction::Build { to, tag, fields }
            }
        };
        self.emit(instruction);
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        pair: &'p [Expr; 2],
        to: Register,
        free: Register,
    ) {
        let (left, right) = self.two_operands(pair, free);
        self.emit(match operator {
            Operator::Add => Instruction::Add { to, left, right },
            Operator::Monus => Instruction::Monus { to, left, right },
            Operator::Multiply => Instruction::Multiply { to, left, right },
            Operator::Divide => Instruction::Divide { to, left, right },
            Operator::Remainder => Instruction::Remainder { to, left, right },
        });
    }

    fn truth_value(
        &mut self,
        relation: Relation,
        pair: &'p [Expr; 2],
        to: Register,
        free: Register,
    ) {
        let otherwise = self.label();
        let end = self.label();
        let holds = self.comparison(relation, pair, otherwise, free);
        let truth = |holds| Tag::constructor(ConId::truth(holds));
        self.build(to, truth(holds), &[]);
        self.emit(Instruction::Jump { target: end });
        self.place(otherwise);
        self.build(to, truth(!holds), &[]);
        self.place(end);
    }

    /// Emits a test, and says what the comparison is if it does not jump to `otherwise`.
    pub(super) fn comparison(
        &mut self,
        relation: Relation,
        operands: &'p [Expr; 2],
        otherwise: Address,
        free: Register,
    ) -> bool {
        let (left, right) = self.two_operands(operands, free);
        let equal = Instruction::IfEqual { left, right, otherwise };
        let less = Instruction::IfLess { left, right, otherwise };
        let greater = Instruction::IfLess { left: right, right: left, otherwise };
        let (test, holds) = match relation {
            Relation::Equal => (equal, true),
            Relation::Unequal => (equal, false),
            Relation::Less => (less, true),
            Relation::GreaterEqual => (less, false),
            Relation::Greater => (greater, true),
            Relation::LessEqual => (greater, false),
        };
        self.emit(test);
        holds
    }

    fn two_operands(&mut self, pair: &'p [Expr; 2], mut free: Register) -> (Register, Register) {
        let registers = self.operands(pair, &mut free);
        (registers[0], registers[1])
    }
}
