//! Has entries follow their tests, when a function, a fixture or a case has a new name.
//!
//! Two cases may well fail alike, so a failure alone never moves an entry. The case's hash, or else
//! the names of several cases of one fixture, must show that it is the same case.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use spec_core::files::glob::Glob;
use spec_planner::known::{Entry, Exception, Expected, Index};

use crate::commands::bless::results::{Listing, Outcome, Results, Suite, Test};

/// A file's entries, once they have followed their tests.
pub(super) struct Placed {
    /// Each entry under the name that it is to have, unless it names no test.
    pub(super) entries: Vec<Option<Entry>>,
    /// Entries that go, by the test that may be their case under a new name. Nothing shows that it is.
    pub(super) doubted: HashMap<String, Entry>,
}

/// What the tests at an entry's new place say of it.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Sign {
    /// They gave no result where it applies.
    NotRun,
    EndsOtherwise,
    /// One has begun to fail as it says.
    FailsAlike,
}

pub(super) fn placed(
    entries: &[Entry],
    results: &Results,
    is_in_source: &dyn Fn(&str) -> bool,
) -> Placed {
    let mut by_item = BTreeMap::<_, Vec<_>>::new();
    entries.iter().for_each(|entry| by_item.entry(entry.item()).or_default().push(entry));
    let listed = |how| results.suites.iter().filter(move |(_, suite)| suite.listing >= how);
    let successor = |(old, own): (&&str, &Vec<&Entry>)| {
        let has_its_tests = |(new, suite): &(&String, &Suite)| {
            let is_there =
                |entry: &&Entry| covered(suite, &under(entry, old, new).test).next().is_some();
            !by_item.contains_key(&***new) && own.iter().any(is_there)
        };
        let is_absent = !results.suites.contains_key(*old);
        let (new, _) = only(listed(Listing::Whole).filter(|_| is_absent).filter(has_its_tests))?;
        (!is_in_source(old)).then(|| (old.to_string(), new))
    };
    let items: HashMap<_, _> = by_item.iter().filter_map(successor).collect();
    let is_sole = |new: &&&String| items.values().filter(|other| other == new).count() == 1;
    let renamed = |entry: &Entry| match items.get(entry.item()).filter(is_sole) {
        Some(new) => under(entry, entry.item(), new),
        None => entry.clone(),
    };
    let entries = Vec::from_iter(entries.iter().map(renamed));
    let mut placed =
        Placed { entries: entries.iter().cloned().map(Some).collect(), doubted: HashMap::new() };
    for (item, suite) in listed(Listing::Checked) {
        Search::new(item, suite, &entries, results).place(&mut placed);
    }
    placed
}

/// `entry`, with the module or the test `new` in place of `old` in its name and in its exceptions.
fn under(entry: &Entry, old: &str, new: &str) -> Entry {
    let moved = |name: &String| match name.strip_prefix(old) {
        Some(rest) if rest.is_empty() || rest.starts_with("::") => format!("{new}{rest}"),
        _ => name.clone(),
    };
    let except =
        entry.except.iter().map(|own| Exception { test: moved(&own.test), on: own.on.clone() });
    Entry { test: moved(&entry.test), except: except.collect(), ..entry.clone() }
}

/// The tests of `suite` that the name or pattern `name` covers.
fn covered<'a>(
    suite: &'a Suite,
    name: &str,
) -> impl Iterator<Item = (&'a String, &'a Test)> + use<'a> {
    let (glob, start) = (Glob::new(name).ok(), name.split(['*', '?', '{']).next().unwrap_or(name));
    let start = if start == name { format!("{name}::") } else { start.to_owned() };
    let inside =
        suite.tests.range(start.clone()..).take_while(move |(test, _)| test.starts_with(&start));
    let inside =
        inside.filter(move |(test, _)| glob.as_ref().is_some_and(|glob| glob.covers(test, "::")));
    suite.tests.get_key_value(name).into_iter().chain(inside)
}

/// Each module that holds `name`, with the name's next part, from the outermost on.
fn steps(name: &str) -> impl Iterator<Item = (&str, &str)> {
    name.match_indices("::")
        .map(|(at, _)| (&name[..at], name[at + 2..].split("::").next().unwrap_or_default()))
}

fn only<T>(candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let mut candidates = candidates.into_iter();
    candidates.next().filter(|_| candidates.next().is_none())
}

