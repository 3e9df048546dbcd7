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
        let (file, line) = match entry.fixture {
            Some(_) => (
                root::shown_file(suite.shown_root, entry.path),
                position_of(entry, Json(entry.case_json)).line,
            ),
            None => (spec_core::one_line(suite.origin.file), suite.origin.line as usize),
        };
        append(Record {
            test: entry.name,
            outcome,
            reason,
            cause,
            rerun: &rerun,
            is_invalid_input: entry.is_invalid_input,
            file: &file,
            line: Some(line),
            seconds: Some(if outcome == Outcome::Ignored {
                0.0
            } else {
                start.elapsed().as_secs_f64()
            }),
            ..out_of_date(suite)
        });
    }
}

/// Notes each test of `suite` that is ignored, since such a test never runs to say so itself.
pub(crate) fn record_ignored(suite: &Suite) {
    if outcomes::are_wanted() {
        for entry in suite.table.entries() {
            if let Some(reason) = entry.ignored.or(suite.all_ignored.then_some("#[ignore]")) {
                record(suite, &entry, Instant::now(), Outcome::Ignored, reason, "");
            }
        }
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
