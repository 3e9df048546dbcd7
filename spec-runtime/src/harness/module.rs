//! Runs a case on a driver, with the runner of its format.

use std::marker::PhantomData;

use spec_core::table::Entry;
use spec_core::{Prose, ValuePath};

use super::conclude::conclude;
use super::{Suite, case_path};
use crate::embedded;
use crate::failure::{Checked, Failure};
use crate::fixture::Field;
use crate::run::{Finished, Scope, Subject, Surroundings};
use crate::server::Server;

/// One format's runner, for the driver `D`.
pub struct Runner<D> {
    format: &'static str,
    run: fn(&Run) -> Checked,
    driver: PhantomData<fn() -> D>,
}

impl<D> Runner<D> {
    pub(crate) fn new(format: &'static str, run: fn(&Run) -> Checked) -> Self {
        Self { format, run, driver: PhantomData }
    }
}

/// What a runner is given.
#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) scope: Scope,
    /// The file with its array of cases emptied.
    pub(crate) header: Field,
    pub(crate) case: Field,
    pub(crate) server: Option<Server>,
    #[cfg_attr(not(feature = "server"), expect(dead_code, reason = "prose tests need a server"))]
    pub(crate) prose: Option<Prose>,
}

impl Run {
    pub(super) fn new(entry: &Entry<'_>, scope: Scope, server: Option<Server>) -> Self {
        let value = if entry.prose.is_some() {
            serde_json::Value::Null
        } else {
            embedded::parse(entry.case_json)
        };
        let case = Field::root(value, case_path(entry));
        let header = match entry.case_index {
            Some(_) => Field::root(embedded::parse(&entry.header_json()), ValuePath::default()),
            None => case.clone(),
        };
        Self { scope, header, case, server, prose: entry.prose }
    }

    /// The server, in a case that needs one.
    pub(crate) fn server(&self) -> Checked<&Server> {
        self.server
            .as_ref()
            .ok_or_else(|| self.case.fail("needs a server, but was not planned with one"))
    }
}

/// Runs test number `index`.
pub fn run_module<D>(suite: &'static Suite, index: usize, runners: &[Runner<D>]) {
    let entry = suite.table.entry(index);
    conclude(suite, &entry, || execute(suite, &entry, runner_for(&entry, runners)));
}

pub(super) fn runner_for<D>(entry: &Entry<'_>, runners: &[Runner<D>]) -> fn(&Run) -> Checked {
    let runner = runners.iter().find(|runner| Some(runner.format) == entry.format);
    runner.map_or(unrecognised, |runner| runner.run)
}

fn unrecognised(_: &Run) -> Checked {
    Err(Failure::new("the file is in no format that has a runner")
        .note("leave it out with `exclude(\"…\")`, or run it with `#[spec_tests]` on a function"))
}

pub(super) fn execute(
    suite: &'static Suite,
    entry: &Entry<'static>,
    runner: fn(&Run) -> Checked,
) -> Finished {
    let acquire = || Server::acquire(suite, entry);
    let server = match entry.needs_server.then(acquire).transpose() {
        Ok(server) => server,
        Err(failure) => return failure.into(),
    };
    // The clock starts here: time spent waiting for the server's lock is not the case's.
    let scope = Scope::new(suite.timeout());
    let run = Run::new(entry, scope.clone(), server.clone());
    let surroundings = server.as_ref().map_or(&() as &dyn Surroundings, |server| server);
    let mut finished =
        scope.supervise(Subject::Driver, "main", Box::new(move || runner(&run)), surroundings);
    if let Some(server) = server {
        finished.verdict = server.release(finished.verdict);
    }
    finished
}
