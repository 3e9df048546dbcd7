//! Decides what to add to a `known` file, and what to take out.

use std::collections::{BTreeMap, BTreeSet};

use spec_core::known::observation::{Finding, Observation};
use spec_planner::known::{Entry, Expected};

use super::document::Document;
use crate::output::Result;

/// The reason of an entry that nobody has explained yet.
const NO_REASON: &str = "not yet explained";

/// Changes `document` as `observations` ask. Gives a line for each change.
pub(super) fn apply(
    document: &mut Document,
    observations: &[Observation<'_>],
) -> Result<Vec<String>> {
    // A test that was tried more than once counts as it last ended.
    let last: BTreeMap<_, _> =
        observations.iter().map(|found| ((found.test, found.line), found)).collect();
    let (mut changes, mut passing) =
        (Vec::new(), BTreeMap::<usize, (usize, BTreeSet<&str>)>::new());
    let mut note = |change: &str, test: &str| changes.push(format!("  {change:>7} {test}\n"));
    for &Observation { finding, test, line, governs, message, .. } in last.into_values() {
        let entry = document.entry_at(line).cloned();
        match (finding, entry) {
            (Finding::Fails, None) if line == 0 => {
                document.add(new_entry(test, NO_REASON, message));
                note("added", test);
            }
            (Finding::Fails, Some(entry)) if entry.test == test => {
                document.replace(Entry { message: Some(message.to_owned()), ..entry });
                note("changed", test);
            }
            // An entry for one test comes before the pattern that covers it.
            (Finding::Fails, Some(pattern)) => {
                document.add(Entry {
                    servers: pattern.servers,
                    ..new_entry(test, &pattern.reason, message)
                });
                note("added", test);
            }
            (Finding::Passes, Some(_)) => {
                passing.entry(line).or_insert((governs, BTreeSet::new())).1.insert(test);
            }
            (Finding::Stale, Some(entry)) if spec_core::one_line(&entry.test) == test => {
                document.remove(line);
                note("removed", test);
            }
            _ => {
                return Err(format!(
                    "{line}: the file changed while the tests ran; run this again"
                ));
            }
        }
    }
    for (line, (governs, tests)) in passing {
        let Some(mut entry) = document.entry_at(line).cloned() else { continue };
        tests.iter().for_each(|test| note("removed", test));
        if tests.len() >= governs {
            document.remove(line);
        } else {
            // The rest still fail, or did not run.
            entry.except.extend(tests.into_iter().map(str::to_owned));
            entry.except.sort();
            document.replace(entry);
        }
    }
    Ok(changes)
}

fn new_entry(test: &str, reason: &str, message: &str) -> Entry {
    Entry {
        line: 0,
        test: test.to_owned(),
        expected: Expected::Failure,
        reason: reason.to_owned(),
        message: Some(message.to_owned()),
        servers: None,
        except: Vec::new(),
    }
}
