//! Numbers states as they are first seen, and stores them compactly, since there can be millions.
//!
//! A state is stored as its function, a flag, and its code with one byte for each number. Only if
//! some number is too large for that is the flag set, and then each takes four.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

#[derive(Default)]
pub struct StateSet {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Each state's number, and its hash.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl StateSet {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// About how much memory is in use.
    pub fn bytes(&self) -> usize {
        self.bytes.len() + 24 * self.ends.len()
    }

    /// The number of a state, which is the next free one if the state is new.
    pub fn intern(&mut self, function: usize, code: &[u32]) -> u32 {
        // The code's "no name" is the largest number, so adding one makes it small.
        let numbers = code.iter().map(|number| number.wrapping_add(1));
        let start = self.bytes.len();
        let wide = numbers.clone().fold(0, |all, n| all | n) > 255;
        self.bytes.extend((function as u32).to_le_bytes());
        self.bytes.push(u8::from(wide));
        if wide {
            self.bytes.extend(numbers.flat_map(u32::to_le_bytes))
        } else {
            self.bytes.extend(numbers.map(|number| number as u8))
        }
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = self.hasher.hash_one(&self.bytes[start..]) as u32;
        let same = |&(state, other): &(u32, u32)| {
            hash == other && self.stored(state as usize) == &self.bytes[start..]
        };
        if let Some(&(state, _)) = self.table.find(spread(hash), same) {
            self.bytes.truncate(start);
            return state;
        }
        let state = self.len() as u32;
        self.table.insert_unique(spread(hash), (state, hash), |&(_, hash)| spread(hash));
        self.ends.push(self.bytes.len());
        state
    }

    /// Writes a state's code into `code`, and gives its function.
    pub fn get(&self, state: usize, code: &mut Vec<u32>) -> usize {
        let word = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]);
        let (head, numbers) = self.stored(state).split_at(5);
        code.clear();
        match head[4] {
            0 => code.extend(numbers.iter().map(|&number| u32::from(number).wrapping_sub(1))),
            _ => code.extend(numbers.chunks(4).map(|number| word(number).wrapping_sub(1))),
        }
        word(head) as usize
    }

    fn stored(&self, state: usize) -> &[u8] {
        let start = state.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[state]]
    }
}
