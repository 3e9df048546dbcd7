//! Tells `cargo spec` how tests end, if it is running them.

use spec_core::known::observation::{self, Finding, Observation};
use spec_core::outcomes::{self, Outcome, Record};
use spec_core::table::{CURRENCY_TEST, Entry};

use super::report;
use super::suite::Suite;
use crate::value::embedded::Json;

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
        let (test, is_invalid_input) = (entry.name, !suite.is_function && is_invalid_input(entry));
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
        test: CURRENCY_TEST,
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

/// Whether a driver passes the case by refusing its input, which one that refuses everything does too.
fn is_invalid_input(entry: &Entry<'_>) -> bool {
    let has = |key: &str, value: &str| {
        Json(entry.case_json)
            .child(&spec_core::Step::Key(key.to_owned()))
            .is_some_and(|found| found.0 == value)
    };
    match entry.format {
        Some("bson_corpus") => !report::case_path(entry).to_string().starts_with("valid"),
        Some("selection") => has("error", "true"),
        Some(_) => has("valid", "false"),
        None => false,
    }
}

/// Notes, for `cargo spec bless`, that the `known` file is wrong about a test.
pub(super) fn observe(suite: &Suite, entry: &Entry<'_>, finding: Finding, pin: &str) {
    // An ignored test runs only when it is asked for, and a file cannot say how it then ends.
    if !observation::are_wanted() || entry.ignored.is_some() || suite.all_ignored {
        return;
    }
    let is_namesake = |other: Entry<'_>| {
        other.name != entry.name && spec_core::known::are_namesakes(other.name, entry.name)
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
