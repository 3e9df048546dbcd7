//! Runs a case on a driver, with the runner of its format.

use std::time::Duration;

use serde_json::Value;
use spec_core::ValuePath;
use spec_core::mongodb::Observes;
use spec_core::table::Entry;

use super::timeline::with_timeline;
use super::undeclared;
use crate::harness::report::source::case_path;
use crate::harness::{self, Suite};
use crate::json::packed::Json;
use crate::mongodb::fixture::{Cause, Checked, Failure, Field, Kind};
use crate::mongodb::formats::runner::{Run, Runner};
use crate::mongodb::run::{Scope, Surroundings};
use crate::mongodb::server::Server;

/// A server's bookkeeping. Two runs may agree on these by chance, and a third differ.
#[rustfmt::skip]
const SERVER_KEYS: [&str; 11] = [
    "$clusterTime", "connectionId", "duration", "electionId", "lsid", "opTime", "operationTime",
    "serverConnectionId", "topologyVersion", "txnNumber", "wallTime",
];

/// A case that has one of these counts the members of a replica set, or needs a secondary.
#[rustfmt::skip]
const MEMBER_WORDS: [&str; 7] = [
    "topologyDescriptionChangedEvent", "serverHeartbeat", "serverDescriptionChangedEvent",
    "waitForPrimaryChange", "replSetStepDown", "\"secondary\"", "\"Secondary\"",
];
const TRY_MORE_MEMBERS: &str = "  = this replica set has one member, and upstream writes its cases for three; try `--members 3`";

/// A suite on a module.
pub struct Module {
    /// The data that suites on functions have too.
    pub suite: &'static Suite,
    /// `SPEC_SERVER` at build time, if any case needs a server.
    pub declared_server: Option<&'static str>,
    /// The kinds of telemetry that the adapter reports.
    pub observes: Observes,
}

impl Module {
    /// The body of `suite_is_current`. It also fails if a server goes unused.
    pub fn check_staleness(&self) {
        harness::check_staleness(self.suite);
        let needs_server = self.suite.table.entries().any(|entry| entry.requirements.is_some());
        if let Some(problem) = undeclared::problem(self.declared_server).filter(|_| needs_server) {
            harness::fail_as_stale(self.suite, &problem);
        }
    }
}

/// Runs test number `index`.
pub fn run_module<D>(module: &Module, index: usize, runners: &[Runner<D>]) {
    harness::conclude(module.suite, index, &|entry, timeout| {
        execute(module, entry, timeout, runner_for(entry, runners))
    });
}

/// The file with its arrays of cases emptied, and the case.
pub(super) fn fields(entry: &Entry<'static>) -> Checked<(Field, Field)> {
    let field = |json: &'static str, path: ValuePath| match Json(json).to_value() {
        Ok(value) => Ok(Field::root(value, path)),
        Err(odd) => Err(Failure::of_value(
            Kind::Fixture,
            &path.join(Json(json).path_to(odd.0).steps()),
            odd.problem(),
        )
        .got_text(odd.0.as_written())),
    };
    let root = ValuePath::default();
    match entry.case_index {
        Some(_) => Ok((field(entry.header_json, root)?, field(entry.case_json, case_path(entry))?)),
        None if entry.fixture.is_none() => {
            Ok([(); 2].map(|()| Field::root(Value::Null, root.clone())).into())
        }
        None => field(entry.case_json, root).map(|file| (file.clone(), file)),
    }
}

pub(super) fn runner_for<D>(entry: &Entry<'static>, runners: &[Runner<D>]) -> fn(&Run) -> Checked {
    let runner = runners.iter().find(|runner| Some(runner.format) == entry.format);
    runner.map_or(unrecognised, |runner| runner.run)
}

fn unrecognised(_: &Run) -> Checked {
    Err(Failure::new(Kind::Fixture, "the file is in no format that has a runner")
        .note("leave it out with `exclude(\"…\")`, or run it with `#[spec_tests]` on a function"))
}

/// Runs a case. A pass gives the fail points that never fired.
pub(super) fn execute(
    Module { suite, declared_server, observes }: &Module,
    entry: &Entry<'static>,
    timeout: Duration,
    runner: fn(&Run) -> Checked,
) -> Checked<String> {
    let (header, case) = fields(entry)?;
    if let Some(reason) = entry.cannot_pass {
        // The case is being run although it is ignored. An adapter that reports no messages must not
        // pass it.
        return Err(case.invalid(format!("cannot pass: it {reason}")).because(Cause::Inconclusive));
    }
    let server =
        entry.requirements.map(|packed| Server::acquire(packed, *declared_server)).transpose()?;
    // The clock starts here: time spent waiting for the server's lock is not the case's.
    let scope = Scope::new(timeout);
    let run = Run {
        scope: scope.clone(),
        header,
        case,
        server: server.clone(),
        name: entry.name,
        observes: *observes,
    };
    let surroundings = server.as_ref().map_or(&() as &dyn Surroundings, |server| server);
    let mut finished = scope.supervise(Box::new(move || runner(&run)), surroundings);
    let mut idle_fail_points = Vec::new();
    if let Some(server) = server {
        if finished.verdict.is_ok() {
            idle_fail_points = server.idle_fail_points();
        }
        if let Err(failure) = &mut finished.verdict {
            let is_about_members = MEMBER_WORDS.iter().any(|word| entry.case_json.contains(word));
            if server.is_set_of_one() && is_about_members && !failure.is_unsupported {
                failure.appendix.push(TRY_MORE_MEMBERS.to_owned());
            }
        }
        finished.verdict = server.release(finished.verdict);
    }
    if let (Err(failure), Some(_)) = (&mut finished.verdict, entry.requirements) {
        failure.varying_keys = &SERVER_KEYS;
    }
    with_timeline(suite, entry, finished)
        .map(|()| spec_core::one_line(&idle_fail_points.join(", ")))
}
