//! Moves entries after their tests, when a function, a fixture or a case has a new name.
//!
//! An entry moves only if there is exactly one place for it.

use std::collections::{BTreeMap, BTreeSet};

use spec_core::files::glob::Glob;
use spec_core::protocol::pin::{self, are_namesakes};
use spec_planner::known::{Entry, Expected};

use super::document::Document;
use super::findings::{Findings, item_of};
use super::update::{change, removal};

/// Renames the entries whose tests have moved. Gives a line for each change.
///
/// `is_in_source` says whether an item that did not run is still there to be run.
pub(super) fn apply(
    document: &mut Document,
    findings: &Findings,
    is_in_source: &dyn Fn(&str) -> bool,
) -> Vec<String> {
    let entries: Vec<Entry> = document.entries().cloned().collect();
    let items = renamed_items(&entries, findings, is_in_source);
    let destination = |entry: &Entry| match items.get(item_of(&entry.test)) {
        Some(item) => Some(under(item, &entry.test)),
        None if findings.stale.contains_key(&entry.line) => renamed_test(entry, &entries, findings),
        None => renumbered_test(entry, findings),
    };
    let moves: Vec<_> =
        entries.iter().filter_map(|entry| Some((entry, destination(entry)?))).collect();
    let is_rival = |entry: &Entry, name: &str, (other, its_name): &(&Entry, String)| {
        other.line != entry.line && its_name == name && entry.scope() == other.scope()
    };
    let moves: Vec<_> = moves
        .iter()
        .filter(|(entry, name)| !moves.iter().any(|other| is_rival(entry, name, other)))
        .collect();

    let mut changes = Vec::new();
    for (entry, name) in &moves {
        let stays = |other: &&Entry| moves.iter().all(|(moving, _)| moving.line != other.line);
        let is_in_the_way = |other: &&Entry| other.test == *name && entry.scope() == other.scope();
        for displaced in entries.iter().filter(is_in_the_way).filter(stays) {
            changes.push(removal(displaced));
            document.remove(displaced.line);
        }
        changes.push(change("moved", &format!("{} to {name}", entry.test)));
        document.replace(renamed(entry, name));
    }
    changes
}

/// `entry` as `name`. Its exceptions follow the part of the name that changed.
fn renamed(entry: &Entry, name: &str) -> Entry {
    let (old, new): (Vec<_>, Vec<_>) =
        (entry.test.split("::").collect(), name.split("::").collect());
    let unchanged =
        old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    let [old, new] = [old, new].map(|parts| parts[..parts.len() - unchanged].join("::") + "::");
    let except =
        |test: &String| test.strip_prefix(&old).map_or(test.clone(), |rest| new.clone() + rest);
    Entry {
        test: name.to_owned(),
        except: entry.except.iter().map(except).collect(),
        ..entry.clone()
    }
}

fn under(item: &str, test: &str) -> String {
    format!("{item}{}", &test[item_of(test).len()..])
}

fn parent(test: &str) -> &str {
    test.rsplit_once("::").map_or("", |(parent, _)| parent)
}

fn covered<'a>(name: &str, findings: &'a Findings) -> Vec<&'a String> {
    let Ok(glob) = Glob::new(name) else { return Vec::new() };
    findings.tests.iter().filter(|test| glob.covers(test, "::")).collect()
}

/// Whether `test` has begun to fail as `entry` expects.
fn fails_as(entry: &Entry, test: &str, findings: &Findings) -> bool {
    let fails = findings.fails.get(test).filter(|_| entry.expected == Expected::Failure);
    fails.is_some_and(|fails| entry.message.iter().all(|pinned| pin::matches(pinned, &fails.pin)))
}

fn only<T>(candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let mut candidates = candidates.into_iter();
    candidates.next().filter(|_| candidates.next().is_none())
}

/// Each item that is gone from the source, and the item with no entries that has its tests.
fn renamed_items<'a>(
    entries: &'a [Entry],
    findings: &'a Findings,
    is_in_source: &dyn Fn(&str) -> bool,
) -> BTreeMap<&'a str, &'a str> {
    let listed: BTreeSet<_> = entries.iter().map(|entry| item_of(&entry.test)).collect();
    let running: BTreeSet<_> = findings.tests.iter().map(|test| item_of(test)).collect();
    let successor = |old: &&'a str| {
        let has_its_tests = |new: &&&str| {
            let mut own = entries.iter().filter(|entry| item_of(&entry.test) == *old);
            own.any(|entry| !covered(&under(new, &entry.test), findings).is_empty())
        };
        let new = only(running.difference(&listed).filter(has_its_tests))?;
        (!is_in_source(old)).then_some((*old, *new))
    };
    listed.difference(&running).filter_map(successor).collect()
}

/// The new name of an entry that names no test.
fn renamed_test(entry: &Entry, entries: &[Entry], findings: &Findings) -> Option<String> {
    let own_tests = || findings.tests.iter().filter(|test| item_of(test) == item_of(&entry.test));
    let modules: BTreeSet<_> = own_tests().map(|test| parent(test)).collect();
    let is_free = |name: &String| {
        entries.iter().all(|other| other.test != *name || entry.scope() != other.scope())
    };
    let in_renamed_fixture = || {
        let last = entry
            .test
            .strip_prefix(parent(&entry.test))
            .filter(|_| !modules.contains(parent(&entry.test)))?;
        let fits = |name: &String| {
            // An entry for other servers is not expected to fail on this one.
            let must_fail = entry.expected == Expected::Failure && entry.servers.is_none();
            covered(name, findings).iter().any(|test| !must_fail || fails_as(entry, test, findings))
        };
        only(modules.iter().map(|module| format!("{module}{last}")).filter(is_free).filter(fits))
    };
    let by_message = || {
        let failing =
            own_tests().filter(|test| entry.message.is_some() && fails_as(entry, test, findings));
        only(failing).cloned()
    };
    let as_whole_fixture = || {
        let all_fail = |module: &&&str| {
            let tests = covered(module, findings);
            parent(module) == parent(&entry.test)
                && tests.iter().all(|test| {
                    fails_as(entry, test, findings)
                        || entry.except.iter().any(|excepted| {
                            excepted.rsplit("::").next() == test.rsplit("::").next()
                        })
                })
        };
        only(modules.iter().filter(all_fail)).map(|module| (*module).to_owned()).filter(is_free)
    };
    in_renamed_fixture().or_else(by_message).or_else(as_whole_fixture)
}

/// Cases with one description are numbered in order, so adding one renames those after it.
fn renumbered_test(entry: &Entry, findings: &Findings) -> Option<String> {
    let is_another_case =
        findings.passes.contains_key(&entry.test) || findings.fails.contains_key(&entry.test);
    let is_its_case = |test: &&String| {
        **test != entry.test && are_namesakes(test, &entry.test) && fails_as(entry, test, findings)
    };
    only(findings.fails.keys().filter(|_| is_another_case).filter(is_its_case)).cloned()
}
