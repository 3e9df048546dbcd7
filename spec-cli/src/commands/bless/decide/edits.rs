//! From a file's entries and a run's results to a list of edits.

use std::collections::BTreeSet;

use spec_core::table::Pinning;
use spec_planner::known::{Entry, Exception, Index, Listing, Pins, Setting};

use super::moves::{self, Placed};
use super::one_test::{Decision, File};
use crate::commands::bless::edit::Edit;
use crate::commands::bless::reasons;
use crate::commands::bless::results::{self, Results};

/// The edits after which `entries` say what `results` found, and say of all else what they said before.
///
/// `is_in_source` says whether an item that did not run is still there to be run.
pub(in crate::commands::bless) fn edits(
    entries: &[Entry],
    results: &Results,
    is_in_source: &dyn Fn(&str) -> bool,
) -> Vec<Edit> {
    // First the entries follow their tests, and those that have none go.
    let Placed { entries: placed, doubted } = moves::placed(entries, results, is_in_source);
    let staying = placed.into_iter().enumerate().filter_map(|(number, own)| Some((number, own?)));
    let (numbers, placed): (Vec<usize>, Vec<Entry>) = staying.unzip();
    let file = File::new(&placed, &doubted, results, entries.is_empty());

    // Then each test leaves the entries that are wrong about it, and its failures get new ones.
    let mut covered = vec![Vec::new(); placed.len()];
    let mut exceptions = vec![Vec::new(); placed.len()];
    let mut added = Vec::new();
    for suite in results.suites.values() {
        for (name, test) in &suite.tests {
            let Decision { covering, leaves, entries } = file.decide(suite, name, test);
            covering.into_iter().for_each(|number| covered[number].push(&**name));
            for (number, on) in leaves {
                exceptions[number].push(Exception { test: name.clone(), on });
            }
            added.extend(entries);
        }
    }

    let mut after = vec![None; entries.len()];
    for (number, (entry, exceptions)) in placed.iter().zip(exceptions).enumerate() {
        let Some(suite) = results.suites.get(entry.item()).filter(|_| !exceptions.is_empty())
        else {
            after[numbers[number]] = Some(entry.clone());
            continue;
        };
        let gone: BTreeSet<_> =
            exceptions.iter().filter(|own| own.on.is_none()).map(|own| own.test.clone()).collect();
        let left =
            Vec::from_iter(covered[number].iter().copied().filter(|own| !gone.contains(*own)));
        let narrowed =
            Entry { except: [entry.except.clone(), exceptions].concat(), ..entry.clone() };
        let is_pattern = covered[number] != [&entry.test];
        after[numbers[number]] = match is_pattern {
            true if suite.listing == results::Listing::Partial => Some(narrowed),
            _ if left.is_empty() => None,
            true if entry.pinning().0 == Pinning::NotYet => {
                match not_yet_run(&narrowed, number, &left, &file) {
                    Some(list) => {
                        added.extend(list);
                        None
                    }
                    None => Some(narrowed),
                }
            }
            _ => Some(narrowed),
        };
    }
    let edit = |(number, (old, new)): (usize, (&Entry, Option<Entry>))| match new {
        None => Some(Edit::Remove(number)),
        Some(new) if (&new.test, &new.except) == (&old.test, &old.except) => None,
        Some(new) => Some(Edit::Change(number, new)),
    };
    let changes = entries.iter().zip(after).enumerate().filter_map(edit);
    changes.chain(added.into_iter().map(Edit::Add)).collect()
}

/// The entries that replace `pattern`, which accepts any failure of a whole suite, once it is `left`
/// with these tests. There are none if one would take its test from an entry that has a condition.
fn not_yet_run(
    pattern: &Entry,
    number: usize,
    left: &[&str],
    File { index, entries, .. }: &File<'_>,
) -> Option<Vec<Entry>> {
    let narrowed = Index::new(std::slice::from_ref(pattern));
    let mut list = Vec::new();
    for test in left {
        let is_overruled = |other: usize| {
            other != number
                && entries[other].is_general()
                && index.exceptions(other, test).is_empty()
        };
        let everywhere = Setting::default();
        if index.governing(test, everywhere).is_some_and(is_overruled) && pattern.is_general() {
            continue;
        }
        if index.covering(test).len() > 1 {
            return None;
        }
        let exception =
            |on: &Option<&str>| Exception { test: (*test).to_owned(), on: on.map(str::to_owned) };
        list.push(Entry {
            line: 0,
            test: (*test).to_owned(),
            expected: pattern.expected,
            reason: reasons::NOT_RUN.to_owned(),
            message: None,
            servers: pattern.servers.clone(),
            when: pattern.when.clone(),
            labels: pattern.labels.clone(),
            except: narrowed.exceptions(0, test).iter().map(exception).collect(),
            seen_on: Vec::new(),
            listing: Some(Listing { place: 0, cause: None, pins: Pins::None }),
        });
    }
    Some(list)
}
