//! The named threads that a fixture starts, gives operations to and waits for.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::expect::EventDeadline;
use super::scope::Scope;
use super::supervise::MAIN_THREAD;
use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Cause, Checked, Field, Kind};
use crate::threads::lock;

/// An error of the driver's, with the operation that raised it.
pub(crate) struct Raised {
    pub(crate) error: Error,
    pub(crate) operation: Field,
}

/// How an operation ended. A driver's error may be what the fixture expects; a failure never is.
pub(crate) type OperationResult = Checked<Result<(), Raised>>;

/// How much of an operation must have happened before its case can pass.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MustDo {
    /// The operation only sleeps, so it need not even start.
    Nothing,
    /// The operation must start. A check-out may rightly block until the pool is closed.
    Begin,
    /// All of it, unless an earlier error has stopped its thread.
    Finish,
    /// All of it, whatever came before: it is an assertion.
    Assert,
}

/// An operation for a thread.
pub(crate) struct Job {
    pub(crate) operation: Field,
    pub(crate) must_do: MustDo,
    pub(crate) run: Box<dyn FnOnce() -> OperationResult + Send>,
}

pub(crate) struct Workers {
    scope: Scope,
    started: Mutex<Vec<Arc<Worker>>>,
}

struct Worker {
    name: &'static str,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    queue: VecDeque<Job>,
    current: Option<Current>,
    /// The error that stopped the thread, until someone waits for it.
    raised: Option<Raised>,
    /// The first assertion that was passed over because of that error.
    unchecked: Option<Field>,
}

/// The job that a thread is running.
struct Current {
    operation: Field,
    must_do: MustDo,
    /// The length of the log when it started.
    log_start: usize,
}

impl Workers {
    pub(crate) fn new(scope: &Scope) -> Self {
        Self { scope: scope.clone(), started: Mutex::default() }
    }

    pub(crate) fn start(&self, name: &Field) -> Checked {
        let worker = Arc::new(Worker { name: name.text()?, progress: Mutex::default() });
        if self.find(name).is_ok() {
            return Err(name.invalid(format!("starts the thread `{}` a second time", worker.name)));
        }
        lock(&self.started).push(Arc::clone(&worker));
        let scope = self.scope.clone();
        self.scope.spawn(worker.name, Box::new(move || worker.work(&scope)));
        Ok(())
    }

    fn all(&self) -> Vec<Arc<Worker>> {
        lock(&self.started).clone()
    }

    fn find(&self, name: &Field) -> Checked<Arc<Worker>> {
        let (text, started) = (name.text()?, self.all());
        let found = started.iter().find(|worker| worker.name == text).cloned();
        found.ok_or_else(|| {
            name.unknown(&started.iter().map(|worker| worker.name).collect::<Vec<_>>())
        })
    }

    /// Queues `job` on the thread `name`.
    pub(crate) fn submit(&self, name: &Field, job: Job) -> Checked {
        self.find(name)?.update(&self.scope, |progress| progress.queue.push_back(job));
        Ok(())
    }

    /// Whether the thread `name` has nothing left to do.
    pub(crate) fn is_idle(&self, name: &Field) -> Checked<bool> {
        Ok(lock(&self.find(name)?.progress).is_idle())
    }

    /// Waits until the last operation of the thread `name` has published an event, or has ended.
    pub(crate) fn await_start(&self, name: &Field) -> Checked {
        let worker = self.find(name)?;
        self.scope.wait_until(self.scope.patience(), || Ok(self.has_begun(&worker))).map(drop)
    }

    fn has_begun(&self, worker: &Worker) -> bool {
        let progress = lock(&worker.progress);
        let Some(current) = &progress.current else { return progress.queue.is_empty() };
        let log_start = current.log_start;
        drop(progress);
        // An event from any other of the runner's threads is not this operation's.
        let is_foreign = |thread: &str| {
            thread != worker.name
                && (thread == MAIN_THREAD || self.all().iter().any(|other| other.name == thread))
        };
        self.scope.events_from(log_start).iter().any(|logged| !is_foreign(&logged.thread))
    }

