//! Turns a case's outcome into the test's: libtest knows only returning and panicking.

use std::panic;
use std::time::Duration;

use spec_core::protocol::observation::Finding;
use spec_core::protocol::outcomes::{Outcome, UNFINISHED};
use spec_core::protocol::pin;
use spec_core::table::{self, Entry};

use super::record::{observe, record};
use super::report;
use super::suite::Suite;
use crate::failure::{Cause, Checked, Failure};

/// Runs a test within its timeout, reports it, and ends as libtest expects of its outcome. A pass
/// may give a remark for the report.
pub(crate) fn conclude(
    suite: &Suite,
    entry: &Entry<'_>,
    run: &dyn Fn(Duration) -> Checked<String>,
) {
    // This stands if the process dies, and so never writes another.
    record(suite, entry, Outcome::Failed, "", UNFINISHED);
    match (suite.timeout().and_then(run), entry.expected_failure) {
        (Err(failure), _) => failed(suite, entry, failure),
        (Ok(_), None) if suite.should_panic => {
            record(suite, entry, Outcome::Failed, "", "the test did not panic");
        }
        (Ok(remark), None) => record(suite, entry, Outcome::Passed, &remark, ""),
        (Ok(_), Some(_)) => {
            let cause = match entry.known {
                Some(_) => "the case now passes; run `cargo spec bless` to record that",
                None => "the case now passes; remove it from `expect_fail`",
            };
            record(suite, entry, Outcome::Failed, "", cause);
            let problem = match suite.known_place(entry) {
                Some(place) => {
                    observe(suite, entry, Finding::Passes, "");
                    format!(
                        "{place} expects it to fail; remove that entry, or run `cargo spec bless`"
                    )
                }
                None => "is declared in `expect_fail`; remove it from there".to_owned(),
            };
            fail(&format!(
                "the case passes, but {problem}\n\nrerun: {}",
                suite.rerun_command(entry)
            ))
        }
    }
}

fn failed(suite: &Suite, entry: &Entry<'_>, mut failure: Failure) {
    let report = format!(
        "{}\n\nrerun: {}",
        report::render(suite, entry, &failure),
        suite.rerun_command(entry)
    );
    let (own_pin, cause) = (report::pin(suite, entry, &failure), report::cause(entry, &failure));
    let is_as_pinned = entry.known.and_then(|known| known.message).is_none_or(|pinned| {
        [report::with_identity(entry, &own_pin), report::message(entry, &failure)]
            .iter()
            .any(|text| pin::matches(pinned, text))
    });
    record(suite, entry, Outcome::Failed, "", &cause);
    match (std::mem::replace(&mut failure.cause, Cause::Check), entry.expected_failure) {
        (Cause::Panic(payload), _) if suite.should_panic => {
            record(suite, entry, Outcome::Passed, "", "");
            panic::resume_unwind(payload)
        }
        // To panic would pass the test. Returning fails it.
        _ if suite.should_panic => eprintln!("{report}"),
        (Cause::Inconclusive, Some(_)) => {
            fail(&format!("this is not the failure that `expect_fail` declares:\n{report}"))
        }
        (Cause::Inconclusive, None) => fail(&report),
        (_, Some(reason)) if is_as_pinned => {
            record(suite, entry, Outcome::ExpectedFailure, reason, &cause);
            let message = table::expected_failure_message(reason);
            eprintln!("{message}\n{report}");
            panic::resume_unwind(Box::new(message))
        }
        (_, Some(_)) => {
            observe(suite, entry, Finding::Fails, &own_pin);
            let place = suite.known_place(entry).unwrap_or_default();
            fail(&format!(
                "this failure lacks the `message` that {place} expects; if it is right, run `cargo spec bless`:\n{report}"
            ))
        }
        (_, None) => {
            observe(suite, entry, Finding::Fails, &own_pin);
            fail(&report)
        }
    }
}

/// Fails the test with `report` alone: unwinding directly skips the panic hook and its backtrace.
pub(super) fn fail(report: &str) -> ! {
    eprintln!("{report}");
    panic::resume_unwind(Box::new("the case failed; its report is in the test's output"))
}
