//! Tells `cargo spec bless` where a suite's `known` file is wrong, if it is running the tests.

use spec_core::protocol::exact;
use spec_core::protocol::observation::{self, Finding, Observation};
use spec_core::protocol::pin::GAP;
use spec_core::table::Entry;

use super::report::{self, identity};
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
    // A failure that the attribute declares is none of the file's business.
    if is_observed(suite, entry) && (entry.known.is_some() || entry.expected_failure.is_none()) {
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
    let failed = report::failed(suite, entry, failure);
    if failed.pins.is_empty() {
        return observe_no_verdict(suite, entry);
    }
    let send = |finding, message: &str| send_for(suite, entry, finding, message);
    // An older `cargo spec` reads these lines, and writes them to the file as they are.
    let is_numbered = !failed.numbered_case.is_empty();
    let first = |pin| if is_numbered { pin } else { exact::without_identity(pin) };
    if fails_test {
        send(Finding::Fails, first(&failed.searched[0]));
    }
    let is_lack =
        failure.is_unsupported && failure.later.is_empty() && !failed.cause.ends_with(GAP);
    send(if is_lack && !is_numbered { Finding::Lack } else { Finding::Cause }, &failed.cause);
    send(Finding::Pin, first(&failed.sentences[0]));
    failed.sentences[1..].iter().for_each(|pin| send(Finding::Pin, pin));

    failed.to_lines().iter().for_each(|line| send(Finding::Failed, line));
}

/// Notes that a test timed out, lost its server or cannot be pinned, so that the file goes on saying what it says of it.
pub(super) fn observe_no_verdict(suite: &Suite, entry: &Entry<'static>) {
    if is_observed(suite, entry) {
        send_for(suite, entry, Finding::NoVerdict, "");
    }
}

/// Lists the suite's tests, and the entries that name none.
pub(super) fn observe_suite(suite: &Suite) {
    for entry in suite.entries() {
        send_for(suite, &entry, Finding::Exists, "");
    }
    for (line, test) in suite.stale_entries() {
        send(suite, Finding::Stale, test, (line, 0), "");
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
    /// Stands for having said which file and which cases the suite was built with.
    struct Introduced;

    let Some(known) = &suite.known else { return };
    let file = suite.on_disk(known.path);
    let (file, own) =
        (file.to_string_lossy(), format!("{} {}", suite.origin.package, suite.origin.module_path));
    let append = |finding, test: &str, message: &str| {
        if let Err(error) =
            (Observation { file: &file, suite: &own, finding, test, line, governs, message })
                .append()
        {
            eprintln!("the outcome could not be passed to `cargo spec bless`: {error}");
        }
    };
    remembered([std::ptr::from_ref(suite) as usize, 0, 0], || {
        append(Finding::BuiltWith, test, &observation::fingerprint(known.source));
        known.holding.iter().for_each(|predicate| append(Finding::Holds, test, predicate));
        for entry in suite.table.entries() {
            let hashes = identity::hashes(suite, &entry).join(" ");
            append(Finding::Case, &format!("{}::{}", suite.item, entry.name), &hashes);
        }
        Introduced
    });
    append(finding, test, message);
}
