//! Statics for generic code, which the language does not give one of per type.

use std::any::{Any, TypeId};
use std::sync::{PoisonError, RwLock};

type Entry = (TypeId, &'static (dyn Any + Send + Sync));

/// The process's one value of type `T`, made on first use.
pub(super) fn shared<T: Any + Send + Sync>(make: impl FnOnce() -> T) -> &'static T {
    static VALUES: RwLock<Vec<Entry>> = RwLock::new(Vec::new());
    let id = TypeId::of::<T>();
    let known = VALUES
        .read()
        .unwrap_or_else(PoisonError::into_inner)
        .iter()
        .find(|entry| entry.0 == id)
        .and_then(|entry| entry.1.downcast_ref());
    known.unwrap_or_else(|| {
        // No lock is held here, since `make` may need another shared value.
        let value: &'static T = Box::leak(Box::new(make()));
        let mut values = VALUES.write().unwrap_or_else(PoisonError::into_inner);
        values.push((id, value));
        value
    })
}
