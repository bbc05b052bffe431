//! Executes bytecode.
//!
//! The inner loop does only what is quick. For anything else it pauses, and the outer loop grows
//! the stack, collects the heap or computes with big numbers.
//!
//! Invariant: every word of the stack is a valid value, in use or not, because each collection
//! either updates it or cuts it off. So the collector needs no map of the live registers.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_traits::CheckedSub;

use super::bytecode::{APPLY_REST, Code, Instruction, RETURN_FIRST, Register};
use super::heap::Heap;
use super::limits::{Exceeded, Limits, MAX_NUMBER_BITS};
use super::value::{Tag, Value};
use crate::interrupt;
use crate::program::{ConId, Operator};

/// The stack is made ready in pieces of this many words.
const STACK_PIECE: usize = 1 << 10;
/// After this many steps the machine pauses, so that it can be interrupted.
const STEPS_AT_A_TIME: u64 = 1 << 16;
/// A constant that has not been computed yet. It is no real value, since `Zero` is the number 0.
const UNKNOWN: Value = Tag::constructor(ConId::ZERO).at(0);

pub fn run(code: &Code, limits: Limits) -> Result<(Value, Heap<'_>), Exceeded> {
    // Calling the entry is not a step of the program.
    let mut steps_left = limits.steps.map_or(u64::MAX, |steps| steps.saturating_add(1));
    let mut machine = Machine {
        code,
        heap: Heap::new(&code.widths, limits.memory_bytes),
        stack: Vec::new(),
        constants: vec![UNKNOWN; code.constants],
        next: 0,
        base: 0,
        steps: 0,
    };
    machine.grow_stack()?;
    loop {
        interrupt::checkpoint();
        match machine.execute() {
            Pause::Halted => break,
            Pause::OutOfSteps if steps_left == 0 => return Err(Exceeded::Steps),
            Pause::OutOfSteps => {
                machine.steps = steps_left.min(STEPS_AT_A_TIME);
                steps_left -= machine.steps;
            }
            Pause::StackFull => machine.grow_stack()?,
            Pause::HeapFull(wanted) => machine.collect(wanted)?,
            Pause::BigNumber => machine.compute_big()?,
        }
    }
    let mut result = [machine.stack[0]];
    machine.heap.collect([&mut result, &mut []], 0)?;
    Ok((result[0], machine.heap))
}

enum Pause {
    Halted,
    OutOfSteps,
    StackFull,
    HeapFull(usize),
    BigNumber,
}

struct Machine<'c> {
    code: &'c Code,
    heap: Heap<'c>,
    stack: Vec<Value>,
    constants: Vec<Value>,
    /// The instruction to execute next.
    next: usize,
    /// Where the current frame starts.
    base: usize,
    steps: u64,
}

