//! Says what a change of files means for the tests.

use std::collections::BTreeMap;
use std::time::Duration;

use spec_core::table::Table;
use spec_planner::plan::{self, FixturePlan, Plan, Settings};
use spec_planner::read::{self, Syntax};
use spec_runtime::__private::Loaded;

use super::lock::Hash;
use super::suites::Files;

struct Case {
    /// Of the case, and of what its file says to all of its cases.
    content: Hash,
    /// Why no runner understands it.
    problem: Option<String>,
}

/// The cases that were added, removed and changed, and those of them that no runner understands.
/// With no `old` files, the cases are counted and not listed.
pub(super) fn report(old: &Files, new: &Files) -> String {
    let (before, after) = (cases(old), cases(new));
    let mut lines = Vec::new();
    for (name, case) in &after {
        let change = match before.get(name) {
            None => "added",
            Some(earlier) if earlier.content != case.content => "changed",
            Some(_) => continue,
        };
        lines.extend((!old.is_empty()).then(|| format!("  {change:<8}{name}\n")));
        lines.extend(
            case.problem
                .iter()
                .map(|problem| format!("  no runner understands {name}: {problem}\n")),
        );
    }
    lines.extend(
        before
            .keys()
            .filter(|name| !after.contains_key(*name))
            .map(|name| format!("  removed {name}\n")),
    );
    lines.sort();
    format!("{} cases\n{}", after.len(), lines.concat())
}

/// Each case, by the name that its test has under a pattern that starts at the folder.
fn cases(files: &Files) -> BTreeMap<String, Case> {
    let settings = Settings::default();
    let (mut cases, mut plans, mut problems) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (path, source) in files {
        let path = path.as_str();
        let Some(syntax) = Syntax::of(path).filter(|_| !is_json_twin(path, files)) else {
            continue;
        };
        match read::bytes(source, syntax) {
            Ok(document) => {
                let loaded = Loaded::new(path, source, &document, &settings, Duration::ZERO);
                problems.push(
                    loaded.entries().map(|entry| loaded.validate(&entry).err()).collect::<Vec<_>>(),
                );
                plans.push(FixturePlan::new(path, &document, &settings));
            }
            Err(error) => {
                cases.insert(
                    path.to_owned(),
                    Case { content: Hash::of(source), problem: Some(error.to_string()) },
                );
            }
        }
    }
    let (records, text) = plan::pack(&Plan::new(plans, "", &settings));
    for entry in (Table { records: &records, text: &text }).entries() {
        let report = entry
            .fixture
            .and_then(|fixture| problems[fixture][entry.case_index.unwrap_or(0)].as_ref());
        let problem = report.and_then(|report| report.lines().next()).map(str::to_owned);
        let content = Hash::of((entry.header_json() + entry.case_json).as_bytes());
        cases.insert(entry.name.to_owned(), Case { content, problem });
    }
    cases
}

fn is_json_twin(path: &str, files: &Files) -> bool {
    let has = |twin: String| twin.try_into().is_ok_and(|twin| files.contains_key(&twin));
    path.strip_suffix(".json")
        .is_some_and(|stem| has(format!("{stem}.yml")) || has(format!("{stem}.yaml")))
}
