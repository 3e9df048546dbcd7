//! Moves entries after their tests, when a function, a fixture or a case has a new name.
//!
//! An entry moves only if there is exactly one place for it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use spec_core::files::glob::Glob;
use spec_core::protocol::exact;
use spec_core::protocol::pin::unnumbered;
use spec_planner::known::{Entry, Expected};

use super::document::{Document, EntryId};
use super::findings::{Ending, Findings, item_of};
use super::reasons::{change, removal};

/// Renames the entries whose tests have moved. Gives a line for each change.
///
/// `is_in_source` says whether an item that did not run is still there to be run.
pub(super) fn apply(
    document: &mut Document,
    cells: &[Findings],
    is_in_source: &dyn Fn(&str) -> bool,
) -> Vec<String> {
    let mut found = Findings::default();
    cells.iter().for_each(|cell| found.extend(cell.clone()));
    let before = document.clone();
    let search = Search::new(&before, &found);
    let items = search.renamed_items(is_in_source);
    let destination = |entry: &Entry| match items.get(item_of(&entry.test)) {
        Some(item) => Some(under(item, &entry.test)),
        None if found.stale.contains(&(entry.line, entry.test.clone())) => {
            search.renamed_test(entry)
        }
        None => search.renumbered_test(entry),
    };
    let mut rivals = BTreeMap::<_, Vec<(EntryId, Entry)>>::new();
    for (id, entry) in before.entries() {
        if let Some(moved) = destination(entry).map(|name| renamed(entry, &name)) {
            rivals.entry((moved.test.clone(), moved.scope())).or_default().push((id, moved));
        }
    }
    let moves: BTreeMap<_, _> = rivals.into_values().filter_map(only).collect();

    let mut changes = Vec::new();
    for (id, moved) in &moves {
        let displaced = before.with_place_of(moved).filter(|other| !moves.contains_key(other));
        changes.extend(displaced.map(|other| removal(before.get(other))));
        displaced.into_iter().for_each(|other| document.remove(other));
        changes.push(change("moved", &format!("{} to {}", before.get(*id).test, moved.test)));
    }
    document.rename(moves);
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

/// A test's module, and its own name.
fn split(test: &str) -> (&str, &str) {
    test.rsplit_once("::").unwrap_or(("", test))
}

fn only<T>(candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let mut candidates = candidates.into_iter();
    candidates.next().filter(|_| candidates.next().is_none())
}

/// The tests, indexed so that finding an entry's new place does not look at them all.
struct Search<'a> {
    document: &'a Document,
    found: &'a Findings,
    modules: BTreeSet<&'a str>,
    /// The modules that have a test of each name.
    modules_by_name: HashMap<&'a str, Vec<&'a str>>,
    /// The tests with new failures, by their names without a number, and by their first pins.
    failing_by_name: HashMap<&'a str, Vec<&'a String>>,
    failing_by_pin: HashMap<String, Vec<&'a String>>,
}

impl<'a> Search<'a> {
    fn new(document: &'a Document, found: &'a Findings) -> Self {
        let (modules, modules_by_name, failing_by_name, failing_by_pin) = Default::default();
        let mut search =
            Self { document, found, modules, modules_by_name, failing_by_name, failing_by_pin };
        for (module, name) in found.tests.keys().map(|test| split(test)) {
            search.modules.insert(module);
            search.modules_by_name.entry(name).or_default().push(module);
        }
        for (test, failure) in found.failures() {
            // A name may end in a number of its own, and still be the base of others.
            for name in BTreeSet::from([test.as_str(), unnumbered(test)]) {
                search.failing_by_name.entry(name).or_default().push(test);
            }
            failure.pins.iter().take(1).for_each(|pin| {
                search.failing_by_pin.entry(exact::abbreviated(pin)).or_default().push(test)
            });
        }
        search
    }

    fn covered(&self, name: &str) -> impl Iterator<Item = &'a String> + use<'a> {
        let (glob, fixed) =
            (Glob::new(name).ok(), name.split(['*', '?', '{']).next().unwrap_or(name).to_owned());
        let tests = self
            .found
            .tests
            .range(fixed.clone()..)
            .map(|(test, _)| test)
            .take_while(move |test| test.starts_with(&fixed));
        tests.filter(move |test| glob.as_ref().is_some_and(|glob| glob.covers(test, "::")))
    }

    /// Whether `test` has begun to fail as `entry` expects.
    fn fails_as(&self, entry: &Entry, test: &str) -> bool {
        self.found.failure(test).is_some_and(|failure| failure.is_accepted_by(entry))
    }

