//! Runs a case on threads of its own, so that it can be given up on.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::log::{Logged, Visibility};
use super::panics;
use super::scope::{Activity, Scope, State};
use crate::mongodb::fixture::{Checked, Failure};
use crate::threads;

/// The name of the thread that runs a fixture's own operations.
pub(super) const MAIN_THREAD: &str = "main";
/// The least time that teardown gets, however short the case's timeout.
const MIN_TEARDOWN: Duration = Duration::from_secs(2);

/// Something outside a case that it depends on, such as its server. Each method has its own time limit.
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
}

impl Scope {
    /// Runs `body` on a thread until it ends, any thread fails, time runs out or its
    /// `surroundings` fail. Then tears the case down.
    pub(crate) fn supervise(
        self,
        body: Box<dyn FnOnce() -> Checked + Send>,
        surroundings: &dyn Surroundings,
    ) -> Finished {
        #[cfg(feature = "tokio")]
        let _runtime = {
            // A weak handle, since the scope holds the runtime's.
            let case = Arc::downgrade(&self.0);
            let own_thread = move || panics::own_this_thread(case.clone());
            let (runtime, tasks) =
                super::asynchronous::CaseRuntime::start(threads::stack_bytes(), own_thread);
            self.0.tasks.get_or_init(|| tasks);
            runtime
        };
        self.supervise_as(MAIN_THREAD, body, surroundings)
    }

    /// Does the same for a hand-written `test`, which brings its own runtime. Gives its verdict,
    /// and the threads that have not ended.
    #[cfg(feature = "server")]
    pub(crate) fn supervise_test(
        self,
        test: super::strays::TestPath,
        body: Box<dyn FnOnce() -> Checked + Send>,
        surroundings: &dyn Surroundings,
    ) -> (Checked, Vec<thread::JoinHandle<()>>) {
        let test = self.0.hand_written.get_or_init(|| test);
        // The thread has the test's name, as it would in any test: snapshot libraries rely on it.
        let verdict = self.supervise_as(&test.name, body, surroundings).verdict;
        let strays = std::mem::take(&mut self.state().strays);
        let left_behind = std::mem::take(&mut self.state().handles);
        (super::strays::judge(test, verdict, strays), left_behind)
    }

    fn supervise_as(
        &self,
        thread_name: &str,
        body: Box<dyn FnOnce() -> Checked + Send>,
        surroundings: &dyn Surroundings,
    ) -> Finished {
        let _watching = panics::watch(self);
        let main = self.spawn(thread_name, body);
        let has_ended = |state: &State| state.failure.is_some() || !is_running(state, main);
        let time_left = || self.0.timeout.saturating_sub(self.0.started.elapsed());
        let watch = || surroundings.check().unwrap_or_else(|failure| self.fail(failure));
        if !self.0.state.supervise(has_ended, time_left, watch) {
            self.fail(Failure::timeout(self.0.timeout));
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
        // This lets the destructors of thread-locals run to their end. A hung thread is left behind.
        let handles = std::mem::take(&mut self.state().handles);
        for handle in handles {
            let has_ended = !is_running(&self.state(), handle.thread().id());
            if has_ended {
                handle.join().expect("its panics are caught");
            } else {
                self.state().handles.push(handle);
            }
        }
        let mut state = self.state();
        let verdict = state.failure.take().map_or(Ok(()), Err);
        Finished { verdict, events, threads: std::mem::take(&mut state.threads_at_failure) }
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
        let teardown = self.spawn("teardown", Box::new(run_steps));
        // A failed case may well have a thread that hangs, and there is no point in waiting for it.
        let limit = if has_failed { MIN_TEARDOWN } else { self.patience().max(MIN_TEARDOWN) };
        let is_done = |state: &State| {
            if has_failed { !is_running(state, teardown) } else { state.threads.is_empty() }
        };
        if self.0.state.wait(limit, is_done).is_none() {
            self.fail(Failure::inconclusive(format!(
                "the case's threads were still running {limit:.1?} into its teardown"
            )));
        }
    }

    /// Starts a thread of the case. Its failure, or its panic, is the case's.
    pub(super) fn spawn(&self, name: &str, body: Box<dyn FnOnce() -> Checked + Send>) -> ThreadId {
        let scope = self.clone();
        let run = move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                panics::own_this_thread(Arc::downgrade(&scope.0));
                #[cfg(feature = "tokio")]
                let _context = scope.0.tasks.get().map(|tasks| tasks.handle.enter());
                body()
            }));
            let is_over = scope.state().is_over;
            match outcome {
                // An unsupported operation fails the case even if its call returns after the fixture's
                // last step.
                Ok(Err(failure)) if !is_over || failure.is_unsupported => scope.fail(failure),
                Ok(_) => {}
                Err(payload) => scope.fail(panics::failure(&*payload, None)),
            }
            let current = thread::current().id();
            scope.update(|state| state.threads.retain(|(id, _)| *id != current));
        };
        let name = spec_core::one_line(name);
        // The lock is held until the thread is listed, so it cannot look for itself too early.
        let mut state = self.state();
        let handle = threads::spawn(name.clone(), Box::new(run));
        let id = handle.thread().id();
        state.handles.push(handle);
        state.threads.push((id, Activity { thread: name, operation: None }));
        id
    }
}

fn is_running(state: &State, thread: ThreadId) -> bool {
    state.threads.iter().any(|(id, _)| *id == thread)
}
