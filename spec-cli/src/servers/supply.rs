//! Starts the next cell's servers while this cell's tests run, and stops old servers in the same way.

use std::thread::{self, JoinHandle};

use super::choice::Servers;
use super::error::Result;
use super::plan::Plan;

/// Dropping it waits until every server that it has is gone.
#[derive(Default)]
pub(crate) struct Supply {
    starting: Option<JoinHandle<Option<Servers>>>,
    stopping: Option<JoinHandle<()>>,
}

impl Supply {
    /// Begins to start the servers of `plan`, which the next call of [`take`](Self::take) must ask for.
    pub(crate) fn prepare(&mut self, plan: &Plan) {
        if self.starting.is_none() {
            let plan = plan.clone();
            self.starting = thread::Builder::new().spawn(move || Servers::early(&plan)).ok();
        }
    }

    /// The servers of `plan`. If none were prepared, or those have not lasted, they are started now,
    /// so that the user sees the progress and any error.
    pub(crate) fn take(&mut self, plan: &Plan) -> Result<Option<Servers>> {
        let mut early = self.prepared();
        match early.take_if(|servers| servers.check_running().is_ok()) {
            Some(servers) => Ok(Some(servers)),
            None => Servers::if_available(plan),
        }
    }

    /// Begins to stop `servers`.
    pub(crate) fn retire(&mut self, servers: Servers) {
        self.wait_for_retired();
        // If there is no thread to be had, the servers are stopped here and now.
        self.stopping = thread::Builder::new().spawn(move || drop(servers)).ok();
    }

    fn prepared(&mut self) -> Option<Servers> {
        self.starting.take()?.join().ok()?
    }

    fn wait_for_retired(&mut self) {
        // A thread that panicked has printed why.
        let _ = self.stopping.take().map(JoinHandle::join);
    }
}

impl Drop for Supply {
    fn drop(&mut self) {
        self.prepared();
        self.wait_for_retired();
    }
}