impl Machine<'_> {
    /// Runs until it must pause, with `next` at the instruction to take up again.
    #[inline(never)]
    fn execute(&mut self) -> Pause {
        use Instruction::*;
        let code = self.code;
        let heap = &mut self.heap;
        let stack = &mut self.stack[..];
        let instructions = &code.instructions[..];
        let widest_frame = code.widest_frame;
        let mut next = self.next;
        let mut base = self.base;
        let mut steps = self.steps;
        let mut frame = &mut stack[base..];
        let pause = loop {
            macro_rules! r {
                ($register:expr) => {
                    frame[$register as usize]
                };
            }
            macro_rules! jump {
                ($target:expr) => {{
                    next = $target as usize;
                    continue;
                }};
            }
            macro_rules! require {
                ($holds:expr, $pause:expr) => {
                    if !$holds {
                        break $pause;
                    }
                };
            }
            macro_rules! give_back {
                ($value:expr) => {{
                    let value = $value;
                    let (link, target) = std::mem::replace(&mut stack[base - 1], value).unpack();
                    base -= link + 1;
                    frame = &mut stack[base..];
                    jump!(target)
                }};
            }
            match instructions[next] {
                Move { to, from } => r!(to) = r!(from),
                Moves { moves } => {
                    for &(to, from) in moves.of(&code.moves) {
                        r!(to) = r!(from);
                    }
                }
                Load { to, value } => r!(to) = value,
                LoadBig { .. } => break Pause::BigNumber,
                Add { to, left, right } => {
                    let (left, right) = (r!(left).0, r!(right).0);
                    let sum = left.wrapping_add(right);
                    require!(Value(left | right | sum).is_small(), Pause::BigNumber);
                    r!(to) = Value(sum);
                }
                Monus { to, left, right } => {
                    let (left, right) = (r!(left).0, r!(right).0);
                    require!(Value(left | right).is_small(), Pause::BigNumber);
                    r!(to) = Value(left.saturating_sub(right));
                }
                Multiply { to, left, right } => {
                    let (left, right) = (r!(left).0, r!(right).0);
                    let product = left.saturating_mul(right);
                    require!(Value(left | right | product).is_small(), Pause::BigNumber);
                    r!(to) = Value(product);
                }
                Divide { to, left, right } => {
                    let (left, right) = (r!(left).0, r!(right).0);
                    require!(Value(left | right).is_small(), Pause::BigNumber);
                    r!(to) = Value(left.checked_div(right).unwrap_or(0));
                }
                Remainder { to, left, right } => {
                    let (left, right) = (r!(left).0, r!(right).0);
                    require!(Value(left | right).is_small(), Pause::BigNumber);
                    r!(to) = Value(left.checked_rem(right).unwrap_or(left));
                }
                Successor { to, from } => {
                    let number = r!(from).0;
                    require!(number < i64::MAX as u64, Pause::BigNumber);
                    r!(to) = Value(number + 1);
                }
                Build { to, tag, fields } => {
                    let fields = fields.of(&code.fields);
                    require!(heap.has_room(fields.len()), Pause::HeapFull(fields.len()));
                    let built = tag.at(heap.cells.len());
                    heap.cells.extend(fields.iter().map(|&field| r!(field)));
                    r!(to) = built;
                }
                BuildPair { to, tag, first, second } => {
                    require!(heap.has_room(2), Pause::HeapFull(2));
                    let built = tag.at(heap.cells.len());
                    heap.cells.extend([r!(first), r!(second)]);
                    r!(to) = built;
                }
                Jump { target } => jump!(target),
                IfLess { left, right, otherwise } => {
                    if compare(heap, r!(left), r!(right)).is_ge() {
                        jump!(otherwise)
                    }
                }
                IfEqual { left, right, otherwise } => {
                    if compare(heap, r!(left), r!(right)).is_ne() {
                        jump!(otherwise)
                    }
                }
                IfIs { from, value, otherwise } => {
                    if r!(from) != value {
                        jump!(otherwise)
                    }
                }
                IfPositive { to, from, otherwise } => {
                    let number = r!(from);
                    if number.0 == 0 {
                        jump!(otherwise)
                    }
                    require!(number.is_small(), Pause::BigNumber);
                    r!(to) = Value(number.0 - 1);
                }
                IfTag { to, from, tag, width, otherwise } => {
                    let value = r!(from);
                    if value.tag() != tag {
                        jump!(otherwise)
                    }
                    for offset in 0..width {
                        r!(to + offset) = heap.cells[value.address() + offset as usize];
                    }
                }
                IfPair { to, from, tag, otherwise } => {
                    let value = r!(from);
                    let to = to as usize;
                    if value.tag() != tag {
                        jump!(otherwise)
                    }
                    let address = value.address();
                    frame[to..to + 2].copy_from_slice(&heap.cells[address..address + 2]);
                }
                Switch { from, cases, otherwise } => {
                    let cases = cases.of(&code.cases);
                    let found = cases.binary_search_by_key(&r!(from).head(), |&(head, _)| head);
                    jump!(found.map_or(otherwise, |index| cases[index].1))
                }
                Call { target, link, moves } => {
                    require!(steps > 0, Pause::OutOfSteps);
                    steps -= 1;
                    for (to, from) in moves {
                        r!(to) = r!(from);
                    }
                    r!(link) = Value::pack(link, next as u32 + 1);
                    (base, next) = (base + link as usize + 1, target as usize);
                    frame = &mut stack[base..];
                    require!(frame.len() >= widest_frame, Pause::StackFull);
                    continue;
                }
                TailCall { target, moves } => {
                    require!(steps > 0, Pause::OutOfSteps);
                    steps -= 1;
                    for (to, from) in moves {
                        r!(to) = r!(from);
                    }
                    jump!(target)
                }
                Apply { .. } | ApplyRest => {
                    let (target, raised) = match apply(code, heap, frame, instructions[next]) {
                        Ok(entered) => entered,
                        Err(pause) => break pause,
                    };
                    (base, next) = (base + raised, target);
                    frame = &mut stack[base..];
                    require!(frame.len() >= widest_frame, Pause::StackFull);
                    continue;
                }
                Return { from } => give_back!(r!(from)),
                Recall { constant } => {
                    if self.constants[constant as usize] != UNKNOWN {
                        give_back!(self.constants[constant as usize])
                    }
                }
                Remember { constant, from } => self.constants[constant as usize] = r!(from),
                Halt => break Pause::Halted,
            }
            next += 1;
        };
        (self.next, self.base, self.steps) = (next, base, steps);
        pause
    }

    fn collect(&mut self, wanted: usize) -> Result<(), Exceeded> {
        self.stack.truncate(self.base + self.code.widest_frame);
        self.heap.collect([&mut self.stack, &mut self.constants], wanted)
    }

    fn grow_stack(&mut self) -> Result<(), Exceeded> {
        let needed = self.base + self.code.widest_frame;
        let capacity = self.stack.capacity();
        if needed > capacity {
            // The old stack is still there while it is copied to the new one.
            let wanted = 2 * needed;
            if self.heap.unclaimed() < wanted {
                self.collect(0)?;
            }
            let granted = wanted.min(self.heap.unclaimed());
            if granted < needed + needed / 8 {
                return Err(Exceeded::Stack);
            }
            let more = granted - self.stack.len();
            self.stack.try_reserve_exact(more).map_err(|_| Exceeded::Stack)?;
            self.heap.yield_to_stack(granted - capacity);
        }
        self.stack.resize((needed + STACK_PIECE).min(self.stack.capacity()), Value::default());
        Ok(())
    }

    /// Executes an instruction that reads or makes a big number.
    fn compute_big(&mut self) -> Result<(), Exceeded> {
        use Instruction::*;
        let read = |register: Register| self.heap.number(self.stack[self.base + register as usize]);
        let (to, result): (_, BigUint) = match self.code.instructions[self.next] {
            LoadBig { to, index } => (to, self.code.big_numbers[index as usize].clone()),
            Add { to, left, right } => (to, &*read(left) + &*read(right)),
            Monus { to, left, right } => {
                (to, read(left).checked_sub(&read(right)).unwrap_or_default())
            }
            Multiply { left, right, .. }
                if read(left).bits() + read(right).bits() > MAX_NUMBER_BITS + 1 =>
            {
                return Err(Exceeded::Number);
            }
            Multiply { to, left, right } => (to, &*read(left) * &*read(right)),
            Divide { to, left, right } => (to, Operator::Divide.apply(&read(left), &read(right))),
            Remainder { to, left, right } => {
                (to, Operator::Remainder.apply(&read(left), &read(right)))
            }
            Successor { to, from } => (to, &*read(from) + 1u32),
            IfPositive { to, from, .. } => (to, &*read(from) - 1u32),
            _ => unreachable!("only arithmetic pauses for a big number"),
        };
        self.stack[self.base + to as usize] = self.heap.store(result)?;
        self.next += 1;
        if self.heap.has_room(0) { Ok(()) } else { self.collect(0) }
    }
}

