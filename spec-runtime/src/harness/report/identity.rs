//! What tells a case from the others, whatever its test is called.

use std::collections::HashMap;

use spec_core::protocol::pin::unnumbered;
use spec_core::stable_hash;
use spec_core::table::Entry;

use crate::harness::suite::Suite;
use crate::json::outline::remembered;

/// The hash of the case without its description, and that of the whole case. Known files hold these,
/// so no release may change them.
pub(crate) fn hashes(suite: &Suite, entry: &Entry<'static>) -> [String; 2] {
    let whole = match entry.fixture.filter(|_| entry.case_json.is_empty()) {
        Some(unparsed) => String::from_utf8_lossy(suite.sources[unparsed]),
        None => entry.case_json.into(),
    };
    let description = serde_json::Value::from(entry.description).to_string();
    [&whole.replacen(&description, "", 1), &*whole].map(|text| format!("{:08x}", stable_hash(text)))
}

/// Whether another test has this one's name, but for a number at its end.
pub(super) fn has_namesake(suite: &Suite, entry: &Entry<'static>) -> bool {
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
