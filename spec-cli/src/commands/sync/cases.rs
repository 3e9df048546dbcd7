//! Says what a change of files means for the tests.

use std::collections::BTreeMap;
use std::time::Duration;

use spec_core::files::find::{self, Found, Syntax};
use spec_core::table::Entry;
use spec_planner::mongodb::Runners;
use spec_planner::read;
use spec_runtime::__private::Loaded;

use super::suites::Files;

enum Case<'a> {
    Planned(Loaded, Box<Entry<'static>>),
    /// A file that cannot be read counts as one case.
    Unreadable {
        source: &'a [u8],
        error: String,
    },
}

impl Case<'_> {
    /// The JSON that the file shares among its cases, and the JSON of this case. A change to either
    /// changes the case.
    fn content(&self) -> [&[u8]; 2] {
        match self {
            Self::Planned(_, entry) => [entry.header_json, entry.case_json].map(str::as_bytes),
            Self::Unreadable { source, .. } => [&[], source],
        }
    }

    /// Why no runner understands it.
    fn problem(&self) -> Option<String> {
        match self {
            Self::Planned(suite, entry) => {
                suite.validate(entry).err()?.lines().next().map(str::to_owned)
            }
            Self::Unreadable { error, .. } => Some(error.clone()),
        }
    }
}

/// The cases that were added, removed and changed, and, in a suite that `is_for_runners`, those
/// of them that no runner understands. With no `old` files, the cases are counted and not listed.
pub(super) fn report(old: &Files, new: &Files, is_for_runners: bool) -> String {
    let (before, after) = (cases(old), cases(new));
    let mut lines = Vec::new();
    for (name, case) in &after {
        let change = match before.get(name) {
            None => "added",
            Some(earlier) if earlier.content() != case.content() => "changed",
            Some(_) => continue,
        };
        lines.extend((!old.is_empty()).then(|| format!("  {change:<8}{name}\n")));
        lines.extend(
            is_for_runners
                .then(|| case.problem())
                .flatten()
                .map(|problem| format!("  no runner understands {name}: {problem}\n")),
        );
    }
    let removed = before.keys().filter(|name| !after.contains_key(*name));
    lines.extend(removed.map(|name| format!("  removed {name}\n")));
    lines.sort();
    format!("{} cases\n{}", after.len(), lines.concat())
}

/// Each case, by the name that its test has under a pattern that starts at the folder.
fn cases(files: &Files) -> BTreeMap<String, Case<'_>> {
    let sources: BTreeMap<&str, &[u8]> =
        files.iter().map(|(path, source)| (path.as_str(), &source[..])).collect();
    let as_fixture = |path: &&str| {
        Some(Found { path: (*path).to_owned(), location: path.into(), syntax: Syntax::of(path)? })
    };
    let fixtures = find::without_json_twins(&Vec::from_iter(sources.keys().filter_map(as_fixture)));

    let (mut cases, mut documents) = (BTreeMap::new(), Vec::new());
    for Found { path, syntax, .. } in &fixtures {
        let source = sources[path.as_str()];
        match read::bytes(source, *syntax) {
            Ok(document) => documents.push((path, document)),
            Err(error) => {
                cases.insert(path.clone(), Case::Unreadable { source, error: error.to_string() });
            }
        }
    }
    let readable = documents.iter().map(|(path, document)| (path.as_str(), document));
    let suite = Loaded::new(&Vec::from_iter(readable), Runners::default(), Duration::ZERO);
    cases.extend(
        suite.entries().map(|entry| (entry.name.to_owned(), Case::Planned(suite, Box::new(entry)))),
    );
    cases
}

#[cfg(test)]
mod tests {
    use super::{Files, report};

    #[test]
    fn a_key_between_two_arrays_of_cases_is_part_of_every_case() {
        let corpus = |kind: &str| {
            let json = format!(
                r#"{{"valid": [{{"description": "a"}}], "bson_type": "{kind}", "decodeErrors": [{{"description": "b"}}]}}"#
            );
            Files::from([("c.json".to_owned().try_into().unwrap(), json.into_bytes())])
        };
        let report = report(&corpus("0x01"), &corpus("0x02"), true);
        assert!(report.contains("changed c::valid::a\n"), "{report}");
        assert!(report.contains("changed c::decode_errors::b\n"), "{report}");
    }
}
