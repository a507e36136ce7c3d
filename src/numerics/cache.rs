//! Results that a process computes once.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxBuildHasher;

/// The most entries in one cache. Past that it starts afresh.
const CAPACITY: usize = 1024;

/// A map for a `static`.
pub(crate) struct Cache<K, V>(Mutex<HashMap<K, V, FxBuildHasher>>);

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    pub(crate) const fn new() -> Self {
        Self(Mutex::new(HashMap::with_hasher(FxBuildHasher)))
    }

    /// The value for `key`. No lock is held during `compute`, which may use the cache or wait on
    /// other threads, so two threads may both compute one value.
    pub(crate) fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = entries().get(&key) {
            return known.clone();
        }
        let value = crate::budget::unmetered(compute);
        let mut entries = entries();
        if entries.len() >= CAPACITY {
            entries.clear();
        }
        entries.entry(key).or_insert(value).clone()
    }
}
