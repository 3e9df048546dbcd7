//! Tells an item that was renamed from one that merely did not run.
//!
//! Tests that were filtered out, or not built, report nothing. So only the source can say that an
//! item is gone. A wrong "it is there" is harmless: its entries stay where they are.

use std::env;

use spec_core::files::root;

use crate::system::sources;

/// Whether a Rust file of this workspace that has a suite may also declare `item`.
pub(super) fn may_declare(item: &str) -> bool {
    let Ok(here) = env::current_dir() else { return true };
    // A macro that writes suites is likely to take their names in one of the last two forms.
    let spellings =
        ["fn #(", "mod # ", "mod #{", " #: \"", "(#, \""].map(|form| form.replace('#', item));
    sources::with_suites(root::workspace(&here))
        .any(|(_, text)| spellings.iter().any(|spelling| text.contains(spelling)))
}
