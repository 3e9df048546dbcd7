//! Turns a case's outcome into the test's: libtest knows only returning and panicking.

use std::panic;
use std::time::Duration;

use spec_core::protocol::outcomes::{self, Event};
use spec_core::table::{self, Entry, Pinning};

use super::observe::{observe_agreement, observe_failure, observe_no_verdict, observe_pass};
use super::record::Recorder;
use super::suite::Suite;
use super::{choice, premise, report};
use crate::failure::{Cause, Checked, Failure, Kind};
use crate::threads::payload_text;

/// Runs test number `index` within its timeout, reports it, and ends as libtest expects of its
/// outcome. A pass may give a remark for the report.
pub(crate) fn conclude(
    suite: &Suite,
    index: usize,
    run: &dyn Fn(&Entry<'static>, Duration) -> Checked<String>,
) {
    let entry = &suite.entry(index);
    // If the cell decides whether a failure is expected, the test has no `#[should_panic]`.
    let must_panic = suite.table.entry(index).expected_failure.is_some();
    let recorder = Recorder::begin(suite, entry);
    let timeout = (premise::check(suite.premises).map_err(Failure::inconclusive))
        .and_then(|()| choice::check(suite, index, entry))
        .and_then(|()| suite.timeout());
    match (timeout.and_then(|timeout| run(entry, timeout)), entry.expected_failure) {
        (Err(failure), _) => failed(suite, entry, &recorder, failure, must_panic),
        (Ok(_), None) if suite.should_panic.is_some() => {
            recorder.note_failure(&Failure::new(Kind::NoError, "the test did not panic"), None);
        }
        (Ok(remark), None) => {
            recorder.note(Event::Passed, &remark);
            observe_agreement(suite, entry);
        }
        (Ok(_), Some(_)) => {
            now_passes(suite, entry, &recorder);
            if !must_panic {
                fail("the case passes, though it is declared to fail")
            }
        }
    }
}

/// Reports a case that passes, though it is declared to fail.
fn now_passes(suite: &Suite, entry: &Entry<'static>, recorder: &Recorder<'_>) {
    let place = suite.known_place(entry);
    let event = match place {
        Some(_) => Event::PassedDespiteKnownFile,
        None => Event::PassedDespiteAttribute,
    };
    recorder.note(event, "");
    observe_pass(suite, entry);
    // Under `cargo spec`, one line of the report says this for all such cases.
    if !outcomes::are_wanted() {
        let problem = match place {
            Some(place) => {
                format!("{place} expects it to fail; remove that entry, or run `cargo spec bless`")
            }
            None => "is declared in `expect_fail`; remove it from there".to_owned(),
        };
        eprintln!("the case passes, but {problem}\n\nrerun: {}", suite.rerun_command(entry));
    }
}

fn failed(
    suite: &Suite,
    entry: &Entry<'static>,
    recorder: &Recorder<'_>,
    mut failure: Failure,
    must_panic: bool,
) {
    let report = format!(
        "{}\n\nrerun: {}",
        report::render(suite, entry, &failure),
        suite.rerun_command(entry)
    );
    let cause = std::mem::replace(&mut failure.cause, Cause::Check);
    let is_inconclusive = matches!(cause, Cause::Inconclusive);
    if is_inconclusive {
        observe_no_verdict(suite, entry);
    }
    let accepted_reason = entry.expected_failure.filter(|_| {
        suite.should_panic.is_none()
            && !is_inconclusive
            && report::is_as_known(suite, entry, &failure)
    });
    match (&cause, suite.should_panic) {
        (Cause::Panic(payload), Some(expected)) if payload_text(&**payload).contains(expected) => {
            recorder.note(Event::Passed, "");
        }
        _ => recorder.note_failure(&failure, accepted_reason),
    }
    match (cause, suite.should_panic, entry.expected_failure) {
        (Cause::Panic(payload), Some(_), _) => panic::resume_unwind(payload),
        // To panic would pass the test. Returning fails it.
        (_, Some(_), _) => eprintln!("{report}"),
        (Cause::Inconclusive, _, Some(_)) => {
            fail(&format!("this is not the failure that `expect_fail` declares:\n{report}"))
        }
        (Cause::Inconclusive, _, None) => fail(&report),
        (_, _, Some(reason)) if accepted_reason.is_some() => {
            if entry.known.is_some_and(|known| known.pinning == Pinning::NotYet) {
                observe_failure(suite, entry, &failure, false);
            } else {
                observe_agreement(suite, entry);
            }
            let message = table::expected_failure_message(reason);
            eprintln!("{message}\n{report}");
            if must_panic {
                panic::resume_unwind(Box::new(message))
            }
        }
        (_, _, Some(_)) => {
            observe_failure(suite, entry, &failure, true);
            let place = suite.known_place(entry).unwrap_or_default();
            let problem = match entry.known.map(|known| known.pinning) {
                Some(Pinning::Message) => {
                    format!("this failure lacks the `message` that {place} expects")
                }
                _ => format!("this is not the failure that {place} records"),
            };
            fail(&format!("{problem}; if it is right, run `cargo spec bless`:\n{report}"))
        }
        (_, _, None) => {
            observe_failure(suite, entry, &failure, true);
            fail(&report)
        }
    }
}

/// Fails the test with `report` alone: unwinding directly skips the panic hook and its backtrace.
pub(super) fn fail(report: &str) -> ! {
    eprintln!("{report}");
    panic::resume_unwind(Box::new("the case failed; its report is in the test's output"))
}
