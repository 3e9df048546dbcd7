//! What tells a case from the others, whatever its test is called.

use std::collections::HashMap;

use spec_core::protocol::pin::unnumbered;
use spec_core::table::Entry;
use spec_core::{PathStep, stable_hash};

use super::source::case_path;
use crate::harness::suite::Suite;
use crate::json::outline::remembered;
use crate::json::packed::Json;

/// The keys that only name a case or a group of cases.
const NAMING_KEYS: [&str; 2] = ["description", "name"];

/// The hash of the case and its group without their names, and that of the case alone with its name.
/// Known files hold these, so no release may change them.
pub(crate) fn hashes(suite: &Suite, entry: &Entry<'static>) -> [String; 2] {
    let whole = match entry.fixture.filter(|_| entry.case_json.is_empty()) {
        Some(unparsed) => String::from_utf8_lossy(suite.sources[unparsed]),
        None => entry.case_json.into(),
    };
    let description = serde_json::Value::from(entry.description);
    let names = NAMING_KEYS.map(|key| format!("\"{key}\":{description}"));
    let name = names.iter().find(|name| whole.contains(*name));
    let unnamed = name.map_or(whole.to_string(), |name| whole.replacen(name, "", 1));
    [&format!("{}{unnamed}", group_hash(entry)), &*whole]
        .map(|text| format!("{:08x}", stable_hash(text)))
}

/// The hash of what the cases of a list share, such as a schema or a file's initial data.
fn group_hash(entry: &Entry<'static>) -> u32 {
    /// Stands for the hash of a group, among the other things that are remembered of its text.
    struct GroupHash(u32);

    let path = entry.case_index.map(|_| case_path(entry)).unwrap_or_default();
    let [above @ .., PathStep::Key(list), _] = path.steps() else { return 0 };
    let Some(group) = Json(entry.file_json).at(above) else { return 0 };
    let is_shared = |key: &str| key != list && !NAMING_KEYS.contains(&key);
    let hash = remembered([group.address(), stable_hash(list) as usize, 0], || {
        let members = group.children().into_iter();
        let shared =
            members.filter(|(step, _)| matches!(step, PathStep::Key(key) if is_shared(key)));
        GroupHash(stable_hash(&String::from_iter(shared.map(|(_, value)| value.0))))
    });
    hash.0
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