    /// Waits, for at most `limit`, for the thread `name` to finish its operations. Gives its error.
    pub(crate) fn join(&self, name: &Field, limit: Duration) -> OperationResult {
        if !self.scope.wait_until(limit, || self.is_idle(name))? {
            return Err(name.fail(
                Kind::Unfinished,
                format!("names a thread that did not finish within {limit:?}"),
            ));
        }
        let worker = self.find(name)?;
        let mut progress = lock(&worker.progress);
        progress.unchecked = None;
        Ok(progress.raised.take().map_or(Ok(()), Err))
    }

    /// Waits, for at most `limit`, until every operation has done what it must, though the fixture
    /// never waited for its thread.
    pub(crate) fn drain(&self, limit: Duration) -> Checked {
        let outstanding =
            || self.all().iter().find_map(|worker| lock(&worker.progress).outstanding());
        let left = self.scope.time_left();
        if !self.scope.wait_until(limit.min(left), || Ok(outstanding().is_none()))? {
            // An assertion has a limit of its own, and explains itself better.
            let is_asserting = || self.all().iter().any(|worker| worker.is_in(MustDo::Assert));
            self.scope.wait_until(Duration::MAX, || Ok(!is_asserting()))?;
        }
        if let Some(operation) = outstanding() {
            let failure = operation
                .fail(Kind::Unfinished, "was never finished by its thread, which nobody joins");
            return Err(if limit > left { failure.because(Cause::Inconclusive) } else { failure });
        }
        let deadline = EventDeadline::from_now();
        for worker in self.all() {
            let has_shown = || Ok(!worker.is_in(MustDo::Begin) || self.has_begun(&worker));
            self.scope.wait_until(deadline.left(), has_shown)?;
            if let Progress { unchecked: Some(assertion), raised: Some(raised), .. } =
                &*lock(&worker.progress)
            {
                let Raised { operation, error } = raised;
                return Err(assertion
                    .fail(
                        Kind::Unchecked,
                        "was never checked, since an error had stopped its thread",
                    )
                    .got_value(error.to_value())
                    .note(format!("{} failed: {error}", operation.path)));
            }
        }
        Ok(())
    }
}

impl Progress {
    fn is_idle(&self) -> bool {
        self.current.is_none() && self.queue.is_empty()
    }

    /// The first operation that has yet to do what it must.
    fn outstanding(&self) -> Option<Field> {
        let running = self
            .current
            .as_ref()
            .filter(|job| matches!(job.must_do, MustDo::Finish | MustDo::Assert));
        let queued = || self.queue.iter().find(|job| job.must_do != MustDo::Nothing);
        running.map(|job| &job.operation).or_else(|| Some(&queued()?.operation)).cloned()
    }
}

impl Worker {
    fn is_in(&self, must_do: MustDo) -> bool {
        lock(&self.progress).current.as_ref().is_some_and(|job| job.must_do == must_do)
    }

    fn update<T>(&self, scope: &Scope, change: impl FnOnce(&mut Progress) -> T) -> T {
        let result = change(&mut lock(&self.progress));
        scope.update(|_| ());
        result
    }

    /// Runs jobs until one fails or the case is over.
    fn work(&self, scope: &Scope) -> Checked {
        let outcome = std::iter::repeat(()).try_for_each(|()| self.run_next(scope));
        // A job keeps the whole runner alive, and with it the driver's objects.
        let abandoned = std::mem::take(&mut lock(&self.progress).queue);
        drop(abandoned);
        outcome
    }

    fn run_next(&self, scope: &Scope) -> Checked {
        scope.wait_until(Duration::MAX, || Ok(!lock(&self.progress).queue.is_empty()))?;
        let log_start = scope.log_length();
        let run = self.update(scope, |progress| {
            let Job { operation, must_do, run } = progress.queue.pop_front()?;
            if progress.raised.is_some() {
                if must_do == MustDo::Assert {
                    progress.unchecked.get_or_insert(operation);
                }
                return None;
            }
            progress.current = Some(Current { operation, must_do, log_start });
            Some(run)
        });
        let Some(run) = run else { return Ok(()) };
        let raised = run()?.err();
        self.update(scope, |progress| (progress.raised, progress.current) = (raised, None));
        Ok(())
    }
}
