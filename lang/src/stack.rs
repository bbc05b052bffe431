//! Room to recurse. Passes over trees recurse freely, because nesting is limited when text is
//! read and every pass runs on a stack that is deep enough for that limit.

use std::io;
use std::sync::LazyLock;
use std::thread::{self, JoinHandle};

use rayon::prelude::*;

/// Address space only: a page costs memory once a deep tree reaches it.
const STACK_BYTES: usize = 256 << 20;
/// Enough that the threads end at about the same time, though some items take far longer than others.
const MOST_BATCHES: usize = 256;

static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(4);
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().ok()
});

/// Runs `work` on a deep stack.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 8 * 7, STACK_BYTES, work)
}

/// Starts a thread on which [`with_stack`] needs no other stack.
///
/// On Windows that saves 256 MiB at each call. `stacker` makes a stack with `CreateFiber`, which
/// commits all of it, whereas a thread only reserves its own.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work)
}

/// Runs one level of a recursion that no limit on nesting bounds, on more stack if need be.
pub fn one_level_down<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 1 << 20, work)
}

/// Maps `work` over `items` in order, on several deep stacks if there are `enough` items to
/// repay starting threads. `scratch` makes what one thread reuses from item to item.
pub fn map_in_parallel<I: Send, S, T: Send>(
    items: Vec<I>,
    enough: usize,
    scratch: impl Fn() -> S + Sync + Send,
    work: impl Fn(&mut S, I) -> T + Sync + Send,
) -> Vec<T> {
    let map = |items: Vec<I>| -> Vec<T> {
        let mut scratch = scratch();
        items.into_iter().map(|item| work(&mut scratch, item)).collect()
    };
    if items.len() < enough {
        return map(items);
    }
    let count = items.len();
    let batch_size = count.div_ceil(MOST_BATCHES).max(1);
    let mut batches: Vec<Vec<T>> = Vec::new();
    batches.resize_with(count.div_ceil(batch_size), Vec::new);
    let mut items = items.into_iter();
    let mut jobs: Vec<Job> = Vec::new();
    for results in &mut batches {
        let batch: Vec<I> = items.by_ref().take(batch_size).collect();
        jobs.push(Box::new(|| *results = map(batch)));
    }
    drop(items);
    run_all(jobs);
    let mut all = Vec::with_capacity(count);
    for mut results in batches {
        all.append(&mut results);
    }
    all
}

/// Jobs are boxed so that rayon is compiled once, and not again for each caller.
type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

fn run_all(jobs: Vec<Job>) {
    match &*POOL {
        Some(pool) => pool.install(|| jobs.into_par_iter().with_max_len(1).for_each(|job| job())),
        None => {
            for job in jobs {
                job();
            }
        }
    }
}

/// Drops `value`, on another thread if it is `large`, so that the caller need not wait.
pub fn discard<T: Send + 'static>(value: T, large: bool) {
    if large && let Some(pool) = &*POOL {
        pool.spawn(|| drop(value));
    }
}
