//! Tells `cargo spec bless` where a suite's `known` file is wrong, if it is running the tests.

use std::collections::HashMap;

use spec_core::protocol::exact;
use spec_core::protocol::observation::{self, Finding, Observation};
use spec_core::protocol::pin::unnumbered;
use spec_core::table::Entry;

use super::report;
use super::suite::Suite;
use crate::failure::Failure;
use crate::json::outline::remembered;

/// An ignored test runs only when it is asked for, and a file cannot say how it then ends.
fn is_observed(suite: &Suite, entry: &Entry<'static>) -> bool {
    observation::are_wanted()
        && suite.known.is_some()
        && entry.ignored.is_none()
        && !suite.all_ignored
}

/// Notes that a test passes, though its entry says that it fails.
pub(super) fn observe_pass(suite: &Suite, entry: &Entry<'static>) {
    if is_observed(suite, entry) && entry.known.is_some() {
        send_for(suite, entry, Finding::Passes, "");
    }
}

/// Notes that a test ended as its known file says. In a matrix, the file must go on saying so.
pub(super) fn observe_agreement(suite: &Suite, entry: &Entry<'static>) {
    if is_observed(suite, entry) {
        send_for(suite, entry, Finding::Agrees, "");
    }
}

/// Notes a failure that is not recorded. Unless it `fails_test`, an entry accepts it for now.
pub(super) fn observe_failure(
    suite: &Suite,
    entry: &Entry<'static>,
    failure: &Failure,
    fails_test: bool,
) {
    if !is_observed(suite, entry) {
        return;
    }
    let has_namesake = has_namesake(suite, entry);
    let identified = |pin: &str| {
        if has_namesake { exact::with_identity(entry.case_json, pin) } else { pin.to_owned() }
    };
    if fails_test {
        send_for(
            suite,
            entry,
            Finding::Fails,
            &identified(&report::searched_pin(suite, entry, failure)),
        );
    }
    let (cause, is_lack) = report::recorded_cause(suite, entry, failure);
    send_for(
        suite,
        entry,
        if is_lack && !has_namesake { Finding::Lack } else { Finding::Cause },
        &cause,
    );
    for (index, pin) in report::exact_pins(suite, entry, failure).into_iter().enumerate() {
        send_for(suite, entry, Finding::Pin, &if index == 0 { identified(&pin) } else { pin });
    }
}

/// Whether another test has this one's name, but for a number at its end.
fn has_namesake(suite: &Suite, entry: &Entry<'static>) -> bool {
    let counts: &HashMap<&str, usize> =
        remembered([std::ptr::from_ref(suite) as usize, 0, 0], || {
            let mut counts = HashMap::new();
            suite
                .table
                .entries()
                .for_each(|other| *counts.entry(unnumbered(other.name)).or_default() += 1);
            counts
        });
    let (base, count) = (unnumbered(entry.name), |name| counts.get(name).copied().unwrap_or(0));
    // A name may end in a number of its own, and still be the base of others.
    count(base) > 1 || (base != entry.name && count(entry.name) > 0)
}

/// Lists the suite's tests, and the entries that name none.
pub(super) fn observe_suite(suite: &Suite) {
    let Some(known) = &suite.known else { return };
    for entry in suite.table.entries() {
        send_for(suite, &entry, Finding::Exists, "");
    }
    for (line, test) in known.stale {
        send(suite, Finding::Stale, test, (*line, 0), "");
    }
}

fn send_for(suite: &Suite, entry: &Entry<'static>, finding: Finding, message: &str) {
    let place = entry.known.map_or((0, 0), |known| (known.line, known.tests));
    send(suite, finding, &format!("{}::{}", suite.item, entry.name), place, message);
}

fn send(
    suite: &Suite,
    finding: Finding,
    test: &str,
    (line, governs): (usize, usize),
    message: &str,
) {
    /// Stands for having said which file the suite was built with.
    struct Introduced;

    let Some(known) = &suite.known else { return };
    let file = suite.on_disk(known.path);
    let (file, own) =
        (file.to_string_lossy(), format!("{} {}", suite.origin.package, suite.origin.module_path));
    let append = |finding, message: &str| {
        if let Err(error) =
            (Observation { file: &file, suite: &own, finding, test, line, governs, message })
                .append()
        {
            eprintln!("the outcome could not be passed to `cargo spec bless`: {error}");
        }
    };
    remembered([std::ptr::from_ref(suite) as usize, 0, 0], || {
        append(Finding::BuiltWith, &observation::fingerprint(known.source));
        Introduced
    });
    append(finding, message);
}
