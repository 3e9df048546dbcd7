//! Applies a `known` file to a plan.

use std::collections::HashMap;

use spec_core::glob::Glob;

use super::suite::{KnownAs, Plan};
use crate::known::{Entry, Expected};
use crate::server::ServerFacts;

/// Marks the tests of the suite `suite` as `entries` declare them on `server`. What the attribute
/// declares comes first. Gives the entries of that suite which name no test.
pub fn declare<'a>(
    plan: &mut Plan,
    suite: &str,
    entries: &'a [Entry],
    server: Option<&ServerFacts>,
) -> Vec<&'a Entry> {
    let own: Vec<(&str, &Entry)> =
        entries.iter().filter_map(|entry| Some((entry.within(suite)?, entry))).collect();
    // Most entries are exact, and are looked up so that a long file costs no more than it must.
    let (mut exact, mut patterns) = (HashMap::<&str, Vec<usize>>::new(), Vec::new());
    for (index, (name, _)) in own.iter().enumerate() {
        match name.contains(['*', '?', '{']).then(|| Glob::new(name)) {
            Some(Ok(glob)) => patterns.push((index, glob)),
            _ => exact.entry(name).or_default().push(index),
        }
    }
    let (mut is_used, mut governed) = (vec![false; own.len()], vec![0; own.len()]);
    let mut chosen = Vec::with_capacity(plan.tests.len());
    for test in &plan.tests {
        let modules = test.name.match_indices("::").map(|(end, _)| &test.name[..end]);
        let named =
            modules.chain(["", &test.name]).filter_map(|name| exact.get(name)).flatten().copied();
        let matched = patterns
            .iter()
            .filter(|(_, glob)| glob.covers(&test.name, "::"))
            .map(|(index, _)| *index);
        let covering: Vec<usize> = named
            .chain(matched)
            .filter(|index| !own[*index].1.excepts(suite, &test.name))
            .collect();
        covering.iter().for_each(|index| is_used[*index] = true);
        let closeness = |index: &usize| {
            let (name, entry) = own[*index];
            (name == test.name, name.len(), entry.servers.is_some(), std::cmp::Reverse(name))
        };
        let closest = covering
            .into_iter()
            .filter(|index| own[*index].1.applies_on(server))
            .max_by_key(closeness);
        closest.iter().for_each(|index| governed[*index] += 1);
        chosen.push(closest);
    }
    for (test, index) in plan.tests.iter_mut().zip(chosen) {
        let Some(index) = index.filter(|_| test.expected_failure.is_none()) else { continue };
        let entry = own[index].1;
        let reason = spec_core::one_line(entry.reason.trim());
        match entry.expected {
            Expected::Skip => test.ignored = test.ignored.take().or(Some(reason)),
            Expected::Failure => test.expected_failure = Some(reason),
        }
        test.known = Some(KnownAs {
            line: entry.line,
            message: entry.message.clone(),
            tests: governed[index],
        });
    }
    own.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|((_, entry), _)| *entry).collect()
}
