//! The state that all the threads of one case share.

use std::sync::{Arc, MutexGuard};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use spec_core::ValuePath;

use super::log::{Logged, Visibility};
use crate::mongodb::driver::Event;
use crate::mongodb::fixture::{At, Checked, Failure, Field, Kind, Place};
use crate::threads::Watched;

/// A handle to a running case.
#[derive(Clone)]
pub(crate) struct Scope(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub(super) started: Instant,
    pub(super) timeout: Duration,
    pub(super) state: Watched<State>,
    /// The test that runs in the place of a case, if it is written by hand.
    #[cfg(feature = "server")]
    pub(super) hand_written: std::sync::OnceLock<super::strays::TestPath>,
    #[cfg(feature = "tokio")]
    pub(super) tasks: std::sync::OnceLock<super::asynchronous::Tasks>,
}

#[derive(Default)]
pub(super) struct State {
    /// Goes up on every change, so that a waiter misses none.
    version: u64,
    pub(super) log: Vec<Arc<Logged>>,
    /// The runner's threads that have not ended.
    pub(super) threads: Vec<(ThreadId, Activity)>,
    /// Every thread that was started, and has not been joined.
    pub(super) handles: Vec<thread::JoinHandle<()>>,
    /// The first failure on any thread.
    pub(super) failure: Option<Failure>,
    /// The panics that a hand-written test may have caused.
    #[cfg(feature = "server")]
    pub(super) strays: Vec<super::strays::Stray>,
    /// What every thread was doing at that moment.
    pub(super) threads_at_failure: Vec<Activity>,
    /// Whether the verdict is in, and threads should stop.
    pub(super) is_over: bool,
    pub(super) teardown: Vec<Box<dyn FnOnce() -> Checked + Send>>,
}

/// What one thread is doing.
#[derive(Clone)]
pub(crate) struct Activity {
    pub(crate) thread: String,
    /// The operation's name and place; none between operations.
    pub(crate) operation: Option<(String, ValuePath)>,
}

impl Scope {
    /// A wait that could last until the deadline ends this much sooner, to say what it was for.
    const TIME_TO_EXPLAIN: Duration = Duration::from_millis(100);

    pub(crate) fn new(timeout: Duration) -> Self {
        Self(Arc::new(Shared {
            started: Instant::now(),
            timeout,
            state: Watched::default(),
            #[cfg(feature = "server")]
            hand_written: std::sync::OnceLock::new(),
            #[cfg(feature = "tokio")]
            tasks: std::sync::OnceLock::new(),
        }))
    }

    /// How long a wait can last and still report for itself, before the case times out.
    pub(crate) fn time_left(&self) -> Duration {
        self.0.timeout.saturating_sub(self.0.started.elapsed() + Self::TIME_TO_EXPLAIN)
    }

    /// Waits, for at most `limit`, until the tasks of the case's runtime have nothing to do.
    #[cfg_attr(not(feature = "tokio"), expect(unused_variables))]
    pub(crate) fn wait_for_idle_tasks(&self, limit: Duration) {
        #[cfg(feature = "tokio")]
        self.0.tasks.get().into_iter().for_each(|tasks| tasks.wait_until_idle(limit));
    }

    /// How long to wait for work that decides no verdict by its speed: a third of the timeout.
    pub(crate) fn patience(&self) -> Duration {
        self.0.timeout / 3
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock()
    }

