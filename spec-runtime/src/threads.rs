//! Runs a case on a thread of its own, so that it can be given up on when its time runs out.

use std::any::Any;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// As much as a main thread has. An async driver's futures are large in unoptimised builds.
const STACK_BYTES: usize = 8 << 20;
/// The longest that a supervisor sleeps, so that it can look at more than the clock.
const WATCH_INTERVAL: Duration = Duration::from_millis(250);

/// The size of a case's stacks, which `RUST_MIN_STACK` can raise.
pub(crate) fn stack_bytes() -> usize {
    let asked = std::env::var("RUST_MIN_STACK").ok().and_then(|bytes| bytes.parse().ok());
    STACK_BYTES.max(asked.unwrap_or(0))
}

/// Whether each test runs in a process of its own, as under nextest.
pub(crate) fn has_own_process() -> bool {
    std::env::var_os("NEXTEST_EXECUTION_MODE").is_some_and(|mode| mode == "process-per-test")
}

/// Starts a thread of a case. `body` must catch its own panics.
pub(crate) fn spawn(name: String, body: Box<dyn FnOnce() + Send>) -> JoinHandle<()> {
    thread::Builder::new()
        .name(name)
        .stack_size(stack_bytes())
        .spawn(body)
        .expect("each case needs a thread, and this target or machine gives none")
}

pub(crate) fn payload_text(payload: &(dyn Any + Send)) -> &str {
    text_of(payload).unwrap_or("(no message)")
}

pub(crate) fn text_of(payload: &(dyn Any + Send)) -> Option<&str> {
    let text = payload.downcast_ref::<&str>().copied();
    text.or_else(|| payload.downcast_ref::<String>().map(String::as_str))
}

/// Locks `mutex` even if a thread panicked under it: that panic has failed the case already.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// State that threads change, and wait on.
#[derive(Default)]
pub(crate) struct Watched<S> {
    state: Mutex<S>,
    changed: Condvar,
}

impl<S> Watched<S> {
    pub(crate) const fn new(state: S) -> Self {
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// The state, for a look or for a change that nobody waits for.
    pub(crate) fn lock(&self) -> MutexGuard<'_, S> {
        lock(&self.state)
    }

    /// Changes the state, and wakes every waiter.
    pub(crate) fn update<T>(&self, change: impl FnOnce(&mut S) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// Blocks until `is_done`, or for at most `limit`. Gives the state if it is done.
    pub(crate) fn wait(
        &self,
        limit: Duration,
        is_done: impl Fn(&S) -> bool,
    ) -> Option<MutexGuard<'_, S>> {
        let waited = self.changed.wait_timeout_while(self.lock(), limit, |state| !is_done(state));
        Some(waited.unwrap_or_else(PoisonError::into_inner).0).filter(|state| is_done(state))
    }

    /// Gives whether the case `has_ended` before there was no `time_left`. Meanwhile it calls
    /// `watch` now and then.
    pub(crate) fn supervise(
        &self,
        has_ended: impl Fn(&S) -> bool,
        time_left: impl Fn() -> Duration,
        watch: impl Fn(),
    ) -> bool {
        loop {
            let left = time_left();
            match self.wait(left.min(WATCH_INTERVAL), &has_ended).map(drop) {
                Some(()) => return true,
                None if left.is_zero() => return false,
                None => watch(),
            }
        }
    }
}
