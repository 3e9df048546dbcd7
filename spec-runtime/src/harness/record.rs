//! Tells `cargo spec` how tests end, if it is running them.

use std::io::{self, Write};
use std::time::Instant;

use spec_core::files::root;
use spec_core::protocol::outcomes::{self, Event, Record};
use spec_core::protocol::unsuited;
use spec_core::table::{Entry, STALENESS_TEST};
use spec_core::{one_line, without_secrets};

use super::report::source::{fault_of, position_of};
use super::report::style::Escapes;
use super::report::{self, for_reports};
use super::suite::Suite;
use crate::failure::Failure;
use crate::json::packed::Json;

/// Notes the events of one case, for the conformance report.
pub(super) struct Recorder<'a> {
    suite: &'a Suite,
    entry: &'a Entry<'static>,
    start: Instant,
}

impl<'a> Recorder<'a> {
    /// Notes that the case began. If the process dies, this record is the case's last.
    pub(super) fn begin(suite: &'a Suite, entry: &'a Entry<'static>) -> Self {
        if outcomes::are_wanted() {
            crate::panic_site::watch();
        }
        let recorder = Self { suite, entry, start: Instant::now() };
        recorder.note(Event::Began, "");
        recorder
    }

    /// Notes an event that has no failure.
    pub(super) fn note(&self, event: Event, reason: &str) {
        if outcomes::are_wanted() {
            self.append(Record { event, reason, ..Record::default() });
        }
    }

    /// Notes that the case failed. If it has the `reason` for that, it failed as expected.
    pub(super) fn note_failure(&self, failure: &Failure, reason: Option<&str>) {
        if outcomes::are_wanted() {
            let fault = fault_of(self.suite, self.entry, failure);
            self.append(Record {
                event: if reason.is_some() { Event::FailedAsExpected } else { Event::Failed },
                reason: reason.unwrap_or_default(),
                cause: &report::cause(self.entry, failure, Escapes::Stray),
                message: &for_reports::message(self.suite, self.entry, failure),
                fault_file: fault.as_ref().map_or("", |(file, _)| file),
                fault_line: fault.as_ref().map(|(_, position)| position.line),
                ..Record::default()
            });
        }
    }

    /// Appends `record`, with all that the suite knows of the case.
    fn append(&self, record: Record<'_>) {
        self.send(record, |whole| whole.append());
    }

    /// Gives `record` to `sink`, with all that the suite knows of the case.
    fn send(&self, record: Record<'_>, sink: fn(&Record<'_>) -> io::Result<()>) {
        let Self { suite, entry, start } = self;
        let rerun = match record.event {
            Event::Passed | Event::Ignored => String::new(),
            _ => suite.rerun_command(entry),
        };
        let (file, line) = match entry.fixture {
            Some(_) => (
                root::shown_file(suite.shown_root, entry.path),
                position_of(entry, Json(entry.case_json)).line,
            ),
            None => (one_line(suite.origin.file), suite.origin.line as usize),
        };
        let has_run = record.event != Event::Ignored;
        or_exit(sink(&Record {
            package: suite.origin.package,
            suite: suite.origin.module_path,
            test: entry.name,
            reason: &without_secrets(record.reason),
            rerun: &rerun,
            is_invalid_input: entry.is_invalid_input,
            file: &file,
            line: Some(line),
            seconds: Some(if has_run { start.elapsed().as_secs_f64() } else { 0.0 }),
            description: &for_reports::description(entry),
            suite_size: Some(suite.table.test_count()),
            ..record
        }));
    }
}

/// Notes each test of `suite` that is ignored, since such a test never runs to say so itself.
pub(crate) fn record_ignored(suite: &Suite) {
    if outcomes::are_wanted() {
        for entry in suite.entries() {
            if let Some(reason) = entry.ignored.or(suite.all_ignored.then_some("#[ignore]")) {
                Recorder { suite, entry: &entry, start: Instant::now() }
                    .note(Event::Ignored, reason);
            }
        }
    }
}

/// Notes that this cell leaves out the test of `entry`, though it has no `#[ignore]`.
pub(super) fn record_unsuited(suite: &Suite, entry: &Entry<'static>) {
    let reason = entry.ignored.unwrap_or_default();
    let record = Record { event: Event::Ignored, reason, ..Record::default() };
    Recorder { suite, entry, start: Instant::now() }.send(record, unsuited::append);
}

/// Notes that `suite_is_current` failed with `report`.
pub(super) fn record_out_of_date(suite: &Suite, report: &str) {
    let record = Record {
        package: suite.origin.package,
        suite: suite.origin.module_path,
        test: STALENESS_TEST,
        event: Event::Failed,
        cause: "the suite is out of date, as the output of suite_is_current explains",
        message: &for_reports::bounded(report),
        ..Record::default()
    };
    or_exit(record.append());
}

/// Ends the process if a record is lost, since the report could not tell how the case ended.
fn or_exit(appended: io::Result<()>) {
    if let Err(error) = appended {
        // This goes past libtest's capture of output, which is lost when the process ends.
        let _ = writeln!(io::stderr(), "the outcome could not be passed to `cargo spec`: {error}");
        // A panic would pass a test that is marked `#[should_panic]`.
        std::process::exit(101);
    }
}
