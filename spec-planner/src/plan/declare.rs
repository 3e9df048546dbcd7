//! Applies a `known` file to a plan.

use super::suite::{KnownAs, Plan};
use crate::known::{Entry, Expected, Index, Setting};

/// Marks the tests of the suite `suite` as `entries` declare them in `setting`. What the attribute
/// declares comes first. Gives the entries of that suite which name no test.
pub fn declare<'a>(
    plan: &mut Plan,
    suite: &str,
    entries: &'a [Entry],
    setting: Setting<'_>,
) -> Vec<&'a Entry> {
    let index = Index::new(entries);
    let (mut is_used, mut governed) = (vec![false; entries.len()], vec![0; entries.len()]);
    let mut chosen = Vec::with_capacity(plan.tests.len());
    for test in &plan.tests {
        let name = format!("{suite}::{}", test.name);
        index.covering(&name).into_iter().for_each(|number| is_used[number] = true);
        let closest = index.governing(&name, setting);
        closest.iter().for_each(|number| governed[*number] += 1);
        chosen.push(closest);
    }
    for (test, number) in plan.tests.iter_mut().zip(chosen) {
        let Some(number) = number.filter(|_| test.expected_failure.is_none()) else { continue };
        let entry = &entries[number];
        let reason = spec_core::one_line(entry.reason.trim());
        match entry.expected {
            Expected::Skip => {
                test.assessment.ignored = test.assessment.ignored.take().or(Some(reason))
            }
            Expected::Failure => test.expected_failure = Some(reason),
        }
        let (pinning, text) = entry.pinning();
        test.known = Some(KnownAs { line: entry.line, pinning, text, tests: governed[number] });
    }
    // In another build, an entry may well name a test.
    let is_for_this_build = |entry: &Entry| entry.when.is_none() || setting.meets(entry);
    let unused = entries.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    unused
        .map(|(entry, _)| entry)
        .filter(|entry| entry.item() == suite && is_for_this_build(entry))
        .collect()
}
