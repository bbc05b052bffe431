//! Bit sets of one length, indexed to answer "is one of them a subset of this?".
//!
//! The index is a tree that branches on single bits. Invariant: each node holds bits that all the
//! sets under it share, so a query that lacks one of those skips the node.

use smallvec::{SmallVec, smallvec};

/// A leaf with this many sets is split.
const LEAF: usize = 24;

/// Each set has a tag, which is higher than those of all the sets before it.
pub struct Antichain {
    nodes: SmallVec<[TrieNode; 1]>,
    /// For each node, the bits that its sets share, and then their highest tag.
    shared: SmallVec<[u64; 2]>,
}

enum TrieNode {
    /// Each set's words, and then its tag.
    Leaf(Vec<u64>),
    /// The sets without the bit are under the node `without`, and the rest under the next.
    Branch { bit: usize, without: usize },
}

fn is_subset(small: &[u64], large: &[u64]) -> bool {
    // Four words at a time, so that most sets are turned down with one branch.
    let small = small[..large.len()].chunks(4);
    let large = large.chunks(4);
    small.zip(large).all(|(a, b)| a.iter().zip(b).fold(0, |all, (a, b)| all | a & !b) == 0)
}

fn has(set: &[u64], bit: usize) -> bool {
    set[bit / 64] >> (bit % 64) & 1 != 0
}

impl Antichain {
    pub fn new(words: usize) -> Antichain {
        let shared = smallvec![u64::MAX; words + 1];
        Antichain { nodes: smallvec![TrieNode::Leaf(Vec::new())], shared }
    }

    /// Whether a subset of `set` has a tag from `since` on that `counts`. Adds the number of sets
    /// that it tried to `tried`.
    pub fn has_subset(
        &self,
        set: &[u64],
        since: u64,
        counts: impl Fn(u64) -> bool,
        tried: &mut usize,
    ) -> bool {
        let nodes = &self.nodes[..];
        let shared = &self.shared[..];
        let words = set.len();
        let fits = |entry: &[u64]| entry[words] >= since && is_subset(entry, set);
        let mut todo = SmallVec::<[usize; 32]>::new();
        let mut next = Some(0);
        while let Some(node) = next.take().or_else(|| todo.pop()) {
            *tried += 4;
            if !fits(&shared[node * (words + 1)..]) {
                continue;
            }
            match &nodes[node] {
                TrieNode::Leaf(entries) => {
                    *tried += entries.len() / (words + 1);
                    if entries.chunks_exact(words + 1).any(|e| fits(e) && counts(e[words])) {
                        return true;
                    }
                }
                TrieNode::Branch { bit, without } => {
                    next = Some(*without);
                    if has(set, *bit) {
                        todo.push(without + 1);
                    }
                }
            }
        }
        false
    }

    pub fn insert(&mut self, set: &[u64], tag: u64) {
        let (node, entries) = self.leaf(set, |shared| {
            for (all, own) in shared.iter_mut().zip(set) {
                *all &= own;
            }
            shared[set.len()] = tag;
        });
        entries.extend_from_slice(set);
        entries.push(tag);
        if entries.len() % (LEAF * (set.len() + 1)) == 0 {
            let entries = std::mem::take(entries);
            self.split(node, entries, set.len());
        }
    }

    pub fn remove(&mut self, set: &[u64], tag: u64) {
        let entries = self.leaf(set, |_| {}).1;
        let size = set.len() + 1;
        if let Some(at) = entries.chunks_exact(size).position(|entry| entry[set.len()] == tag) {
            entries.drain(at * size..(at + 1) * size);
        }
    }

    /// The leaf where `set` belongs. `visit` sees what each node on the way shares.
    fn leaf(&mut self, set: &[u64], visit: impl Fn(&mut [u64])) -> (usize, &mut Vec<u64>) {
        let mut node = 0;
        loop {
            visit(&mut self.shared[node * (set.len() + 1)..]);
            let TrieNode::Branch { bit, without } = self.nodes[node] else { break };
            node = without + usize::from(has(set, bit));
        }
        let TrieNode::Leaf(entries) = &mut self.nodes[node] else {
            unreachable!("the loop ends here")
        };
        (node, entries)
    }

    /// Branches on the bit that divides the sets most evenly, unless they are all the same.
    fn split(&mut self, node: usize, entries: Vec<u64>, words: usize) {
        let sets = entries.chunks_exact(words + 1);
        let varying = (0..words).flat_map(|word| {
            let mut left = sets.clone().fold(0, |all, set| all | set[word] ^ entries[word]);
            std::iter::from_fn(move || {
                let bit = (left != 0).then(|| word * 64 + left.trailing_zeros() as usize)?;
                left &= left - 1;
                Some(bit)
            })
        });
        let uneven = |&bit: &usize| {
            (2 * sets.clone().filter(|set| has(set, bit)).count()).abs_diff(sets.len())
        };
        let Some(bit) = varying.min_by_key(uneven) else {
            self.nodes[node] = TrieNode::Leaf(entries);
            return;
        };
        self.nodes[node] = TrieNode::Branch { bit, without: self.nodes.len() };
        for side in [false, true] {
            let own = sets.clone().filter(|set| has(set, bit) == side);
            self.shared.extend(
                (0..words).map(|word| own.clone().fold(u64::MAX, |all, set| all & set[word])),
            );
            self.shared.extend(own.clone().map(|set| set[words]).max());
            self.nodes.push(TrieNode::Leaf(own.collect::<Vec<_>>().concat()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_answers_as_a_list_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for words in [1, 2, 5] {
            let mut index = Antichain::new(words);
            let mut list = Vec::<(Vec<u64>, u64)>::new();
            let mut hits = 0;
            for tag in 0..3000 {
                let set: Vec<u64> =
                    (0..words).map(|_| random.u64(..1 << (30 / words)) << 30).collect();
                let set = if tag % 10 == 0 { vec![u64::MAX; words] } else { set };
                let within = |other: &[u64]| other.iter().zip(&set).all(|(a, b)| a & b == *a);
                let since = random.u64(..=tag / 2);
                let expected =
                    list.iter().any(|(other, tag)| *tag >= since && tag % 3 != 0 && within(other));
                assert_eq!(index.has_subset(&set, since, |tag| tag % 3 != 0, &mut 0), expected);
                hits += usize::from(expected);
                index.insert(&set, tag);
                list.push((set, tag));
                if tag % 4 == 0 {
                    let (set, tag) = list.swap_remove(random.usize(..list.len()));
                    index.remove(&set, tag);
                }
            }
            assert!((400..2600).contains(&hits), "{hits}");
        }
    }
}
