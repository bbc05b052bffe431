//! A value in one word.
//!
//! With its top bit clear, the word is a number. Otherwise its high half is a [`Tag`] and its low
//! half the address of its fields. So cells need no header, and a match reads no memory to branch.

use num_bigint::BigUint;

use crate::program::ConId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(pub u64);

/// Says what a value is. Its top bit is set, so no small number has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(u32);

#[derive(Clone, Copy)]
pub enum Shape {
    Small,
    /// A number of 64 bits or more, whose address is in the heap's table of numbers.
    Big,
    /// A routine short of some arguments. The fields are a header, then the arguments so far.
    Closure,
    /// Left by the collector in the first field of a cell that has moved.
    Moved,
    Constructor(ConId),
    Tuple(usize),
}

impl Tag {
    const CONSTRUCTORS: u32 = 0b100 << 29;
    const TUPLES: u32 = 0b110 << 29;
    pub const BIG: Tag = Tag(u32::MAX);
    pub const CLOSURE: Tag = Tag(u32::MAX - 1);
    pub const MOVED: Tag = Tag(u32::MAX - 2);

    pub const fn constructor(id: ConId) -> Tag {
        Tag(Tag::CONSTRUCTORS + id.0)
    }

    pub fn tuple(width: usize) -> Tag {
        Tag(Tag::TUPLES + width as u32)
    }

    pub const fn at(self, address: usize) -> Value {
        Value((self.0 as u64) << 32 | address as u64)
    }
}

impl Value {
    pub fn small(number: &BigUint) -> Option<Value> {
        u64::try_from(number).ok().map(Value).filter(|value| value.is_small())
    }

    /// Two indices in a word that the collector takes for a number.
    pub fn pack(high: u32, low: u32) -> Value {
        Value(u64::from(high) << 32 | u64::from(low))
    }

    pub fn unpack(self) -> (usize, usize) {
        ((self.0 >> 32) as usize, self.0 as u32 as usize)
    }

    pub fn is_small(self) -> bool {
        self.0 >> 63 == 0
    }

    pub fn tag(self) -> Tag {
        Tag((self.0 >> 32) as u32)
    }

    pub fn address(self) -> usize {
        self.unpack().1
    }

    /// What a match can tell without looking at the fields.
    pub fn head(self) -> Value {
        if self.is_small() { self } else { self.tag().at(0) }
    }

    pub fn shape(self) -> Shape {
        match self.tag() {
            Tag(..Tag::CONSTRUCTORS) => Shape::Small,
            Tag(tag @ ..Tag::TUPLES) => Shape::Constructor(ConId(tag - Tag::CONSTRUCTORS)),
            Tag::BIG => Shape::Big,
            Tag::CLOSURE => Shape::Closure,
            Tag::MOVED => Shape::Moved,
            Tag(tag) => Shape::Tuple((tag - Tag::TUPLES) as usize),
        }
    }
}
