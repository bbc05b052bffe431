//! Writes a value in the syntax of the language.
//!
//! A shared value can be exponentially longer as text, so a long part that comes again is copied
//! from where it was first written: even a text that passes the limit gets there quickly.

use std::fmt::Write;
use std::ops::Range;

use hashbrown::HashMap;

use super::heap::Heap;
use super::limits::Exceeded;
use super::value::{Shape, Tag, Value};
use crate::program::{ConId, Program};

/// A shorter text is quicker to write again than to remember.
const WORTH_COPYING: usize = 256;

enum Task {
    Value(Value),
    /// A space, and a field of a constructor.
    Field(Value),
    /// What remains of a list after an element.
    Rest(Value),
    Char(char),
    /// The end of a value whose text started at this offset.
    End(Value, usize),
}

pub fn print(program: &Program, heap: &Heap, value: Value) -> Result<String, Exceeded> {
    // A vector that doubles needs its old and its new room at once.
    let most_bytes = heap.unused() * size_of::<Value>() / 2;
    let mut text = String::new();
    let mut tasks = vec![Task::Value(value)];
    let mut written: HashMap<u64, Range<usize>> = HashMap::new();
    while let Some(task) = tasks.pop() {
        let records = (tasks.len() + written.len()) * size_of::<Task>();
        let room = most_bytes.checked_sub(text.len() + records).ok_or(Exceeded::Text)?;
        match task {
            Task::Value(value) => match written.get(&value.0) {
                Some(earlier) if earlier.len() > room => return Err(Exceeded::Text),
                Some(earlier) => {
                    text.try_reserve(earlier.len()).map_err(|_| Exceeded::Text)?;
                    text.extend_from_within(earlier.clone());
                }
                None => start(program, heap, value, &mut text, &mut tasks),
            },
            Task::Field(value) => {
                text.push(' ');
                if matches!(value.shape(), Shape::Constructor(id) if id != ConId::CONS)
                    && !heap.fields(value).is_empty()
                {
                    text.push('(');
                    tasks.push(Task::Char(')'));
                }
                tasks.push(Task::Value(value));
            }
            Task::Rest(list) if list.tag() == Tag::constructor(ConId::NIL) => text.push(']'),
            Task::Rest(list) => {
                text.push_str(", ");
                tasks.extend(element(heap, list));
            }
            Task::Char(char) => text.push(char),
            Task::End(value, from) if text.len() - from >= WORTH_COPYING => {
                written.insert(value.0, from..text.len());
            }
            Task::End(..) => {}
        }
    }
    Ok(text)
}

/// Writes the start of a value, and leaves the rest of it as tasks.
fn start(program: &Program, heap: &Heap, value: Value, text: &mut String, tasks: &mut Vec<Task>) {
    tasks.push(Task::End(value, text.len()));
    match value.shape() {
        Shape::Small => _ = write!(text, "{}", value.0),
        Shape::Big => _ = write!(text, "{}", heap.number(value)),
        Shape::Closure => text.push_str("<function>"),
        Shape::Constructor(ConId::NIL) => text.push_str("[]"),
        Shape::Constructor(ConId::CONS) => {
            text.push('[');
            tasks.extend(element(heap, value));
        }
        Shape::Constructor(id) => {
            text.push_str(&program[id].name);
            tasks.extend(heap.fields(value).iter().rev().map(|&field| Task::Field(field)));
        }
        Shape::Tuple(_) => {
            text.push('(');
            tasks.push(Task::Char(')'));
            for (position, &part) in heap.fields(value).iter().enumerate().rev() {
                tasks.push(Task::Value(part));
                if position > 0 {
                    tasks.extend([Task::Char(' '), Task::Char(',')]);
                }
            }
        }
        Shape::Moved => unreachable!("only the collector sees a cell that has moved"),
    }
}

fn element(heap: &Heap, list: Value) -> [Task; 2] {
    let fields = heap.fields(list);
    [Task::Rest(fields[1]), Task::Value(fields[0])]
}
