//! Runs a case on a driver, with the runner of its format.

use std::time::Duration;

use serde_json::Value;
use spec_core::ValuePath;
use spec_core::table::Entry;

use super::conclude::conclude;
use super::report::case_path;
use super::suite::Suite;
use super::{acquire, report};
use crate::fixture::{Checked, Failure, Field};
use crate::formats::given::{Run, Runner};
use crate::run::{Scope, Surroundings};
use crate::value::embedded::Json;

/// Runs test number `index`.
pub fn run_module<D>(suite: &'static Suite, index: usize, runners: &[Runner<D>]) {
    let entry = suite.table.entry(index);
    conclude(suite, &entry, &|timeout| {
        execute(suite, &entry, timeout, runner_for(&entry, runners))
    });
}

/// The file with its arrays of cases emptied, and the case.
pub(super) fn fields(entry: &Entry<'_>) -> Checked<(Field, Field)> {
    let field = |json: &str, path: ValuePath| match Json(json).to_value() {
        Ok(value) => Ok(Field::root(value, path)),
        Err(odd) => {
            Err(Failure::of_value(&path.join(Json(json).path_to(odd.0).steps()), odd.problem()))
        }
    };
    let root = ValuePath::default();
    match entry.case_index {
        Some(_) => Ok((field(entry.header_json, root)?, field(entry.case_json, case_path(entry))?)),
        None if entry.prose.is_some() => {
            Ok([(); 2].map(|()| Field::root(Value::Null, root.clone())).into())
        }
        None => field(entry.case_json, root).map(|file| (file.clone(), file)),
    }
}

pub(super) fn runner_for<D>(entry: &Entry<'_>, runners: &[Runner<D>]) -> fn(&Run) -> Checked {
    let runner = runners.iter().find(|runner| Some(runner.format) == entry.format);
    runner.map_or(unrecognised, |runner| runner.run)
}

fn unrecognised(_: &Run) -> Checked {
    Err(Failure::new("the file is in no format that has a runner")
        .note("leave it out with `exclude(\"…\")`, or run it with `#[spec_tests]` on a function"))
}

/// Runs a case. A pass gives the fail points that never fired.
pub(super) fn execute(
    suite: &'static Suite,
    entry: &Entry<'static>,
    timeout: Duration,
    runner: fn(&Run) -> Checked,
) -> Checked<String> {
    let (header, case) = fields(entry)?;
    let server = entry.needs_server.then(|| acquire::server(suite, entry)).transpose()?;
    // The clock starts here: time spent waiting for the server's lock is not the case's.
    let scope = Scope::new(timeout);
    let run = Run {
        scope: scope.clone(),
        header,
        case,
        server: server.clone(),
        prose: entry.prose,
        observes: suite.observes,
    };
    let surroundings = server.as_ref().map_or(&() as &dyn Surroundings, |server| server);
    let mut finished = scope.supervise(Box::new(move || runner(&run)), surroundings);
    let mut idle_fail_points = Vec::new();
    if let Some(server) = server {
        if finished.verdict.is_ok() {
            idle_fail_points = server.idle_fail_points();
        }
        finished.verdict = server.release(finished.verdict);
    }
    report::with_timeline(suite, entry, finished)
        .map(|()| spec_core::one_line(&idle_fail_points.join(", ")))
}