/// The tests of one suite, indexed so that finding an entry's new place does not look at them all.
struct Search<'a> {
    suite: &'a Suite,
    results: &'a Results,
    /// The suite's entries, each with its number and with whether it names no test.
    entries: Vec<(usize, &'a Entry, bool)>,
    /// The tests that an entry skips, on any server.
    skipped: HashSet<&'a str>,
    modules: HashSet<&'a str>,
    /// The names of the entries, and the modules that hold them.
    claimed: HashSet<&'a str>,
    /// The last part of each name, with the module that holds it, if no entry is for that module.
    unclaimed: BTreeSet<(&'a str, &'a str)>,
    by_hash: HashMap<&'a str, BTreeSet<&'a str>>,
}

impl<'a> Search<'a> {
    fn new(item: &str, suite: &'a Suite, entries: &'a [Entry], results: &'a Results) -> Self {
        let index = Index::new(entries);
        let used: HashSet<_> = suite.tests.keys().flat_map(|test| index.covering(test)).collect();
        let is_skipped = |test: &&str| {
            index.covering(test).iter().any(|own| entries[*own].expected == Expected::Skip)
        };
        let skipped = suite.tests.keys().map(String::as_str).filter(is_skipped).collect();
        // In another build, an entry may well name a test.
        let is_for_this_build = |entry: &Entry| {
            let mut settings = results.settings(suite).zip(&suite.holding);
            entry.is_for_every_build()
                || settings.any(|(own, said)| said.is_some() && own.meets(entry))
        };
        let own = entries.iter().enumerate().filter(|(_, entry)| entry.item() == item);
        let entries = Vec::from_iter(own.map(|(number, entry)| {
            (number, entry, !used.contains(&number) && is_for_this_build(entry))
        }));
        let claims = |(_, entry, _): &(_, &'a Entry, _)| {
            steps(&entry.test).map(|(module, _)| module).chain([&*entry.test])
        };
        let claimed = entries.iter().flat_map(claims).collect();
        let (modules, unclaimed, by_hash) = Default::default();
        let mut search =
            Self { suite, results, entries, skipped, modules, claimed, unclaimed, by_hash };
        for (name, test) in &suite.tests {
            for (module, part) in steps(name) {
                search.modules.insert(module);
                search
                    .unclaimed
                    .extend((!search.claimed.contains(module)).then_some((part, module)));
            }
            for hash in &test.hashes {
                search.by_hash.entry(hash).or_default().insert(name);
            }
        }
        search
    }

    /// Renames the entries that move, and takes out those that name no test and have no new place.
    fn place(&self, placed: &mut Placed) {
        let fixtures = self.renamed_fixtures();
        let mut arrivals = BTreeMap::<_, Vec<_>>::new();
        for (number, entry, is_stale) in self.entries.iter().copied() {
            let with_fixture = || {
                let mut modules =
                    steps(&entry.test).map(|(module, _)| module).chain([&*entry.test]);
                let (old, (new, is_sure)) =
                    modules.find_map(|old| fixtures.get_key_value(old)).filter(|_| is_stale)?;
                let moved = under(entry, old, new);
                let sign = self.sign(&moved)?;
                if !self.has_its_hash(&moved).unwrap_or(*is_sure) {
                    placed.doubted.insert(moved.test.clone(), moved);
                    return None;
                }
                Some(moved)
                    .filter(|moved| sign != Sign::EndsOtherwise || moved.expected == Expected::Skip)
            };
            if let Some(moved) = self.same_case(entry, is_stale).or_else(with_fixture) {
                let place = (moved.test.clone(), moved.scope());
                arrivals.entry(place).or_default().push((&entry.test, number, moved));
            }
            placed.entries[number].take_if(|_| is_stale);
        }
        arrivals.retain(|_, all| all.iter().all(|(from, ..)| *from == all[0].0));
        // The case that had the name before is gone, or has moved on.
        for (number, entry, _) in &self.entries {
            placed.entries[*number]
                .take_if(|_| arrivals.contains_key(&(entry.test.clone(), entry.scope())));
        }
        for (_, number, moved) in arrivals.into_values().flatten() {
            placed.entries[number] = Some(moved);
        }
    }

    /// Whether the test that `moved` names has the case that it was blessed for, if a hash can tell.
    fn has_its_hash(&self, moved: &Entry) -> Option<bool> {
        let (hash, hashes) = (moved.case_hash()?, &self.suite.tests.get(&moved.test)?.hashes);
        (!hashes.is_empty()).then(|| hashes.iter().any(|own| own == hash))
    }

