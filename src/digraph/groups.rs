//! The numbers `0..n` grouped by a key, in one allocation: adjacency lists, for the most part.

use smallvec::{SmallVec, smallvec};

pub struct Groups {
    /// Where each group starts in this same list, one more entry for the end, then the members.
    table: SmallVec<[u32; 16]>,
}

impl Groups {
    /// Puts `i` in the group named by the `i`th of `keys`, each of which is below `groups`.
    pub fn new(groups: usize, keys: impl ExactSizeIterator<Item = usize> + Clone) -> Groups {
        let mut storage: SmallVec<_> = smallvec![0; groups + 1 + keys.len()];
        let table = storage.as_mut_slice();
        for key in keys.clone() {
            table[key + 1] += 1;
        }
        // Entry `key + 1` runs from the start of its group to the end, which starts the next.
        let mut start = groups as u32 + 1;
        table[0] = start;
        for entry in &mut table[1..=groups] {
            start += std::mem::replace(entry, start);
        }
        for (member, key) in keys.enumerate() {
            table[table[key + 1] as usize] = member as u32;
            table[key + 1] += 1;
        }
        Groups { table: storage }
    }

    /// The members of one group, in increasing order.
    pub fn of(&self, key: usize) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        let table = self.table.as_slice();
        table[table[key] as usize..table[key + 1] as usize].iter().map(|&member| member as usize)
    }
}
