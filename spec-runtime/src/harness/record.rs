//! Tells `cargo spec` how tests end, if it is running them.

use spec_core::protocol::observation::{self, Finding, Observation};
use spec_core::protocol::outcomes::{self, Outcome, Record};
use spec_core::table::{Entry, STALENESS_TEST};

use super::report;
use super::suite::Suite;

/// Notes how a case ended, for the conformance report. Only a failure has a `cause`.
pub(super) fn record(
    suite: &Suite,
    entry: &Entry<'_>,
    outcome: Outcome,
    reason: &str,
    cause: &str,
) {
    if outcomes::are_wanted() {
        let rerun = if cause.is_empty() { String::new() } else { suite.rerun_command(entry) };
        let (test, is_invalid_input) = (entry.name, entry.is_invalid_input);
        append(Record {
            test,
            outcome,
            reason,
            cause,
            rerun: &rerun,
            is_invalid_input,
            ..own(suite)
        });
    }
}

/// Notes that `suite_is_current` failed.
pub(super) fn record_out_of_date(suite: &Suite) {
    append(own(suite));
}

fn own(suite: &Suite) -> Record<'static> {
    Record {
        package: suite.origin.package,
        suite: suite.origin.module_path,
        test: STALENESS_TEST,
        outcome: Outcome::Failed,
        reason: "",
        cause: "the suite is out of date, as the output of suite_is_current explains",
        rerun: "",
        is_invalid_input: false,
    }
}

fn append(record: Record<'_>) {
    if let Err(error) = record.append() {
        eprintln!("the outcome could not be added to the conformance report: {error}");
    }
}

/// Notes, for `cargo spec bless`, that the `known` file is wrong about a test.
pub(super) fn observe(suite: &Suite, entry: &Entry<'_>, finding: Finding, pin: &str) {
    // An ignored test runs only when it is asked for, and a file cannot say how it then ends.
    if !observation::are_wanted() || entry.ignored.is_some() || suite.all_ignored {
        return;
    }
    let is_namesake = |other: Entry<'_>| {
        other.name != entry.name && spec_core::protocol::pin::are_namesakes(other.name, entry.name)
    };
    let pin = match suite.table.entries().any(is_namesake) {
        true => report::with_identity(entry, pin),
        false => pin.to_owned(),
    };
    let place = entry.known.map_or((0, 0), |known| (known.line, known.tests));
    send(suite, finding, &format!("{}::{}", suite.item, entry.name), place, &pin);
}

/// Lists the suite's tests for `cargo spec bless`, and the entries that name none.
pub(super) fn observe_suite(suite: &Suite) {
    for entry in suite.table.entries() {
        send(suite, Finding::Exists, &format!("{}::{}", suite.item, entry.name), (0, 0), "");
    }
    for (line, test) in suite.known.iter().flat_map(|known| known.stale) {
        send(suite, Finding::Stale, test, (*line, 0), "");
    }
}

fn send(
    suite: &Suite,
    finding: Finding,
    test: &str,
    (line, governs): (usize, usize),
    message: &str,
) {
    let Some(known) = &suite.known else { return };
    let file = suite.on_disk(known.path);
    let (file, own) =
        (file.to_string_lossy(), format!("{} {}", suite.origin.package, suite.origin.module_path));
    let observation =
        Observation { file: &file, suite: &own, finding, test, line, governs, message };
    if let Err(error) = observation.append() {
        eprintln!("the outcome could not be passed to `cargo spec bless`: {error}");
    }
}