#[inline(always)]
fn compare(heap: &Heap, left: Value, right: Value) -> Ordering {
    #[cold]
    fn compare_big(heap: &Heap, left: Value, right: Value) -> Ordering {
        heap.number(left).cmp(&heap.number(right))
    }
    if Value(left.0 | right.0).is_small() {
        left.cmp(&right)
    } else {
        compare_big(heap, left, right)
    }
}

/// Lays out the call of a closure. Gives the address to go to, and how far the frame moves up.
///
/// With too many arguments, the frame becomes `count, rest…, link` below that of the call.
#[inline(never)]
fn apply(
    code: &Code,
    heap: &mut Heap,
    frame: &mut [Value],
    instruction: Instruction,
) -> Result<(usize, usize), Pause> {
    let (closure, count) = match instruction {
        Instruction::Apply { count } => (frame[0], count as usize),
        _ => (frame[frame[0].0 as usize + 1], frame[0].0 as usize),
    };
    let address = closure.address();
    let (index, held) = heap.cells[address].unpack();
    let routine = code.routines[index];
    let arguments = address + 1..address + 1 + held;
    let missing = routine.arity - held;
    if count < missing {
        if !heap.has_room(1 + held + count) {
            return Err(Pause::HeapFull(1 + held + count));
        }
        frame[0] = Tag::CLOSURE.at(heap.cells.len());
        heap.cells.push(Value::pack(index as u32, (held + count) as u32));
        heap.cells.extend_from_within(arguments);
        heap.cells.extend_from_slice(&frame[1..=count]);
        return Ok((RETURN_FIRST as usize, 0));
    }
    let rest = count - missing;
    let raised = if rest == 0 { 0 } else { rest + 2 };
    if rest > 0 {
        frame[1..=count].rotate_left(missing);
    }
    match missing {
        1 => frame[raised + held] = frame[1 + rest],
        _ => frame.copy_within(1 + rest..=count, raised + held),
    }
    for (register, &argument) in frame[raised..].iter_mut().zip(&heap.cells[arguments]) {
        *register = argument;
    }
    if rest > 0 {
        (frame[0], frame[rest + 1]) =
            (Value(rest as u64), Value::pack(rest as u32 + 1, APPLY_REST));
    }
    Ok((routine.start as usize, raised))
}
