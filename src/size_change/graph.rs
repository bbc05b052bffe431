//! Size-change graphs as packed bit matrices.
//!
//! Invariant: an entry is two bits, `00` for no arc, `01` for a non-strict one and `11` for a
//! strict one. So "or" keeps the better arc, and a graph says less than another exactly when its
//! bits are a subset. Each row starts on a new word.

use smallvec::{SmallVec, smallvec};

/// What a call is known to do to one parameter, on the way to one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    words: SmallVec<[u64; 6]>,
}

const PER_WORD: usize = 32;
/// The low bit of every entry.
const PRESENT: u64 = 0x5555_5555_5555_5555;

impl SizeChangeGraph {
    /// A graph with no arcs.
    pub fn new(from_arity: usize, to_arity: usize) -> SizeChangeGraph {
        let words = smallvec![0; from_arity * to_arity.div_ceil(PER_WORD)];
        SizeChangeGraph { from: from_arity, to: to_arity, words }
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
        for (i, j, arc) in self.arcs() {
            for (into, &word) in both.words[i * stride..].iter_mut().zip(next.row(j)) {
                *into |= if arc == Arc::Strict { word | (word & PRESENT) << 1 } else { word };
            }
        }
        both
    }

    /// Whether `other` has every arc of this graph, at least as strict.
    pub(crate) fn is_within(&self, other: &SizeChangeGraph) -> bool {
        self.words.iter().zip(&other.words).all(|(own, other)| own & !other == 0)
    }

    /// The memory that the matrix of a graph with these arities takes.
    pub(crate) fn bytes(from_arity: usize, to_arity: usize) -> usize {
        from_arity * to_arity.div_ceil(PER_WORD) * size_of::<u64>()
    }

    /// The number of words in the matrix.
    pub(crate) fn size(&self) -> usize {
        self.words.len()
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
