//! Applies a `known` file to a plan.

use std::collections::{HashMap, HashSet};

use spec_core::files::glob::Glob;

use super::suite::{KnownAs, Plan};
use crate::known::{Entry, Expected};

/// Marks the tests of the suite `suite` as those `entries` declare them that apply. What the attribute
/// declares comes first. Gives the entries of that suite which name no test.
pub fn declare<'a>(
    plan: &mut Plan,
    suite: &str,
    entries: &'a [Entry],
    applies: &dyn Fn(&Entry) -> bool,
) -> Vec<&'a Entry> {
    let own: Vec<(&str, &Entry)> =
        entries.iter().filter_map(|entry| Some((entry.within(suite)?, entry))).collect();
    let is_applied: Vec<_> = own.iter().map(|(_, entry)| applies(entry)).collect();
    let lookup = Lookup::new(own.iter().map(|(name, _)| *name));
    // In another build, an entry may well name a test.
    let mut is_used: Vec<_> = own
        .iter()
        .zip(&is_applied)
        .map(|((_, entry), is_applied)| entry.when.is_some() && !is_applied)
        .collect();
    let exceptions = |(index, (_, entry)): (usize, &(_, &'a Entry))| {
        entry.exceptions(suite).map(move |test| (index, test))
    };
    let excepted: HashSet<_> = own.iter().enumerate().flat_map(exceptions).collect();
    let mut governed = vec![0; own.len()];
    let mut chosen = Vec::with_capacity(plan.tests.len());
    for test in &plan.tests {
        let mut covering = lookup.covering(&test.name);
        covering.retain(|index| {
            let (name, entry) = own[*index];
            !excepted.contains(&(*index, test.name.as_str()))
                && (entry.listing.is_none() || name == test.name)
        });
        covering.iter().for_each(|index| is_used[*index] = true);
        let closeness = |index: &usize| {
            let (name, entry) = own[*index];
            (
                name == test.name,
                name.len(),
                entry.servers.is_some(),
                entry.when.is_some(),
                std::cmp::Reverse(name),
            )
        };
        let closest = covering.into_iter().filter(|index| is_applied[*index]).max_by_key(closeness);
        closest.iter().for_each(|index| governed[*index] += 1);
        chosen.push(closest);
    }
    for (test, index) in plan.tests.iter_mut().zip(chosen) {
        let Some(index) = index.filter(|_| test.expected_failure.is_none()) else { continue };
        let entry = own[index].1;
        let reason = spec_core::one_line(entry.reason.trim());
        match entry.expected {
            Expected::Skip => {
                test.assessment.ignored = test.assessment.ignored.take().or(Some(reason))
            }
            Expected::Failure => test.expected_failure = Some(reason),
        }
        let (pinning, text) = entry.pinning();
        test.known = Some(KnownAs { line: entry.line, pinning, text, tests: governed[index] });
    }
    own.iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|((_, entry), _)| *entry).collect()
}

/// Entries by the test or the module that they name, so that a test looks only at its own.
struct Lookup<'a>(HashMap<&'a str, Vec<Candidate<'a>>>);

struct Candidate<'a> {
    index: usize,
    /// If the entry has wildcards, the text before the first of them, and the whole pattern.
    pattern: Option<(&'a str, Glob)>,
}

impl<'a> Lookup<'a> {
    fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut lookup = HashMap::<_, Vec<_>>::new();
        for (index, name) in names.enumerate() {
            let pattern =
                name.split_once(['*', '?', '{']).map(|(fixed, _)| fixed).zip(Glob::new(name).ok());
            let key = match &pattern {
                Some((fixed, _)) => fixed.rsplit_once("::").map_or("", |(module, _)| module),
                None => name,
            };
            lookup.entry(key).or_default().push(Candidate { index, pattern });
        }
        Self(lookup)
    }

    /// The entries that name `test`, or a module that holds it.
    fn covering(&self, test: &str) -> Vec<usize> {
        let modules = test.match_indices("::").map(|(end, _)| &test[..end]);
        let candidates = modules.chain(["", test]).filter_map(|name| self.0.get(name)).flatten();
        let covers = |candidate: &&Candidate<'_>| {
            (candidate.pattern.as_ref())
                .is_none_or(|(fixed, glob)| test.starts_with(fixed) && glob.covers(test, "::"))
        };
        candidates.filter(covers).map(|candidate| candidate.index).collect()
    }
}
