//! Locking that outlasts a driver's panic.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks `mutex` even if a driver panicked under it: that panic has failed the case already, and
/// teardown must go on.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
