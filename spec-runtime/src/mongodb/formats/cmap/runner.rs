//! Runs a CMAP case.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::adapter::{CmapDriver, PoolSetup};
use super::read::{self, Action, Operation};
use crate::mongodb::driver::{Error, EventType};
use crate::mongodb::fixture::{Cause, Checked, Field, Kind};
use crate::mongodb::formats::pool_script::sorted;
use crate::mongodb::formats::runner::Run;
use crate::mongodb::run::{EventDeadline, Job, OperationResult, Scope, Workers};
use crate::mongodb::server::Server;
use crate::threads::lock;

pub(crate) fn run<D: CmapDriver>(run: &Run) -> Checked {
    let Run { scope, header, case, .. } = run;
    let script = read::script(header, case)?;
    if let Some(fail_point) = &script.fail_point {
        run.server()?.set_fail_point(fail_point)?;
    }
    let endpoint = run.server.as_ref().map(Server::endpoint);
    let setup =
        PoolSetup { options: script.options, endpoint, events: script.expectations.sink(scope) };
    let pool = scope.during("creating the pool", case, || {
        D::create(&setup).map_err(|error| error.unexpected(case))
    })?;
    let runner = Arc::new(Runner::<D> {
        scope: scope.clone(),
        workers: Workers::new(scope),
        pool,
        is_closed: AtomicBool::new(false),
        held: Mutex::new(Some(Vec::new())),
    });
    let (ending, field) = (Arc::clone(&runner), case.clone());
    scope.defer("closing the pool", case, move || {
        ending.tear_down().map_err(|error| error.unexpected(&field))
    });
    setup.options.check_all_read("pool")?;

    let main = runner.main_thread(script.operations)?;
    script.expectations.check((scope, &runner.workers), main, |expected| Ok(expected.value.clone()))
}

/// A connection that is checked out, with its label.
type Held<D> = (Option<&'static str>, <D as CmapDriver>::Connection);

struct Runner<D: CmapDriver> {
    scope: Scope,
    workers: Workers,
    pool: D::Pool,
    is_closed: AtomicBool,
    /// Even unlabelled connections are held, since some pools check in on drop. `None` once the
    /// case is over.
    held: Mutex<Option<Vec<Held<D>>>>,
}

impl<D: CmapDriver> Runner<D> {
    fn main_thread(self: &Arc<Self>, operations: Vec<Operation>) -> OperationResult {
        for operation in operations {
            if let Some(thread) = operation.thread.clone() {
                let runner = Arc::clone(self);
                let (field, must_do) = (operation.field.clone(), operation.action.must_do());
                let run = Box::new(move || runner.execute(&operation));
                self.workers.submit(&thread, Job { operation: field, must_do, run })?;
            } else if let Err(raised) = self.execute(&operation)? {
                return Ok(Err(raised));
            }
        }
        Ok(Ok(()))
    }

    fn execute(&self, Operation { field, name, action, .. }: &Operation) -> OperationResult {
        self.scope.during(name, field, || match action {
            Action::Start { target } => self.workers.start(target).map(Ok),
            Action::Wait(duration) => self.scope.pause(*duration).map(Ok),
            Action::WaitForThread { target } => self.workers.join(target, Duration::MAX),
            Action::WaitForEvent { event, count, timeout } => {
                self.wait_for_event(field, *event, *count, *timeout).map(Ok)
            }
            Action::CheckOut { label } => sorted(
                field,
                D::check_out(&self.pool).map(|connection| self.hold(*label, connection)),
            ),
            Action::CheckIn { connection } => {
                let connection = self.take(connection)?;
                self.until_published(field, EventType::CheckedIn, || {
                    D::check_in(&self.pool, connection)
                })
            }
            Action::Clear { interrupt_in_use_connections } => {
                sorted(field, D::clear(&self.pool, *interrupt_in_use_connections))
            }
            Action::Close if self.is_closed.swap(true, Ordering::SeqCst) => {
                sorted(field, D::close(&self.pool))
            }
            Action::Close => {
                self.until_published(field, EventType::PoolClosed, || D::close(&self.pool))
            }
            Action::Ready => sorted(field, D::ready(&self.pool)),
        })
    }

    /// Ignored events count too.
    fn count(&self, event: EventType) -> usize {
        self.scope.count_events(|logged| event.is(&logged.event))
    }

    fn wait_for_event(
        &self,
        field: &Field,
        event: EventType,
        count: usize,
        timeout: Option<Duration>,
    ) -> Checked {
        let left = self.scope.time_left();
        let limit = timeout.map_or(left, |timeout| timeout.min(left));
        if self.scope.wait_until(limit, || Ok(self.count(event) >= count))? {
            return Ok(());
        }
        let (name, came) = (event.name(), self.count(event));
        let failure = match timeout.filter(|timeout| *timeout <= left) {
            Some(timeout) => field.fail(
                Kind::Missing,
                format!("waited {timeout:?} for {count} {name} events, and {came} came"),
            ),
            None => field
                .fail(
                    Kind::Missing,
                    format!("timed out waiting for {count} {name} events, of which {came} came"),
                )
                .because(Cause::Inconclusive),
        };
        Err(failure.comparing(count.into(), Some(came.into())))
    }

    /// Makes `call`, which some pools only begin, and waits for the event that marks its end. If
    /// none comes, that is for the fixture's `events` to judge.
    fn until_published(
        &self,
        field: &Field,
        event: EventType,
        call: impl FnOnce() -> Result<(), Error>,
    ) -> OperationResult {
        let before = self.count(event);
        let outcome = sorted(field, call())?;
        if outcome.is_ok() {
            self.scope
                .wait_until(EventDeadline::from_now().left(), || Ok(self.count(event) > before))?;
        }
        Ok(outcome)
    }

    fn hold(&self, label: Option<&'static str>, connection: D::Connection) {
        let mut held = lock(&self.held);
        match held.as_mut() {
            Some(held) => held.push((label, connection)),
            None => {
                drop(held);
                self.give_back(connection);
            }
        }
    }

    /// The connection that was last given the label.
    fn take(&self, label: &Field) -> Checked<D::Connection> {
        let (text, mut held) = (label.text()?, lock(&self.held));
        let held = held.as_mut().ok_or_else(|| label.invalid("was used after the case ended"))?;
        match held.iter().rposition(|(label, _)| *label == Some(text)) {
            Some(index) => Ok(held.remove(index).1),
            None => {
                Err(label.unknown(&held.iter().filter_map(|(label, _)| *label).collect::<Vec<_>>()))
            }
        }
    }

    /// Frees a connection for any thread that still waits. A closed pool may refuse it.
    fn give_back(&self, connection: D::Connection) {
        let _ = D::check_in(&self.pool, connection);
    }

    fn tear_down(&self) -> Result<(), Error> {
        let held = lock(&self.held).take();
        held.into_iter().flatten().for_each(|(_, connection)| self.give_back(connection));
        if self.is_closed.swap(true, Ordering::SeqCst) { Ok(()) } else { D::close(&self.pool) }
    }
}