    /// What the tests that `moved` names say of it, unless it cannot go there at all.
    fn sign(&self, moved: &Entry) -> Option<Sign> {
        let left_out: HashSet<_> =
            moved.except.iter().filter(|own| own.on.is_none()).map(|own| &own.test).collect();
        let mut signs = Vec::new();
        for (name, test) in
            covered(self.suite, &moved.test).filter(|(name, _)| !left_out.contains(name))
        {
            for (setting, outcome) in self.results.settings(self.suite).zip(&test.outcomes) {
                signs.push(match outcome {
                    _ if !setting.meets(moved) => Sign::NotRun,
                    // The entry would outrank the skip, and the test has not run.
                    Outcome::NotRun | Outcome::Unknown if self.skipped.contains(&**name) => {
                        return None;
                    }
                    Outcome::NotRun | Outcome::Unknown => Sign::NotRun,
                    // How this test fails is not known, but only that another entry is right about it.
                    Outcome::Accepted if moved.expected == Expected::Failure => return None,
                    Outcome::Failed(failure) if failure.is_accepted_by(moved) => Sign::FailsAlike,
                    _ => Sign::EndsOtherwise,
                });
            }
        }
        signs.into_iter().max()
    }

    /// `entry` under the name that the case with its hash now has.
    fn same_case(&self, entry: &Entry, is_stale: bool) -> Option<Entry> {
        let mut outcomes =
            self.suite.tests.get(&entry.test).into_iter().flat_map(|own| &own.outcomes);
        let is_borne_out = outcomes.any(|outcome| match outcome {
            Outcome::Failed(failure) => failure.is_accepted_by(entry),
            other => matches!(other, Outcome::Accepted),
        });
        let name = only(self.by_hash.get(entry.case_hash()?)?)
            .filter(|own| **own != entry.test && !is_borne_out)?;
        let moved = under(entry, &entry.test, name);
        match self.sign(&moved)? {
            Sign::FailsAlike => Some(moved),
            Sign::NotRun => Some(moved).filter(|_| is_stale && !self.claimed.contains(name)),
            Sign::EndsOtherwise => None,
        }
    }

    /// Each module that is gone, with the one module without entries that alone has a name of its
    /// entries, and with whether a hash or a second name makes that sure.
    fn renamed_fixtures(&self) -> HashMap<&'a str, (&'a str, bool)> {
        let mut found = HashMap::<_, BTreeMap<_, (BTreeSet<_>, bool)>>::new();
        for (_, entry, _) in self.entries.iter().filter(|(_, _, is_stale)| *is_stale) {
            let Some((old, name)) = entry.test.rsplit_once("::") else { continue };
            let start = entry.fixed_start().get(old.len() + 2..).unwrap_or_default();
            let Some(new) = self.sole_holder(start, name).filter(|_| !self.modules.contains(old))
            else {
                continue;
            };
            let moved = under(entry, old, new);
            let (names, has_hash) = found.entry(old).or_default().entry(new).or_default();
            let fits = |sign| sign != Sign::EndsOtherwise || moved.expected == Expected::Skip;
            let is_own_case = self.has_its_hash(&moved);
            names.extend(
                self.sign(&moved)
                    .filter(|sign| fits(*sign) && is_own_case != Some(false))
                    .map(|_| name),
            );
            *has_hash |= is_own_case == Some(true);
        }
        let sole = |(old, candidates): (_, BTreeMap<_, (BTreeSet<_>, bool)>)| {
            let (new, (names, has_hash)) = only(candidates)?;
            Some((old, (new, has_hash || names.len() > 1)))
        };
        found.into_iter().filter_map(sole).collect()
    }

    /// The one module without entries that holds something called `name`. If that is a pattern, `start`
    /// is the text before its first wildcard.
    fn sole_holder(&self, start: &'a str, name: &str) -> Option<&'a str> {
        let glob = Glob::new(name).ok().filter(|_| !start.is_empty())?;
        let is_near =
            |part: &str| if start == name { part == name } else { part.starts_with(start) };
        let near = self.unclaimed.range((start, "")..).take_while(|(part, _)| is_near(part));
        let mut holders =
            near.filter(|(part, _)| glob.covers(part, "::")).map(|(_, module)| *module);
        holders.next().filter(|first| holders.all(|other| other == *first))
    }
}
