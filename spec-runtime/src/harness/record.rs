//! Tells `cargo spec` how tests end, if it is running them.

use spec_core::known::observation::{self, Finding, Observation};
use spec_core::outcomes::{Outcome, Record};
use spec_core::table::Entry;

use super::suite::Suite;

/// Notes an outcome for the conformance report.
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

/// Notes, for `cargo spec bless`, that the `known` file is wrong about a test.
pub(super) fn observe(suite: &Suite, entry: &Entry<'_>, finding: Finding, message: &str) {
    // An ignored test runs only when it is asked for, and a file cannot say how it then ends.
    if entry.ignored.is_none() && !suite.all_ignored {
        let (line, governs) = entry.known.map_or((0, 0), |known| (known.line, known.tests));
        append(
            suite,
            finding,
            &format!("{}::{}", suite.item, entry.name),
            (line, governs),
            message,
        );
    }
}

/// Notes that the entry for `test` on `line` names no test.
pub(super) fn observe_stale(suite: &Suite, line: usize, test: &str) {
    append(suite, Finding::Stale, test, (line, 0), "");
}

fn append(
    suite: &Suite,
    finding: Finding,
    test: &str,
    (line, governs): (usize, usize),
    message: &str,
) {
    let Some(known) = suite.known.as_ref().filter(|_| observation::are_wanted()) else { return };
    let file = suite.on_disk(known.path);
    let observation =
        Observation { file: &file.to_string_lossy(), finding, test, line, governs, message };
    if let Err(error) = observation.append() {
        eprintln!("the outcome could not be passed to `cargo spec bless`: {error}");
    }
}
