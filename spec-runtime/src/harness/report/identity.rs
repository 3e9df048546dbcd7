//! What tells a case from the others, whatever its test is called.

use std::collections::HashMap;

use spec_core::protocol::pin::unnumbered;
use spec_core::table::Entry;
use spec_core::{PathStep, stable_hash};

use crate::harness::suite::Suite;
use crate::json::outline::remembered;
use crate::json::packed::Json;

/// The keys that only name a case or a group of cases.
const NAMING_KEYS: [&str; 2] = ["description", "name"];

/// The hash of the case and its groups without their names, and that of the case alone with its name.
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
    [&format!("{}{unnamed}", groups_hash(entry)), &*whole]
        .map(|text| format!("{:08x}", stable_hash(text)))
}

/// The hash of what a case shares with the others of each list that it is in, such as a schema or a
/// file's initial data.
fn groups_hash(entry: &Entry<'static>) -> u32 {
    let way = entry.case_index.map(|_| Json(entry.file_json).way_to(Json(entry.case_json)));
    let (way, mut shared) = (way.unwrap_or_default(), String::new());
    for (at, steps) in way.windows(2).enumerate() {
        let [(group, PathStep::Key(key)), (list, _)] = steps else { continue };
        // An object counts as a list only if it holds the cases themselves.
        if list.is_array() || at + 2 == way.len() {
            shared += &format!("{key}{:08x}", hash_but_for(*group, key));
        }
    }
    stable_hash(&shared)
}

/// The hash of the keys and values of `group`, but for its names and for its member `list`.
fn hash_but_for(group: Json<'static>, list: &str) -> u32 {
    /// The hash of each member, and their sum. A group may have thousands of lists, which all ask.
    struct Members(HashMap<String, u32>, u32);

    let Members(each, sum) = remembered([group.address(), 0, 0], || {
        let hashed = |(step, value): (PathStep, Json<'_>)| match step {
            PathStep::Key(key) if !NAMING_KEYS.contains(&&*key) => {
                let hash = stable_hash(&format!("{key}:{}", value.0));
                Some((key, hash))
            }
            _ => None,
        };
        let each = HashMap::from_iter(group.children().into_iter().filter_map(hashed));
        let sum = each.values().copied().fold(0, u32::wrapping_add);
        Members(each, sum)
    });
    sum.wrapping_sub(each.get(list).copied().unwrap_or(0))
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
