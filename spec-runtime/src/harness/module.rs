//! Runs a case on a driver, with the runner of its format.

use spec_core::ValuePath;
use spec_core::table::Entry;

use super::acquire;
use super::conclude::conclude;
use super::suite::{Suite, case_path};
use crate::fixture::{Checked, Failure, Field};
use crate::formats::given::{Run, Runner};
use crate::run::{Finished, MAIN_THREAD, Scope, Subject, Surroundings};
use crate::server::Server;
use crate::value::embedded;

/// What the runner of `entry` is given.
pub(super) fn given(entry: &Entry<'_>, scope: Scope, server: Option<Server>) -> Run {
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
    Run { scope, header, case, server, prose: entry.prose }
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
    let acquire = || acquire::server(suite, entry);
    let server = match entry.needs_server.then(acquire).transpose() {
        Ok(server) => server,
        Err(failure) => return failure.into(),
    };
    // The clock starts here: time spent waiting for the server's lock is not the case's.
    let scope = Scope::new(suite.timeout());
    let run = given(entry, scope.clone(), server.clone());
    let surroundings = server.as_ref().map_or(&() as &dyn Surroundings, |server| server);
    let mut finished =
        scope.supervise(Subject::Driver, MAIN_THREAD, Box::new(move || runner(&run)), surroundings);
    if let Some(server) = server {
        if finished.verdict.is_ok() {
            finished.idle_fail_points = server.idle_fail_points();
        }
        finished.verdict = server.release(finished.verdict);
    }
    finished
}
