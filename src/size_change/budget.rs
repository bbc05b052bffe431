//! A count of work that makes giving up deterministic.
//!
//! Invariant: whatever can grow faster than the input is paid for first, memory included.

/// The work allowed unless the caller says otherwise: a few seconds, and at most 500 MB.
///
/// A unit is about one operation on a machine word, and a byte that is kept costs 8.
pub const DEFAULT_BUDGET: u64 = 4_000_000_000;

/// The work that is left.
pub(crate) struct Budget(pub u64);

/// The budget ran out.
#[derive(Debug)]
pub(crate) struct Spent;

impl Budget {
    pub fn spend(&mut self, work: usize) -> Result<(), Spent> {
        let left = self.0.checked_sub(work as u64);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Spent)
    }

    pub fn keep(&mut self, bytes: usize) -> Result<(), Spent> {
        self.spend(bytes.saturating_mul(8))
    }
}
