//! Stops a long search or a run from outside, as a newer edit or Ctrl-C does.
//!
//! Work that can take long passes a [`checkpoint`] now and then, which unwinds the stack up to
//! [`catch`]. So stopped work has no result at all, and none that could pass for a verdict.
//!
//! Like a signal, a request is for the whole process: it reaches the threads of a parallel search.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Why work has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    Interrupted,
    /// A fault in unravel, which standard error has been told of.
    Panicked,
}

/// Stops the work in hand, and all work until the next [`reset`].
pub fn request() {
    REQUESTED.store(true, Ordering::SeqCst);
}

pub fn reset() {
    REQUESTED.store(false, Ordering::SeqCst);
}

#[inline]
pub fn checkpoint() {
    if REQUESTED.load(Ordering::Relaxed) {
        unwind();
    }
}

#[cold]
fn unwind() -> ! {
    resume_unwind(Box::new(Stopped::Interrupted))
}

/// `work` must leave what it borrows in order at each checkpoint.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Stopped> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|cause| cause.downcast().map_or(Stopped::Panicked, |stopped| *stopped))
}
