//! Runs a case: its threads, its event log, its deadline and its teardown.

#[cfg(feature = "tokio")]
mod asynchronous;
mod log;
mod panics;
mod scope;
mod supervise;
mod workers;

use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(feature = "tokio")]
pub use asynchronous::block_on;
#[cfg(feature = "server")]
pub(crate) use asynchronous::shared_runtime;
pub(crate) use log::{Logged, Surplus, Visibility};
pub(crate) use panics::payload_text;
pub(crate) use scope::{Activity, Scope};
pub(crate) use supervise::{Finished, Subject, Surroundings};
pub(crate) use workers::{Raised, Step, Workers};

/// Locks `mutex` even if a driver panicked under it: that panic has failed the case already, and
/// teardown must go on.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