    /// Each item that is gone from the source, and the item with no entries that has its tests.
    fn renamed_items(&self, is_in_source: &dyn Fn(&str) -> bool) -> BTreeMap<&'a str, &'a str> {
        let entries = || self.document.entries().map(|(_, entry)| entry);
        let listed: BTreeSet<_> = entries().map(|entry| item_of(&entry.test)).collect();
        let running: BTreeSet<_> = self.found.tests.keys().map(|test| item_of(test)).collect();
        let successor = |old: &&'a str| {
            let has_its_tests = |new: &&&str| {
                let mut own = entries().filter(|entry| item_of(&entry.test) == *old);
                own.any(|entry| self.covered(&under(new, &entry.test)).next().is_some())
            };
            let new = only(running.difference(&listed).filter(has_its_tests))?;
            (!is_in_source(old)).then_some((*old, *new))
        };
        listed.difference(&running).filter_map(successor).collect()
    }

    /// The new name of an entry that names no test.
    fn renamed_test(&self, entry: &Entry) -> Option<String> {
        self.in_renamed_fixture(entry)
            .or_else(|| self.with_its_failure(entry))
            .or_else(|| self.as_whole_fixture(entry))
    }

    fn is_free(&self, entry: &Entry, name: &str) -> bool {
        self.document.with_place_of(&Entry { test: name.to_owned(), ..entry.clone() }).is_none()
    }

    fn in_renamed_fixture(&self, entry: &Entry) -> Option<String> {
        let (_, own_name) =
            Some(split(&entry.test)).filter(|(module, _)| !self.modules.contains(module))?;
        // An entry for other servers is not expected to fail on this one.
        let must_fail = entry.expected == Expected::Failure && entry.servers.is_none();
        let fits = |name: &String| {
            self.is_free(entry, name)
                && self.covered(name).any(|test| !must_fail || self.fails_as(entry, test))
        };
        let modules: Box<dyn Iterator<Item = &&str>> = match entry.listing {
            Some(_) => Box::new(self.modules_by_name.get(own_name)?.iter()),
            None => Box::new(self.modules.iter()),
        };
        let modules = modules.filter(|module| item_of(module) == item_of(&entry.test));
        only(modules.map(|module| format!("{module}::{own_name}")).filter(fits))
    }

    fn with_its_failure(&self, entry: &Entry) -> Option<String> {
        let candidates: Vec<_> = match (&entry.listing, &entry.message) {
            (Some(listing), _) => {
                return self
                    .only_failing_as(entry, self.failing_by_pin.get(listing.pins.first()?)?);
            }
            (None, Some(_)) => self.found.failures().map(|(test, _)| test).collect(),
            (None, None) => return None,
        };
        self.only_failing_as(entry, &candidates)
    }

    fn only_failing_as(&self, entry: &Entry, tests: &[&String]) -> Option<String> {
        let fits = |test: &&&String| {
            ***test != entry.test
                && item_of(test) == item_of(&entry.test)
                && self.fails_as(entry, test)
        };
        only(tests.iter().filter(fits)).map(|test| (*test).clone())
    }

    fn as_whole_fixture(&self, entry: &Entry) -> Option<String> {
        let is_excepted =
            |test: &str| entry.except.iter().any(|excepted| split(excepted).1 == split(test).1);
        let all_fail = |module: &&&str| {
            split(module).0 == split(&entry.test).0
                && self.covered(module).all(|test| self.fails_as(entry, test) || is_excepted(test))
        };
        let module =
            entry.listing.is_none().then(|| only(self.modules.iter().filter(all_fail)))??;
        self.is_free(entry, module).then(|| (*module).to_owned())
    }

    /// Cases with one description are numbered in order, so adding one renames those after it.
    fn renumbered_test(&self, entry: &Entry) -> Option<String> {
        self.found.results.get(&entry.test).filter(|result| result.ending != Ending::Agrees)?;
        let names = BTreeSet::from([&*entry.test, unnumbered(&entry.test)]);
        let namesakes: BTreeSet<_> = names
            .iter()
            .filter_map(|name| self.failing_by_name.get(name))
            .flatten()
            .copied()
            .collect();
        // An entry that accepts any failure says nothing about which case it was written for.
        self.only_failing_as(entry, &Vec::from_iter(namesakes))
            .filter(|_| !self.fails_as(entry, &entry.test))
    }
}
