//! Compiles calls and closures.

use super::compiler::{Compiler, Goal, Job};
use crate::eval::bytecode::{Address, Instruction, NO_TRANSFER, Register, Routine, Run};
use crate::eval::value::{Tag, Value};
use crate::program::{Call, Expr, ExprKind, FunId, Local};

/// How many functions that only pass their arguments on are skipped in one call. They may form a
/// ring, which must still loop.
const MOST_SKIPPED: usize = 8;

impl<'p> Compiler<'p> {
    pub(super) fn call(&mut self, call: &'p Call, goal: Goal, mut free: Register) {
        let arity = self.program[call.function].arity();
        if call.args.len() < arity {
            let to = goal.register(free);
            let start = self.start_of(call.function);
            let held = self.operands(&call.args, &mut free);
            self.closure(Routine { start, arity }, held, to, free);
            return self.deliver(to, goal);
        }
        let (now, later) = call.args.split_at(arity);
        let mut function = call.function;
        let mut args = self.arguments(now, free + 1);
        for _ in 0..MOST_SKIPPED {
            let Some(next) = self.passed_on(function, &args) else { break };
            (function, args) = next;
        }
        let target = self.start_of(function);
        let used = free + 1 + arity as Register;
        if later.is_empty() {
            return self.enter(target, &args, goal, free, used);
        }
        self.enter(target, &args, Goal::Into(free), free, used);
        self.apply(free, later, goal, free);
    }

    /// The call that `id` makes, if all that it does is to call a function with its parameters.
    fn passed_on(&self, id: FunId, args: &[Register]) -> Option<(FunId, Vec<Register>)> {
        let function = &self.program[id];
        let ExprKind::Call(call) = &function.body.kind else { return None };
        let register = |arg: &Expr| {
            let ExprKind::Local(local) = arg.kind else { return None };
            Some(args[function.params.iter().position(|&param| param == local)?])
        };
        let args: Vec<Register> = call.args.iter().map(register).collect::<Option<_>>()?;
        (args.len() == self.program[call.function].arity()).then_some((call.function, args))
    }

    pub(super) fn application(
        &mut self,
        head: &'p Expr,
        args: &'p [Expr],
        goal: Goal,
        mut free: Register,
    ) {
        if let ExprKind::Lambda(params, body) = &head.kind
            && params.len() == args.len()
        {
            let registers = self.operands(args, &mut free);
            self.registers.extend(params.iter().copied().zip(registers));
            return self.expr(body, goal, free);
        }
        let closure = self.operand(head, free + 1);
        self.apply(closure, args, goal, free);
    }

    fn apply(&mut self, closure: Register, args: &'p [Expr], goal: Goal, link: Register) {
        let mut registers = self.arguments(args, link + 2);
        registers.insert(0, closure);
        let target = self.applier(args.len() as u32);
        self.enter(target, &registers, goal, link, link + 1 + registers.len() as Register);
    }

    /// Computes each argument in the register where a callee with its frame at `first` wants it.
    fn arguments(&mut self, args: &'p [Expr], first: Register) -> Vec<Register> {
        args.iter().zip(first..).map(|(arg, register)| self.operand(arg, register)).collect()
    }

    /// Calls `target`. No register from `used` on holds an argument.
    fn enter(
        &mut self,
        target: Address,
        args: &[Register],
        goal: Goal,
        link: Register,
        used: Register,
    ) {
        let first = if goal == Goal::Return { 0 } else { link + 1 };
        let mut spare = used.max(first + args.len() as Register);
        let mut all = Vec::new();
        let mut moves = Vec::new();
        for (to, &from) in (first..).zip(args).filter(|&(to, &from)| to != from) {
            let overwritten = (first..to).contains(&from) && args[(from - first) as usize] != from;
            if overwritten {
                all.push((spare, from));
                moves.push((to, spare));
                spare += 1;
            } else {
                moves.push((to, from));
            }
        }
        self.reach(spare);
        all.append(&mut moves);
        // The call itself makes the last two.
        let mut moves = [(); 2].map(|()| all.pop().unwrap_or(NO_TRANSFER));
        moves.reverse();
        if !all.is_empty() {
            let moves = Run::append(&mut self.code.moves, all);
            self.emit(Instruction::Moves { moves });
        }
        if goal == Goal::Return {
            return self.emit(Instruction::TailCall { target, moves });
        }
        self.emit(Instruction::Call { target, link, moves });
        self.deliver(link, goal);
    }

    pub(super) fn lambda(
        &mut self,
        whole: &'p Expr,
        params: &[Local],
        mut body: &'p Expr,
        to: Register,
        free: Register,
    ) {
        let mut all = whole.free_locals();
        let held = all.iter().map(|local| self.registers[local]).collect();
        all.extend(params);
        while let ExprKind::Lambda(more, inner) = &body.kind {
            all.extend(more);
            body = inner;
        }
        let routine = Routine { arity: all.len(), start: self.schedule(Job::Body(all, body)) };
        self.closure(routine, held, to, free);
    }

    fn closure(&mut self, routine: Routine, mut held: Vec<Register>, to: Register, free: Register) {
        let header = Value::pack(self.code.routines.len() as u32, held.len() as u32);
        self.code.routines.push(routine);
        self.reach(free);
        self.emit(Instruction::Load { to: free, value: header });
        held.insert(0, free);
        self.build(to, Tag::CLOSURE, &held);
    }
}
