//! Decides what the file is to say of one test.
//!
//! Where the entry that governs the test is wrong, the test leaves every entry that applies there, so
//! that no other reason comes to cover its failure. Each failure then gets an entry of its own.

use std::collections::{BTreeSet, HashMap};

use spec_core::table::Pinning;
use spec_planner::known::{Entry, Expected, Index, Listing, Predicate};

use super::conditions;
use super::sites::{self, Latitude};
use crate::commands::bless::reasons;
use crate::commands::bless::record::Record;
use crate::commands::bless::results::{Outcome, Results, Site, Suite, Test};

pub(super) struct File<'a> {
    pub(super) entries: &'a [Entry],
    pub(super) index: Index<'a>,
    /// The entries that go, by the tests that may be their cases.
    doubted: &'a HashMap<String, Entry>,
    sites: &'a [Site],
    /// The cells that an entry was seen in, and that are not in this run.
    remembered: Vec<(&'a String, Site)>,
    is_empty: bool,
}

#[derive(Default)]
pub(super) struct Decision {
    /// The entries that cover the test.
    pub(super) covering: Vec<usize>,
    /// The entries that the test leaves, each with the cells in which it does, if not all.
    pub(super) leaves: Vec<(usize, Option<String>)>,
    pub(super) entries: Vec<Entry>,
}

/// A cell that matters to one test: one of the run, or one that is remembered.
struct Place<'a> {
    site: &'a Site,
    /// The `when` predicates that hold there.
    holding: &'a [String],
    outcome: &'a Outcome,
    /// The entries that apply there, and the one that governs.
    applying: Vec<usize>,
    governing: Option<&'a Entry>,
    is_wrong: bool,
}

impl<'a> File<'a> {
    /// `is_empty` says whether the file had no entries at all.
    pub(super) fn new(
        entries: &'a [Entry],
        doubted: &'a HashMap<String, Entry>,
        results: &'a Results,
        is_empty: bool,
    ) -> Self {
        let absent = |seen: &'a String| Some((seen, sites::remembered(seen, &results.sites)?));
        let seen = BTreeSet::from_iter(entries.iter().flat_map(|entry| &entry.seen_on));
        let remembered = seen.into_iter().filter_map(absent).collect();
        Self {
            entries,
            index: Index::new(entries),
            doubted,
            sites: &results.sites,
            remembered,
            is_empty,
        }
    }

    pub(super) fn decide(&self, suite: &'a Suite, name: &str, test: &'a Test) -> Decision {
        let covering = self.index.covering(name);
        let relabelled =
            sites::under_other_labels(covering.iter().map(|own| &self.entries[*own]), self.sites);
        let places = self.places(suite, name, test, &covering, &relabelled);
        if !places.iter().any(|place| place.is_wrong) {
            return Decision { covering, ..Decision::default() };
        }
        let mut leaves = Vec::new();
        for number in covering.iter().copied() {
            let cells = self.leaving(number, name, &places);
            leaves.extend(cells.into_iter().map(|cells| (number, cells)));
        }
        let staying = covering.iter().filter(|number| !leaves.contains(&(**number, None)));
        let in_build = |own: &&Entry| own.is_for_build(&suite.holding_anywhere);
        let staying = Vec::from_iter(staying.map(|number| &self.entries[*number]).filter(in_build));
        Decision { entries: self.new_entries(name, &places, &staying), covering, leaves }
    }

