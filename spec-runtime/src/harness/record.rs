//! Tells `cargo spec` how tests end, if it is running them.

use std::time::Instant;

use spec_core::files::root;
use spec_core::protocol::outcomes::{self, Outcome, Record};
use spec_core::table::{Entry, STALENESS_TEST};

use super::report::source::position_of;
use super::suite::Suite;
use crate::json::packed::Json;

/// Notes how a case that began at `start` ended, for the conformance report. Only a failure has a `cause`.
pub(super) fn record(
    suite: &Suite,
    entry: &Entry<'static>,
    start: Instant,
    outcome: Outcome,
    reason: &str,
    cause: &str,
) {
    if outcomes::are_wanted() {
        let rerun = if cause.is_empty() { String::new() } else { suite.rerun_command(entry) };
        let file = entry.fixture.map(|_| root::shown_file(suite.shown_root, entry.path));
        append(Record {
            test: entry.name,
            outcome,
            reason,
            cause,
            rerun: &rerun,
            is_invalid_input: entry.is_invalid_input,
            file: file.as_deref().unwrap_or_default(),
            line: entry.fixture.map(|_| position_of(entry, Json(entry.case_json)).line),
            seconds: Some(if outcome == Outcome::Ignored {
                0.0
            } else {
                start.elapsed().as_secs_f64()
            }),
            ..out_of_date(suite)
        });
    }
}

/// Notes that `suite_is_current` failed.
pub(super) fn record_out_of_date(suite: &Suite) {
    append(out_of_date(suite));
}

fn out_of_date(suite: &Suite) -> Record<'static> {
    Record {
        package: suite.origin.package,
        suite: suite.origin.module_path,
        test: STALENESS_TEST,
        outcome: Outcome::Failed,
        reason: "",
        cause: "the suite is out of date, as the output of suite_is_current explains",
        rerun: "",
        is_invalid_input: false,
        file: "",
        line: None,
        seconds: None,
    }
}

pub(crate) fn append(record: Record<'_>) {
    if let Err(error) = record.append() {
        eprintln!("the outcome could not be added to the conformance report: {error}");
    }
}
