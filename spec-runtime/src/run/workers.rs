//! The named threads that a fixture starts, gives operations to and waits for.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Scope, Subject, lock};
use crate::Error;
use crate::failure::Checked;
use crate::fixture::Field;

/// An error of the driver's, with the operation that raised it.
pub(crate) struct Raised {
    pub(crate) error: Error,
    pub(crate) operation: Field,
}

/// How an operation ended. A driver's error may be what the fixture expects; a failure never is.
pub(crate) type Step = Checked<Result<(), Raised>>;

type Job = Box<dyn FnOnce() -> Step + Send>;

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
    /// The jobs in the queue, and the one that is running.
    unfinished: usize,
    /// The error that stopped the thread, until someone waits for it.
    raised: Option<Raised>,
}

impl Workers {
    pub(crate) fn new(scope: &Scope) -> Self {
        Self { scope: scope.clone(), started: Mutex::default() }
    }

    pub(crate) fn start(&self, name: &Field) -> Checked {
        let worker = Arc::new(Worker { name: name.text()?, progress: Mutex::default() });
        if self.has(worker.name) {
            return Err(name.fail(format!("starts the thread `{}` a second time", worker.name)));
        }
        lock(&self.started).push(Arc::clone(&worker));
        let scope = self.scope.clone();
        self.scope.spawn(Subject::Driver, worker.name, Box::new(move || worker.work(&scope)));
        Ok(())
    }

    /// Whether a thread of this name was started.
    pub(crate) fn has(&self, name: &str) -> bool {
        lock(&self.started).iter().any(|worker| worker.name == name)
    }

    fn find(&self, name: &Field) -> Checked<Arc<Worker>> {
        let (text, started) = (name.text()?, lock(&self.started));
        let found = started.iter().find(|worker| worker.name == text).cloned();
        found.ok_or_else(|| {
            name.unknown(&started.iter().map(|worker| worker.name).collect::<Vec<_>>())
        })
    }

    /// Queues `job` on the thread `name`.
    pub(crate) fn submit(
        &self,
        name: &Field,
        job: impl FnOnce() -> Step + Send + 'static,
    ) -> Checked {
        let worker = self.find(name)?;
        worker.update(&self.scope, |progress| {
            progress.unfinished += 1;
            progress.queue.push_back(Box::new(job));
        });
        Ok(())
    }

    /// Whether the thread `name` has nothing left to do.
    pub(crate) fn is_idle(&self, name: &Field) -> Checked<bool> {
        Ok(self.find(name)?.is_idle())
    }

    /// Waits, until the deadline, for the thread `name` to finish its operations. Gives its error.
    pub(crate) fn join(&self, name: &Field) -> Step {
        self.scope.wait_until(Duration::MAX, || self.is_idle(name))?;
        Ok(lock(&self.find(name)?.progress).raised.take().map_or(Ok(()), Err))
    }

    /// Waits for every thread.
    #[cfg(feature = "unified")]
    pub(crate) fn join_all(&self) -> Checked {
        let all_idle = || Ok(lock(&self.started).iter().all(|worker| worker.is_idle()));
        self.scope.wait_until(Duration::MAX, all_idle).map(drop)
    }
}

impl Worker {
    fn is_idle(&self) -> bool {
        lock(&self.progress).unfinished == 0
    }

    fn update(&self, scope: &Scope, change: impl FnOnce(&mut Progress)) {
        change(&mut lock(&self.progress));
        scope.update(|_| ());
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
        scope.wait_until(Duration::MAX, || Ok(!self.is_idle()))?;
        let mut progress = lock(&self.progress);
        let (job, is_stopped) = (progress.queue.pop_front(), progress.raised.is_some());
        drop(progress);
        let raised = job.filter(|_| !is_stopped).map_or(Ok(Ok(())), |job| job())?.err();
        self.update(scope, |progress| {
            progress.raised = progress.raised.take().or(raised);
            progress.unfinished -= 1;
        });
        Ok(())
    }
}
