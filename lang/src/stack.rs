//! Room to recurse. Passes over trees recurse freely, because nesting is limited when text is
//! read and every pass runs on a stack that is deep enough for that limit.

use std::sync::LazyLock;

use rayon::prelude::*;

/// Address space only: a page costs memory once a deep tree reaches it.
const STACK_BYTES: usize = 256 << 20;

static POOL: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(4);
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build().ok()
});

/// Runs `work` on a deep stack.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 8 * 7, STACK_BYTES, work)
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
    if items.len() >= enough
        && let Some(pool) = &*POOL
    {
        return pool.install(|| items.into_par_iter().map_init(scratch, work).collect());
    }
    let mut scratch = scratch();
    items.into_iter().map(|item| work(&mut scratch, item)).collect()
}

/// Drops `value`, on another thread if it is `large`, so that the caller need not wait.
pub fn discard<T: Send + 'static>(value: T, large: bool) {
    if large && let Some(pool) = &*POOL {
        pool.spawn(|| drop(value));
    }
}
