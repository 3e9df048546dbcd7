//! Runs a case on threads of its own, so that it can be given up on.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::log::{Logged, Visibility};
use super::panics;
use super::scope::{Activity, Scope, State};
use crate::fixture::{Checked, Failure};

/// The name of the thread that runs a fixture's own operations.
pub(crate) const MAIN_THREAD: &str = "main";
/// An async driver's futures are large in unoptimised builds.
const DRIVER_STACK_BYTES: usize = 8 << 20;
/// How often a case that is still running checks on its server.
const WATCH_INTERVAL: Duration = Duration::from_millis(250);
/// The least time that teardown gets, however short the case's timeout.
const MIN_TEARDOWN: Duration = Duration::from_secs(2);

/// What a case's threads run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    /// The user's own function. It runs as in any test, and catches its own panics.
    Function,
    /// A driver. A panic on any of its threads fails the case, and is shown in the report alone.
    Driver,
}

/// What a case depends on besides its own threads. Each method bounds its own time.
pub(crate) trait Surroundings {
    /// Asked now and then while the case runs.
    fn check(&self) -> Checked {
        Ok(())
    }

    /// Called once the verdict is in, so that nothing the case did can hinder its teardown.
    fn restore(&self) -> Checked {
        Ok(())
    }
}

/// A case that depends on nothing.
impl Surroundings for () {}

/// The outcome of a case, with what is needed to explain it.
pub(crate) struct Finished {
    pub(crate) verdict: Checked,
    pub(crate) events: Vec<Arc<Logged>>,
    pub(crate) threads: Vec<Activity>,
    /// The fail points that the case set and that never fired.
    pub(crate) idle_fail_points: Vec<&'static str>,
}

impl From<Failure> for Finished {
    fn from(failure: Failure) -> Self {
        Self {
            verdict: Err(failure),
            events: Vec::new(),
            threads: Vec::new(),
            idle_fail_points: Vec::new(),
        }
    }
}

impl Scope {
    /// Runs `body` on the thread `name` until it ends, any thread fails, time runs out or its
    /// `surroundings` fail. Then tears the case down.
    pub(crate) fn supervise(
        self,
        subject: Subject,
        name: &str,
        body: Box<dyn FnOnce() -> Checked + Send>,
        surroundings: &dyn Surroundings,
    ) -> Finished {
        let _watching = (subject == Subject::Driver).then(|| panics::watch(&self));
        #[cfg(feature = "tokio")]
        let _runtime = (subject == Subject::Driver).then(|| {
            // A weak handle, since the scope holds the runtime's.
            let case = Arc::downgrade(&self.0);
            let own_thread = move || panics::own_this_thread(case.clone());
            let (runtime, tasks) =
                super::asynchronous::CaseRuntime::start(driver_stack_bytes(), own_thread);
            self.0.tasks.get_or_init(|| tasks);
            runtime
        });

        let main = self.spawn(subject, name, body);
        loop {
            let left = self.0.timeout.saturating_sub(self.0.started.elapsed());
            if self.wait_for_state(left.min(WATCH_INTERVAL), |state| {
                state.failure.is_some() || !is_running(state, main)
            }) {
                break;
            }
            if left.is_zero() {
                let timeout =
                    Failure::inconclusive(format!("the case timed out after {:?}", self.0.timeout));
                self.fail(timeout.note("if it is only slow, raise `timeout = \"…\"`"));
            } else if let Err(failure) = surroundings.check() {
                self.fail(failure);
            }
        }
        let events = self.update(|state| {
            state.is_over = true;
            state
                .log
                .iter()
                .filter(|logged| logged.visibility != Visibility::Hidden)
                .cloned()
                .collect()
        });
        if let Err(failure) = surroundings.restore() {
            self.fail(failure);
        }
        self.tear_down();
        let mut state = self.state();
        let verdict = state.failure.take().map_or(Ok(()), Err);
        Finished {
            verdict,
            events,
            threads: std::mem::take(&mut state.threads_at_failure),
            idle_fail_points: Vec::new(),
        }
    }

    fn tear_down(&self) {
        let steps = std::mem::take(&mut self.state().teardown);
        if steps.is_empty() {
            return;
        }
        let scope = self.clone();
        let run_steps = move || {
            for step in steps.into_iter().rev() {
                // A step that panics has failed the case through the hook; the rest still run.
                if let Ok(Err(failure)) = panic::catch_unwind(AssertUnwindSafe(step)) {
                    scope.fail(failure);
                }
            }
            Ok(())
        };
        let has_failed = self.state().failure.is_some();
        let teardown = self.spawn(Subject::Driver, "teardown", Box::new(run_steps));
        // A failed case may well have a thread that hangs, and there is no point in waiting for it.
        let limit = if has_failed { MIN_TEARDOWN } else { self.patience().max(MIN_TEARDOWN) };
        if !self.wait_for_state(limit, |state| {
            if has_failed { !is_running(state, teardown) } else { state.threads.is_empty() }
        }) {
            self.fail(Failure::inconclusive(format!(
                "the case's threads were still running {limit:.1?} into its teardown"
            )));
        }
    }

    /// Starts a thread of the case. Its failure, or its panic, is the case's.
    pub(super) fn spawn(
        &self,
        subject: Subject,
        name: &str,
        body: Box<dyn FnOnce() -> Checked + Send>,
    ) -> ThreadId {
        let scope = self.clone();
        let run = move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                if subject == Subject::Driver {
                    panics::own_this_thread(Arc::downgrade(&scope.0));
                }
                #[cfg(feature = "tokio")]
                let _context = scope.0.tasks.get().map(|tasks| tasks.handle.enter());
                body()
            }));
            let is_over = scope.state().is_over;
            match outcome {
                // What the adapter cannot do counts even from a call that outlasted the fixture.
                Ok(Err(failure)) if !is_over || failure.is_unsupported => scope.fail(failure),
                Ok(_) => {}
                Err(payload) => scope.fail(panics::failure(&*payload, None)),
            }
            let current = thread::current().id();
            scope.update(|state| state.threads.retain(|(id, _)| *id != current));
        };
        let name = spec_core::one_line(name);
        let mut builder = thread::Builder::new().name(name.clone());
        if subject == Subject::Driver {
            builder = builder.stack_size(driver_stack_bytes());
        }
        // The lock is held until the thread is listed, so it cannot look for itself too early.
        let mut state = self.state();
        let id = builder.spawn(run).expect("a thread starts").thread().id();
        state.threads.push((id, Activity { thread: name, operation: None }));
        id
    }
}

/// The stack of a driver's threads, which `RUST_MIN_STACK` can raise.
fn driver_stack_bytes() -> usize {
    let asked = std::env::var("RUST_MIN_STACK").ok().and_then(|bytes| bytes.parse().ok());
    DRIVER_STACK_BYTES.max(asked.unwrap_or(0))
}

fn is_running(state: &State, thread: ThreadId) -> bool {
    state.threads.iter().any(|(id, _)| *id == thread)
}
