//! The cells and big numbers of a run, with a copying collector (Cheney, 1970).
//!
//! Invariant: both halves of the heap and the stack together fit in the memory limit.

use std::borrow::Cow;
use std::mem;

use num_bigint::BigUint;

use super::limits::{Exceeded, MAX_NUMBER_BITS};
use super::value::{Shape, Tag, Value};

/// The least number of words between collections: few enough to stay in the cache.
const NURSERY: usize = 1 << 16;
/// An address has 32 bits, and so has the size of a frame.
const MOST_WORDS: usize = u32::MAX as usize;

pub struct Heap<'c> {
    pub cells: Vec<Value>,
    spare: Vec<Value>,
    numbers: Vec<BigUint>,
    number_words: usize,
    /// How many words of cells and numbers there may be before the next collection.
    size: usize,
    /// The words of the memory limit that the stack has not taken.
    budget: usize,
    widths: &'c [usize],
}

impl<'c> Heap<'c> {
    pub fn new(widths: &'c [usize], memory_bytes: usize) -> Heap<'c> {
        let budget = (memory_bytes / size_of::<Value>()).min(MOST_WORDS);
        Heap {
            cells: Vec::new(),
            spare: Vec::new(),
            numbers: Vec::new(),
            number_words: 0,
            size: 0,
            budget,
            widths,
        }
    }

    fn used(&self) -> usize {
        self.cells.len() + self.number_words
    }

    pub fn has_room(&self, words: usize) -> bool {
        self.used() + words <= self.size
    }

    /// The words of the memory limit that nothing has a claim on.
    pub fn unclaimed(&self) -> usize {
        self.budget.saturating_sub(2 * self.size)
    }

    /// The words of the memory limit that the values leave, once the run is over.
    pub fn unused(&self) -> usize {
        self.budget - self.used()
    }

    pub fn yield_to_stack(&mut self, words: usize) {
        self.budget -= words;
    }

    pub fn fields(&self, value: Value) -> &[Value] {
        &self.cells[value.address()..][..width(value, &self.cells, self.widths)]
    }

    pub fn number(&self, value: Value) -> Cow<'_, BigUint> {
        if value.is_small() {
            Cow::Owned(value.0.into())
        } else {
            Cow::Borrowed(&self.numbers[value.address()])
        }
    }

    /// The value of a number. This may overfill the heap, which is then due for collection.
    pub fn store(&mut self, number: BigUint) -> Result<Value, Exceeded> {
        if let Some(small) = Value::small(&number) {
            return Ok(small);
        }
        if number.bits() > MAX_NUMBER_BITS {
            return Err(Exceeded::Number);
        }
        self.number_words += words_of(&number);
        self.numbers.push(number);
        Ok(Tag::BIG.at(self.numbers.len() - 1))
    }

    /// Keeps only what the roots reach, and makes room for `wanted` more words.
    pub fn collect(&mut self, roots: [&mut [Value]; 2], wanted: usize) -> Result<(), Exceeded> {
        let root_count = roots.iter().map(|each| each.len()).sum::<usize>();
        self.spare.try_reserve_exact(self.cells.len()).map_err(|_| Exceeded::Heap)?;
        let mut old = Old {
            cells: mem::replace(&mut self.cells, mem::take(&mut self.spare)),
            moved_numbers: vec![None; self.numbers.len()],
            numbers: mem::take(&mut self.numbers),
        };
        self.number_words = 0;
        for root in roots.into_iter().flatten() {
            *root = self.evacuate(*root, &mut old);
        }
        let mut scanned = 0;
        while let Some(&field) = self.cells.get(scanned) {
            self.cells[scanned] = self.evacuate(field, &mut old);
            scanned += 1;
        }
        self.spare = old.cells;
        self.spare.clear();
        self.resize(self.used() + wanted, root_count)
    }

    /// The room left is in proportion to the work of a collection, so that its cost is amortised.
    fn resize(&mut self, needed: usize, roots: usize) -> Result<(), Exceeded> {
        // Nearer to the limit than this, a run would spend most of its time collecting.
        if needed > self.budget / 5 {
            return Err(Exceeded::Heap);
        }
        // The stack may want to grow later, so a heap that can do with less takes half at most.
        self.size = (3 * needed + roots + NURSERY).min((self.budget / 4).max(2 * needed));
        for half in [&mut self.spare, &mut self.cells] {
            if half.capacity() > 2 * self.size {
                half.shrink_to(self.size);
            }
        }
        if self.spare.capacity() < self.size {
            self.spare = Vec::new();
        }
        self.cells.try_reserve_exact(self.size - self.cells.len()).map_err(|_| Exceeded::Heap)
    }

    #[inline(always)]
    fn evacuate(&mut self, value: Value, old: &mut Old) -> Value {
        let address = value.address();
        match value.shape() {
            Shape::Small => return value,
            Shape::Big => return self.evacuate_number(address, old),
            Shape::Tuple(0) => return value,
            Shape::Constructor(id) if self.widths[id.index()] == 0 => return value,
            _ => {}
        }
        if old.cells[address].tag() != Tag::MOVED {
            let moved = Tag::MOVED.at(self.cells.len());
            match &old.cells[address..][..width(value, &old.cells, self.widths)] {
                &[only] => self.cells.push(only),
                &[first, second] => self.cells.extend([first, second]),
                fields => self.cells.extend_from_slice(fields),
            }
            old.cells[address] = moved;
        }
        value.tag().at(old.cells[address].address())
    }

    fn evacuate_number(&mut self, address: usize, old: &mut Old) -> Value {
        *old.moved_numbers[address].get_or_insert_with(|| {
            self.number_words += words_of(&old.numbers[address]);
            self.numbers.push(mem::take(&mut old.numbers[address]));
            Tag::BIG.at(self.numbers.len() - 1)
        })
    }
}

/// What a collection copies from.
struct Old {
    cells: Vec<Value>,
    numbers: Vec<BigUint>,
    moved_numbers: Vec<Option<Value>>,
}

fn width(value: Value, cells: &[Value], widths: &[usize]) -> usize {
    match value.shape() {
        Shape::Constructor(id) => widths[id.index()],
        Shape::Tuple(width) => width,
        Shape::Closure => 1 + cells[value.address()].unpack().1,
        Shape::Small | Shape::Big | Shape::Moved => 0,
    }
}

/// The digits, with the entries in the tables and the allocator's own.
fn words_of(number: &BigUint) -> usize {
    number.iter_u64_digits().len() + 6
}