    /// Changes the state, and wakes every waiter.
    pub(super) fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        self.0.state.update(|state| {
            state.version += 1;
            change(state)
        })
    }

    /// Blocks until `is_done`, which is asked again after each event and each finished operation.
    /// Gives `false` after `limit`, and fails once the case is over.
    pub(crate) fn wait_until(
        &self,
        limit: Duration,
        mut is_done: impl FnMut() -> Checked<bool>,
    ) -> Checked<bool> {
        let start = Instant::now();
        loop {
            let seen = self.state().version;
            if is_done()? {
                return Ok(true);
            }
            self.check_running()?;
            let left = limit.saturating_sub(start.elapsed());
            if left.is_zero() {
                return Ok(false);
            }
            drop(self.0.state.wait(left, |state| state.version != seen));
        }
    }

    /// A fixture's own `wait`, cut short if the case ends.
    pub(crate) fn pause(&self, duration: Duration) -> Checked {
        self.wait_until(duration, || Ok(false)).map(drop)
    }

    /// Stops a thread whose case is over. This failure comes too late to be reported.
    pub(crate) fn check_running(&self) -> Checked {
        if self.state().is_over { Err(Failure::inconclusive("the case is over")) } else { Ok(()) }
    }

    /// Runs `step`, noting meanwhile that this thread is in the operation `name` at `field`.
    pub(crate) fn during<T>(
        &self,
        name: &str,
        field: &Field,
        step: impl FnOnce() -> Checked<T>,
    ) -> Checked<T> {
        self.check_running()?;
        self.labelled(name, &field.path, step)
    }

    fn labelled<T>(&self, name: &str, path: &ValuePath, step: impl FnOnce() -> T) -> T {
        let swap = |operation| {
            self.update(|state| std::mem::replace(&mut state.this_thread()?.operation, operation))
        };
        let outer = swap(Some((name.to_owned(), path.clone())));
        let result = step();
        swap(outer);
        result
    }

    /// Adds a step to the teardown, which runs last to first after any verdict.
    pub(crate) fn defer(
        &self,
        name: &'static str,
        field: &Field,
        step: impl FnOnce() -> Checked + Send + 'static,
    ) {
        let (scope, path) = (self.clone(), field.path.clone());
        self.state().teardown.push(Box::new(move || scope.labelled(name, &path, step)));
    }

    /// Fails the case from any thread, unless it has failed already.
    pub(crate) fn fail(&self, mut failure: Failure) {
        self.update(|state| {
            if state.failure.is_some() {
                return;
            }
            state.threads_at_failure =
                state.threads.iter().map(|(_, activity)| activity.clone()).collect();
            // With no place of its own, it is shown at this thread's operation, else at the newest thread's.
            let own = state.this_thread().and_then(|activity| activity.operation.clone());
            // What another thread is doing is a matter of timing, so no pin may hold that.
            if let (Kind::Panic, Some((_, path))) = (failure.kind, &own) {
                failure.at = At::Path(path.clone());
            }
            let any = state
                .threads_at_failure
                .iter()
                .rev()
                .find_map(|activity| activity.operation.clone());
            if let (Place::Case, Some((_, path))) = (&failure.place, own.or(any)) {
                failure.place = Place::Value(path);
            }
            state.failure = Some(failure);
        });
    }
}

/// The event log.
impl Scope {
    pub(crate) fn record(
        &self,
        event: Event,
        source: Option<&'static str>,
        visibility: Visibility,
    ) {
        let thread = thread::current().name().unwrap_or("(unnamed)").to_owned();
        self.update(|state| {
            let logged = Logged {
                index: state.log.len(),
                event,
                at: self.0.started.elapsed(),
                thread,
                source,
                visibility,
            };
            state.log.push(Arc::new(logged));
        });
    }

    /// The events so far that `select` accepts.
    pub(crate) fn events(&self, select: impl Fn(&Logged) -> bool) -> Vec<Arc<Logged>> {
        self.state().log.iter().filter(|logged| select(logged)).cloned().collect()
    }

    pub(crate) fn count_events(&self, select: impl Fn(&Logged) -> bool) -> usize {
        self.state().log.iter().filter(|logged| select(logged)).count()
    }

    /// The events from number `index` on.
    pub(crate) fn events_from(&self, index: usize) -> Vec<Arc<Logged>> {
        self.state().log[index..].to_vec()
    }

    pub(crate) fn log_length(&self) -> usize {
        self.state().log.len()
    }
}

impl State {
    pub(super) fn this_thread(&mut self) -> Option<&mut Activity> {
        let current = thread::current().id();
        self.threads.iter_mut().find(|(id, _)| *id == current).map(|(_, activity)| activity)
    }
}
