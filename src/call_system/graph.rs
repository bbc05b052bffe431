//! Size-change graphs as packed bit matrices.
//!
//! Invariant: an entry is two bits, `00` for no arc, `01` for a non-strict one and `11` for a
//! strict one. So "or" keeps the better arc, and a graph says less than another exactly when its
//! bits are a subset. Each row starts on a new word.
//!
//! For `f (Suc x) y = f y x`, parameter 0 is greater than argument 1, and parameter 1 is argument 0. So
//! row 0 is `00 11` and row 1 is `01 00`. Composed with itself, the graph is strict from 0 to 0 and from 1 to 1.

use smallvec::{SmallVec, smallvec};

use crate::digraph::Components;

/// What a call is known to do to one parameter, on the way to one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Arc {
    /// The argument is no larger than the parameter.
    NonStrict,
    /// The argument is smaller than the parameter.
    Strict,
}

impl Arc {
    pub(crate) fn new(strict: bool) -> Arc {
        if strict { Arc::Strict } else { Arc::NonStrict }
    }
}

/// The arcs from a caller's parameters to the arguments of one call.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SizeChangeGraph {
    from: usize,
    to: usize,
    /// Whether some arc is strict.
    strict: bool,
    words: SmallVec<[u64; 6]>,
}

const PER_WORD: usize = 32;
/// The low bit of every entry.
const PRESENT: u64 = 0x5555_5555_5555_5555;

impl SizeChangeGraph {
    /// A graph with no arcs.
    pub fn new(from_arity: usize, to_arity: usize) -> SizeChangeGraph {
        let words = smallvec![0; from_arity * to_arity.div_ceil(PER_WORD)];
        SizeChangeGraph { from: from_arity, to: to_arity, strict: false, words }
    }

    /// The number of the caller's parameters, and that of the callee's.
    pub fn arities(&self) -> (usize, usize) {
        (self.from, self.to)
    }

    /// Adds an arc from parameter `i` to argument `j`. A strict arc is never weakened.
    ///
    /// # Panics
    /// If `i` or `j` is out of range.
    pub fn add(&mut self, i: usize, j: usize, arc: Arc) {
        let (word, shift) = self.place(i, j);
        self.strict |= arc == Arc::Strict;
        self.words[word] |= if arc == Arc::Strict { 3 } else { 1 } << shift;
    }

    /// The arc from parameter `i` to argument `j`.
    ///
    /// # Panics
    /// If `i` or `j` is out of range.
    pub fn arc(&self, i: usize, j: usize) -> Option<Arc> {
        let (word, shift) = self.place(i, j);
        let entry = self.words[word] >> shift & 3;
        (entry != 0).then(|| Arc::new(entry == 3))
    }

    /// Every arc, by parameter and then by argument.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, Arc)> + '_ {
        (0..self.from).flat_map(|i| self.arcs_from(i).map(move |(j, arc)| (i, j, arc)))
    }

    /// The graph of this call followed by `next`.
    ///
    /// # Panics
    /// If this call's arguments are not as many as the parameters of `next`.
    pub fn compose(&self, next: &SizeChangeGraph) -> SizeChangeGraph {
        assert_eq!(self.to, next.from, "the graphs do not meet at one function");
        let mut both = SizeChangeGraph::new(self.from, next.to);
        let stride = next.stride();
        let into = both.words.as_mut_slice();
        let rows = &next.words[..];
        for (i, j, arc) in self.arcs() {
            let strict = if arc == Arc::Strict { PRESENT } else { 0 };
            for (into, &word) in into[i * stride..].iter_mut().zip(&rows[j * stride..][..stride]) {
                *into |= word | (word & strict) << 1;
            }
        }
        both.strict = into.iter().any(|word| word & !PRESENT != 0);
        both
    }

    /// About how many operations `compose` takes.
    pub(crate) fn compose_cost(&self, next: &SizeChangeGraph) -> usize {
        let arcs: usize =
            self.words.iter().map(|word| (word & PRESENT).count_ones() as usize).sum();
        2 * self.words.len() + (arcs + self.from) * (next.stride() + 2)
    }

    /// Whether no arc is strict.
    pub(crate) fn is_flat(&self) -> bool {
        !self.strict
    }

    /// Whether some thread descends for ever when this graph, a loop, is repeated.
    pub(crate) fn descends(&self) -> bool {
        let on_a_cycle = || {
            let found = Components::new(self.from, |i| self.arcs_from(i).map(|(j, _)| j));
            self.arcs().any(|(i, j, arc)| arc == Arc::Strict && found.of[i] == found.of[j])
        };
        self.strict && ((0..self.from).any(|i| self.arc(i, i) == Some(Arc::Strict)) || on_a_cycle())
    }

    /// Writes the entries into `bits` with no gaps between the rows.
    pub(crate) fn pack(&self, bits: &mut Vec<u64>) {
        bits.clear();
        let mut pending = 0u128;
        let mut filled = 0;
        for row in self.words.chunks(self.stride().max(1)) {
            for (index, &word) in row.iter().enumerate() {
                pending |= u128::from(word) << filled;
                filled += 2 * (self.to - index * PER_WORD).min(PER_WORD);
                if filled >= 64 {
                    bits.push(pending as u64);
                    (pending, filled) = (pending >> 64, filled - 64);
                }
            }
        }
        if filled > 0 || bits.is_empty() {
            bits.push(pending as u64);
        }
    }

    /// How much the graph says: how many parameters and arguments have an arc, and then how many
    /// arcs there are, a strict one counting twice.
    pub(crate) fn strength(&self) -> (usize, usize) {
        let words = self.words.as_slice();
        let stride = self.stride();
        let rows = words.chunks(stride.max(1)).filter(|row| row.iter().any(|&word| word != 0));
        let column = |index| words.iter().skip(index).step_by(stride).fold(0, |all, w| all | w);
        let columns: u32 = (0..stride).map(|index| (column(index) & PRESENT).count_ones()).sum();
        (rows.count() + columns as usize, words.iter().map(|w| w.count_ones() as usize).sum())
    }

    /// The memory that the matrix of a graph with these arities takes.
    pub(crate) fn bytes(from_arity: usize, to_arity: usize) -> usize {
        from_arity * to_arity.div_ceil(PER_WORD) * size_of::<u64>()
    }

    pub(crate) fn arcs_from(&self, i: usize) -> impl Iterator<Item = (usize, Arc)> + '_ {
        self.row(i).iter().enumerate().flat_map(|(index, &word)| {
            let mut left = word & PRESENT;
            std::iter::from_fn(move || {
                let shift = (left != 0).then(|| left.trailing_zeros() as usize)?;
                left &= left - 1;
                Some((index * PER_WORD + shift / 2, Arc::new(word >> shift & 2 != 0)))
            })
        })
    }

    fn stride(&self) -> usize {
        self.to.div_ceil(PER_WORD)
    }

    fn row(&self, i: usize) -> &[u64] {
        &self.words[i * self.stride()..][..self.stride()]
    }

    fn place(&self, i: usize, j: usize) -> (usize, usize) {
        assert!(i < self.from && j < self.to, "the arc {i} -> {j} is outside the graph");
        (i * self.stride() + j / PER_WORD, j % PER_WORD * 2)
    }
}

/// Shows the arcs as `[0>1, 1>=0]`.
impl std::fmt::Debug for SizeChangeGraph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut list = f.debug_list();
        for (i, j, arc) in self.arcs() {
            list.entry(&format_args!("{i}{}{j}", if arc == Arc::Strict { ">" } else { ">=" }));
        }
        list.finish()
    }
}