    fn places<'b>(
        &'b self,
        suite: &'b Suite,
        name: &str,
        test: &'b Test,
        covering: &[usize],
        relabelled: &'b [Site],
    ) -> Vec<Place<'b>> {
        // A run on one server is no matrix, and heeds only what the test's own entries remember.
        let matters = |seen: &String| {
            self.sites.len() > 1
                || covering.iter().any(|own| self.entries[*own].seen_on.contains(seen))
        };
        let remembered = self.remembered.iter().filter(|(seen, _)| matters(seen));
        let absent = remembered.map(|(_, site)| site).chain(relabelled);
        let all = self
            .sites
            .iter()
            .zip(&test.outcomes)
            .chain(absent.map(|site| (site, &Outcome::Unknown)));
        let places = all.enumerate().filter_map(|(number, (site, outcome))| {
            let holding = suite.holding_in(number);
            let setting = site.setting(holding);
            let governing = self.index.governing(name, setting).map(|own| &self.entries[own]);
            let is_wrong = match (outcome, governing) {
                (_, Some(entry)) if entry.expected == Expected::Skip => false,
                // A case that cannot run on a server has nothing to say there.
                (Outcome::NotRun, _) => return None,
                (Outcome::Unknown | Outcome::Accepted, _) => false,
                (Outcome::Passed, entry) => entry.is_some(),
                (Outcome::Failed(failure), entry) => entry.is_none_or(|entry| {
                    entry.pinning().0 == Pinning::NotYet || !failure.is_accepted_by(entry)
                }),
            };
            let applies = |own: &usize| self.index.applies(*own, name, setting);
            let applying = covering.iter().copied().filter(applies).collect();
            Some(Place { site, holding, outcome, applying, governing, is_wrong })
        });
        places.collect()
    }

    /// The cells in which the test `name` leaves the entry `number`. `None` is all of them.
    fn leaving(&self, number: usize, name: &str, places: &[Place<'_>]) -> BTreeSet<Option<String>> {
        let entry = &self.entries[number];
        let (wrong, kept): (Vec<_>, Vec<_>) = places
            .iter()
            .filter(|own| own.applying.contains(&number))
            .partition(|own| own.is_wrong);
        // An entry without `servers` says that the server is beside the point, so the servers that ran
        // speak for the rest. That holds of an overruled entry only if it holds of those that overruled it.
        let is_refuted = |entry: &Entry| entry.servers.is_none() || !entry.seen_on.is_empty();
        let governs = |place: &&Place<'_>| {
            place.governing.is_some_and(|own| std::ptr::eq(own, entry) || own.servers.is_none())
        };
        let is_beside_the_point = wrong.iter().all(|place| place.site.server.is_none())
            || (is_refuted(entry) && wrong.iter().all(governs));
        if wrong.is_empty() {
            return BTreeSet::new();
        } else if kept.is_empty() && is_beside_the_point {
            return [None].into();
        }
        let kept = Vec::from_iter(kept.iter().map(|place| place.site));
        let latitude = Latitude {
            by_topology: entry.seen_on.is_empty() && conditions::names_no_version(entry),
            by_label: is_beside_the_point,
        };
        let names = Vec::from_iter(wrong.iter().map(|own| sites::name(own.site, &kept, latitude)));
        let earlier = self.index.exceptions(number, name).iter().flatten().copied();
        let left_out = Vec::from_iter(names.iter().map(String::as_str).chain(earlier));
        if conditions::is_within(entry, &left_out) {
            [None].into()
        } else {
            names.into_iter().map(Some).collect()
        }
    }

    /// An entry for each way in which the test `name` newly fails, beside the entries that are `staying`.
    fn new_entries(&self, name: &str, places: &[Place<'_>], staying: &[&Entry]) -> Vec<Entry> {
        let doubted = self.doubted.get(name).filter(|entry| entry.pinning().0 != Pinning::NotYet);
        let failure_at = |place: &Place<'_>| match place.outcome {
            Outcome::Failed(failure) if place.is_wrong => Some(NewFailure {
                record: failure.record.clone(),
                reason: reasons::for_failure(
                    name,
                    &failure.record,
                    place.governing.or(doubted),
                    self.is_empty,
                ),
                when: place.governing.and_then(|own| own.when.clone()),
            }),
            _ => None,
        };
        let failures = Vec::from_iter(places.iter().map(failure_at));
        let distinct =
            failures.iter().enumerate().filter(|(at, own)| !failures[..*at].contains(own));
        let entry = |failure: &NewFailure| {
            let mut entry = failure.clone().into_entry(name);
            let [own, others] = [true, false].map(|is_own| {
                let all = places
                    .iter()
                    .zip(&failures)
                    .filter(|(place, _)| entry.is_for_build(place.holding));
                let chosen = all.filter(|(_, other)| (other.as_ref() == Some(failure)) == is_own);
                Vec::from_iter(chosen.map(|(place, _)| place.site))
            });
            let is_data = !entry.data_pins().is_empty();
            // Where the new entry could take the test from another, it is for the servers that ran alone.
            let is_rival = |other: &&Entry| !is_data || other.test == name || other.gives_way(name);
            let requirements =
                if staying.iter().any(is_rival) { conditions::exactly } else { conditions::fewest };
            conditions::confine(&mut entry, &own, others, requirements);
            // A run with neither a server nor a label has nothing to remember.
            if is_data
                && self.sites.iter().any(|site| site.server.is_some() || !site.label.is_empty())
            {
                entry.seen_on =
                    Vec::from_iter(BTreeSet::from_iter(own.into_iter().map(sites::as_seen)));
            }
            entry
        };
        distinct.filter_map(|(_, failure)| failure.as_ref()).map(entry).collect()
    }
}

/// What the cells that share a new entry have in common.
#[derive(Clone, PartialEq)]
struct NewFailure {
    record: Record,
    reason: String,
    when: Option<Predicate>,
}

impl NewFailure {
    /// The entry for `test`, in every cell.
    fn into_entry(self, test: &str) -> Entry {
        let (message, listing) = match self.record {
            Record::Message(message) => (message, None),
            Record::Listed { cause, pins, .. } => {
                (None, Some(Listing { place: 0, cause: Some(cause), pins }))
            }
        };
        Entry {
            line: 0,
            test: test.to_owned(),
            expected: Expected::Failure,
            reason: self.reason,
            message,
            servers: None,
            when: self.when,
            labels: Vec::new(),
            except: Vec::new(),
            seen_on: Vec::new(),
            listing,
        }
    }
}
