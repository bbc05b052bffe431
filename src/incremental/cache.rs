//! Results by their fingerprints, forgotten a while after their last use.

use std::sync::Arc;

use hashbrown::HashMap;

/// For how many checks a result outlives its use, so that undoing an edit costs nothing.
const GRACE: u64 = 32;

pub struct Cache<T> {
    /// Each with the time of its last use.
    entries: HashMap<u64, (Arc<T>, u64)>,
    now: u64,
}

impl<T> Default for Cache<T> {
    fn default() -> Cache<T> {
        Cache { entries: HashMap::new(), now: 0 }
    }
}

impl<T> Cache<T> {
    pub fn get(&mut self, key: u64) -> Option<Arc<T>> {
        let (value, used) = self.entries.get_mut(&key)?;
        *used = self.now;
        Some(value.clone())
    }

    pub fn insert(&mut self, key: u64, value: T) -> Arc<T> {
        let value = Arc::new(value);
        self.entries.insert(key, (value.clone(), self.now));
        value
    }

    /// Marks the end of a check.
    pub fn tick(&mut self) {
        self.entries.retain(|_, (_, used)| *used + GRACE > self.now);
        self.now += 1;
    }
}
