//! The reasons that `bless` writes, and the lines that it prints.

use std::collections::HashSet;

use spec_planner::known::Entry;

use super::document::Document;
use super::findings::Failure;

/// The reason of a failure that nobody has explained yet.
const UNEXPLAINED: &str = "not yet explained";
/// The reason that `init` gives for a whole suite.
pub(crate) const NOT_IMPLEMENTED: &str = "not implemented yet";
/// This reason replaces [`NOT_IMPLEMENTED`] for the cases of such a suite that did not run.
const NOT_RUN: &str = "not yet run by `cargo spec bless`, so any failure is accepted";

/// The reason of `entry`, if a person wrote it.
fn written(entry: &Entry) -> Option<&str> {
    let cause = entry.listing.as_ref().and_then(|listing| listing.cause.as_deref());
    let is_stock = [Some(UNEXPLAINED), Some(NOT_IMPLEMENTED), Some(NOT_RUN), cause]
        .contains(&Some(entry.reason.trim()));
    (!is_stock).then_some(&*entry.reason)
}

/// The reason for a `failure` that no entry expected.
pub(super) fn for_new(failure: &Failure) -> String {
    failure.cause.clone().filter(|_| failure.is_lack).unwrap_or_else(|| UNEXPLAINED.to_owned())
}

/// The reason for a `failure` that `unpinned` accepted without saying what it was.
pub(super) fn for_pinned(failure: &Failure, unpinned: &Entry) -> String {
    written(unpinned).map_or_else(|| for_new(failure), str::to_owned)
}

/// The reason for the cases that `unpinned` covered, and which did not run.
pub(super) fn for_not_run(unpinned: &Entry) -> String {
    written(unpinned).unwrap_or(NOT_RUN).to_owned()
}

/// The reason for a test that now has another `failure`. The `earlier` reason may not hold of it.
pub(super) fn for_changed(failure: &Failure, earlier: &Entry) -> String {
    match written(earlier) {
        None => for_new(failure),
        Some(reason) if reason.starts_with(UNEXPLAINED) => reason.to_owned(),
        Some(reason) => {
            let space = if reason.trim().contains('\n') { '\n' } else { ' ' };
            format!("{UNEXPLAINED}. The reason for its earlier failure was:{space}{reason}")
        }
    }
}

/// A line of the summary that `bless` prints.
pub(super) fn change(verb: &str, subject: &str) -> String {
    format!("  {verb:>7} {}\n", spec_core::one_line(subject))
}

/// The line for an entry that is removed. It repeats the reason, so that none is lost unseen.
pub(super) fn removal(entry: &Entry) -> String {
    let reason = written(entry).map(|reason| format!(", whose reason was: {}", reason.trim()));
    change("removed", &(entry.test.clone() + &reason.unwrap_or_default()))
}

/// A line for each reason that a person wrote `before`, and that is neither in the file `after` nor in
/// the lines of the `changes`. An entry that takes the place of another can drop one.
pub(super) fn dropped(before: &Document, after: &Document, changes: &[String]) -> Vec<String> {
    let kept: HashSet<_> = after.entries().map(|(_, entry)| entry.reason.trim()).collect();
    let printed = changes.concat();
    let is_dropped = |entry: &&Entry| {
        written(entry).map(str::trim).is_some_and(|reason| {
            !kept.contains(reason)
                && !printed.contains(&spec_core::one_line(reason))
                && !kept.iter().any(|other| other.contains(reason))
        })
    };
    before.entries().map(|(_, entry)| entry).filter(is_dropped).map(removal).collect()
}
