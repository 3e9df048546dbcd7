//! The named threads that a fixture starts, gives operations to and waits for.

use std::collections::BTreeMap;
use std::sync::mpsc::{self, Sender};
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

#[derive(Clone)]
pub(crate) struct Workers {
    scope: Scope,
    by_name: Arc<Mutex<BTreeMap<&'static str, Worker>>>,
}

#[derive(Clone)]
struct Worker {
    jobs: Sender<Job>,
    progress: Arc<Mutex<Progress>>,
}

#[derive(Default)]
struct Progress {
    unfinished: usize,
    /// The error that stopped the thread, until someone waits for it.
    raised: Option<Raised>,
}

impl Workers {
    pub(crate) fn new(scope: &Scope, case: &Field) -> Self {
        let workers = Self { scope: scope.clone(), by_name: Arc::default() };
        let by_name = Arc::clone(&workers.by_name);
        scope.defer("stopping the threads", case, move || {
            lock(&by_name).clear();
            Ok(())
        });
        workers
    }

    pub(crate) fn start(&self, name: &Field) -> Checked {
        let (text, mut by_name) = (name.text()?, lock(&self.by_name));
        if by_name.contains_key(text) {
            return Err(name.fail(format!("starts the thread `{text}` a second time")));
        }
        let (jobs, queue) = mpsc::channel::<Job>();
        let worker = Worker { jobs, progress: Arc::default() };
        let (scope, progress) = (self.scope.clone(), Arc::clone(&worker.progress));
        let work = move || {
            for job in queue {
                let is_stopped = lock(&progress).raised.is_some();
                let raised = if is_stopped { None } else { job()?.err() };
                let mut progress = lock(&progress);
                progress.raised = progress.raised.take().or(raised);
                progress.unfinished -= 1;
                scope.update(|_| ());
            }
            Ok(())
        };
        self.scope.spawn(Subject::Driver, text, Box::new(work));
        by_name.insert(text, worker);
        Ok(())
    }

    /// Whether a thread of this name was started.
    pub(crate) fn has(&self, name: &str) -> bool {
        lock(&self.by_name).contains_key(name)
    }

    fn find(&self, name: &Field) -> Checked<Worker> {
        let by_name = lock(&self.by_name);
        by_name
            .get(name.text()?)
            .cloned()
            .ok_or_else(|| name.unknown(&by_name.keys().collect::<Vec<_>>()))
    }

    /// Queues `job` on the thread `name`.
    pub(crate) fn submit(
        &self,
        name: &Field,
        job: impl FnOnce() -> Step + Send + 'static,
    ) -> Checked {
        let worker = self.find(name)?;
        lock(&worker.progress).unfinished += 1;
        // A thread that has ended has failed the case, with a better reason than this.
        worker.jobs.send(Box::new(job)).map_err(|_| name.fail("names a thread that has ended"))
    }

    /// Whether the thread `name` has nothing left to do.
    pub(crate) fn is_idle(&self, name: &Field) -> Checked<bool> {
        Ok(lock(&self.find(name)?.progress).unfinished == 0)
    }

    /// Waits, until the deadline, for the thread `name` to finish its operations. Gives its error.
    pub(crate) fn join(&self, name: &Field) -> Step {
        self.scope.wait_until(Duration::MAX, || self.is_idle(name))?;
        Ok(lock(&self.find(name)?.progress).raised.take().map_or(Ok(()), Err))
    }

    /// Waits for every thread.
    #[cfg(feature = "unified")]
    pub(crate) fn join_all(&self) -> Checked {
        let all_idle = || {
            Ok(lock(&self.by_name).values().all(|worker| lock(&worker.progress).unfinished == 0))
        };
        self.scope.wait_until(Duration::MAX, all_idle).map(drop)
    }
}
