//! A count of work that makes giving up deterministic.
//!
//! Invariant: whatever can grow faster than the input is paid for, in time and in memory.

/// The work allowed unless the caller says otherwise: a few seconds, and about 1 GB at most.
///
/// A unit is about one operation on a machine word. One byte may be kept for every four units.
pub const DEFAULT_BUDGET: u64 = 4_000_000_000;

/// What is left.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub work: u64,
    bytes: u64,
}

/// The budget ran out. No work is left after that, whichever of the two was short.
#[derive(Debug)]
pub(crate) struct Spent;

impl Budget {
    pub fn new(work: u64) -> Budget {
        Budget { work, bytes: work / 4 }
    }

    /// One of `parts` equal shares.
    pub fn share(&self, parts: u64) -> Budget {
        Budget { work: self.work / parts, bytes: self.bytes / parts }
    }

    pub fn without(&self, share: &Budget) -> Budget {
        Budget { work: self.work - share.work, bytes: self.bytes - share.bytes }
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Spent> {
        unravel_lang::interrupt::checkpoint();
        let left = self.work.checked_sub(work as u64);
        self.work = left.unwrap_or(0);
        left.map(drop).ok_or(Spent)
    }

    pub fn keep(&mut self, bytes: usize) -> Result<(), Spent> {
        let Some(left) = self.bytes.checked_sub(bytes as u64) else {
            self.work = 0;
            return Err(Spent);
        };
        self.bytes = left;
        self.spend(bytes)
    }
}
