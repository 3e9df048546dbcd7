//! The reasons that `bless` writes.

use spec_core::table::Pinning;
use spec_planner::known::{Entry, NOT_IMPLEMENTED};

use super::record::Record;

/// The reason of a failure that nobody has explained yet. It marks an entry for review.
const UNEXPLAINED: &str = "not yet explained";
/// This reason replaces [`NOT_IMPLEMENTED`] for the cases of a new suite that did not run.
pub(super) const NOT_RUN: &str = "not yet run by `cargo spec bless`, so any failure is accepted";

/// Whether the reason of `entry` is one that `init` or `bless` gives.
pub(super) fn is_stock(entry: &Entry) -> bool {
    [UNEXPLAINED, NOT_IMPLEMENTED, NOT_RUN].contains(&entry.reason.trim())
}

/// The reason of `entry`, if a person wrote it as one.
pub(super) fn written(entry: &Entry) -> Option<&str> {
    let cause = entry.listing.as_ref().and_then(|listing| listing.cause.as_deref());
    (!is_stock(entry) && cause != Some(entry.reason.trim())).then_some(&*entry.reason)
}

pub(super) fn is_for_review(entry: &Entry) -> bool {
    entry.reason.starts_with(UNEXPLAINED)
}

/// The reason for a failure of `test` that is recorded in place of the `earlier` entry, if it had one.
///
/// What the driver lacks needs no reason when a file is first filled in. Later, it may be a regression.
pub(super) fn for_failure(
    test: &str,
    record: &Record,
    earlier: Option<&Entry>,
    is_file_empty: bool,
) -> String {
    let at_first = match record {
        Record::Listed { cause, is_lack: true, .. } => cause,
        _ => UNEXPLAINED,
    };
    match earlier.map(|earlier| (earlier, written(earlier))) {
        None if is_file_empty => at_first.to_owned(),
        Some((earlier, reason)) if earlier.pinning().0 == Pinning::NotYet => {
            reason.unwrap_or(at_first).to_owned()
        }
        Some((earlier, Some(reason))) if earlier.test == test && is_for_review(earlier) => {
            reason.to_owned()
        }
        Some((earlier, Some(reason))) if earlier.test == test => {
            let space = if reason.trim().contains('\n') { '\n' } else { ' ' };
            format!("{UNEXPLAINED}. The reason for its earlier failure was:{space}{reason}")
        }
        _ => UNEXPLAINED.to_owned(),
    }
}
