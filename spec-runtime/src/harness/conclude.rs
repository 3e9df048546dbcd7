//! Turns a case's outcome into the test's: libtest knows only returning and panicking.

use std::panic;

use spec_core::outcomes::{Outcome, Record};
use spec_core::table::{self, Entry};

use super::report;
use super::suite::Suite;
use crate::fixture::Cause;
use crate::run::Finished;

/// Runs a test, reports it, and ends as libtest expects of its outcome.
pub(super) fn conclude(suite: &Suite, entry: &Entry<'_>, run: impl FnOnce() -> Finished) {
    let record = |outcome, reason: &str| record(suite, entry.name, outcome, reason);
    // This stands if the process dies, and so never writes another.
    record(Outcome::Failed, "");
    let Finished { verdict, events, threads, idle_fail_points } = run();
    let mut failure = match (verdict, entry.expected_failure) {
        (Err(failure), _) => failure,
        (Ok(()), None) if suite.should_panic => return,
        (Ok(()), None) => {
            return record(Outcome::Passed, &spec_core::one_line(&idle_fail_points.join(", ")));
        }
        (Ok(()), Some(_)) => fail(&format!(
            "the case passes, but is declared in `expect_fail`; remove it from there\n\nrerun: {}",
            suite.rerun_command(entry)
        )),
    };
    let report = report::render(suite, entry, &failure, &events, &threads);
    let report = format!("{report}\n\nrerun: {}", suite.rerun_command(entry));
    match (std::mem::replace(&mut failure.cause, Cause::Check), entry.expected_failure) {
        (Cause::Panic(payload), _) if suite.should_panic => {
            record(Outcome::Passed, "");
            panic::resume_unwind(payload)
        }
        // To panic would pass the test. Returning fails it.
        _ if suite.should_panic => eprintln!("{report}"),
        (Cause::Inconclusive, Some(_)) => {
            fail(&format!("this is not the failure that `expect_fail` declares:\n{report}"))
        }
        (_, Some(reason)) => {
            record(Outcome::ExpectedFailure, reason);
            let message = table::expected_failure_message(reason);
            eprintln!("{message}\n{report}");
            panic::resume_unwind(Box::new(message))
        }
        (_, None) => fail(&report),
    }
}

/// Fails the test with `report` alone: unwinding directly skips the panic hook and its backtrace.
pub(super) fn fail(report: &str) -> ! {
    eprintln!("{report}");
    panic::resume_unwind(Box::new("the case failed; its report is in the test's output"))
}

/// Notes an outcome for `cargo spec test`'s conformance report, if one is being made.
pub(super) fn record(suite: &Suite, test: &str, outcome: Outcome, reason: &str) {
    let record = Record {
        package: suite.origin.package,
        suite: suite.origin.module_path,
        test,
        outcome,
        reason,
    };
    if let Err(error) = record.append() {
        eprintln!("the outcome could not be added to the conformance report: {error}");
    }
}
