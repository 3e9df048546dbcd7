//! Decides what the file is to say of one test.
//!
//! Where the entry that governs the test is wrong, the test leaves every entry that applies there, so
//! that no other reason comes to cover its failure. Each failure then gets an entry of its own.

use std::collections::{BTreeSet, HashMap};

use spec_core::table::Pinning;
use spec_planner::known::{Entry, Expected, Index, Listing, Predicate};
use spec_planner::mongodb::server::{ServerFacts, ServerName};

use super::conditions;
use crate::commands::bless::reasons;
use crate::commands::bless::record::Record;
use crate::commands::bless::results::{Outcome, Results, Suite, Test};

pub(super) struct File<'a> {
    entries: &'a [Entry],
    pub(super) index: Index<'a>,
    /// The entries that go, by the tests that may be their cases.
    doubted: &'a HashMap<String, Entry>,
    servers: &'a [Option<ServerFacts>],
    /// The servers that an entry was seen on, and that are no cell of this run.
    remembered: Vec<(&'a String, ServerFacts)>,
    is_empty: bool,
}

#[derive(Default)]
pub(super) struct Decision {
    /// The entries that cover the test.
    pub(super) covering: Vec<usize>,
    /// The entries that the test leaves, each with the servers on which it does, if not all.
    pub(super) leaves: Vec<(usize, Option<ServerName>)>,
    pub(super) entries: Vec<Entry>,
}

/// A server that matters to one test: that of a cell, or one that is remembered.
struct Place<'a> {
    server: Option<&'a ServerFacts>,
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
        let running = || results.servers.iter().flatten();
        let absent = |text: &'a String| {
            let name: ServerName = text.parse().ok()?;
            let like = running().next().filter(|_| !running().any(|own| name.includes(own)))?;
            let version = name.version?;
            let version = running()
                .map(|own| own.version)
                .find(|own| version.describes(*own))
                .unwrap_or(version);
            Some((text, ServerFacts { version, topology: name.topology, ..like.clone() }))
        };
        let seen = BTreeSet::from_iter(entries.iter().flat_map(|entry| &entry.seen_on));
        let remembered = seen.into_iter().filter_map(absent).collect();
        Self {
            entries,
            index: Index::new(entries),
            doubted,
            servers: &results.servers,
            remembered,
            is_empty,
        }
    }

    pub(super) fn decide(&self, suite: &'a Suite, name: &str, test: &'a Test) -> Decision {
        let covering = self.index.covering(name);
        let places = self.places(suite, name, test, &covering);
        if !places.iter().any(|place| place.is_wrong) {
            return Decision { covering, ..Decision::default() };
        }
        let mut leaves = Vec::new();
        for number in covering.iter().copied() {
            let servers = self.leaving(number, name, &places);
            leaves.extend(servers.into_iter().map(|servers| (number, servers)));
        }
        let staying = covering.iter().filter(|number| !leaves.contains(&(**number, None)));
        let in_build =
            |own: &&Entry| own.when.iter().all(|when| suite.holding.contains(&when.to_string()));
        let staying = Vec::from_iter(staying.map(|number| &self.entries[*number]).filter(in_build));
        Decision { entries: self.new_entries(name, &places, &staying), covering, leaves }
    }

    fn places(
        &self,
        suite: &'a Suite,
        name: &str,
        test: &'a Test,
        covering: &[usize],
    ) -> Vec<Place<'_>> {
        // A run on one server is no matrix, and heeds only what the test's own entries remember.
        let matters = |seen: &String| {
            self.servers.len() > 1
                || covering.iter().any(|own| self.entries[*own].seen_on.contains(seen))
        };
        let remembered = self.remembered.iter().filter(|(seen, _)| matters(seen));
        let cells = self.servers.iter().map(Option::as_ref).zip(&test.outcomes);
        let all = cells.chain(remembered.map(|(_, server)| (Some(server), &Outcome::Unknown)));
        let places = all.filter_map(|(server, outcome)| {
            let setting = suite.setting(server);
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
            Some(Place { server, outcome, applying, governing, is_wrong })
        });
        places.collect()
    }

    /// The servers on which the test `name` leaves the entry `number`. `None` is all of them.
    fn leaving(
        &self,
        number: usize,
        name: &str,
        places: &[Place<'_>],
    ) -> BTreeSet<Option<ServerName>> {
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
        let is_whole = kept.is_empty() && is_refuted(entry) && wrong.iter().all(governs);
        let servers: Option<Vec<_>> = wrong.iter().map(|place| place.server).collect();
        let names = match servers {
            _ if wrong.is_empty() => return BTreeSet::new(),
            Some(servers) if !is_whole => {
                let kept = Vec::from_iter(kept.iter().filter_map(|place| place.server));
                let is_by_topology =
                    entry.seen_on.is_empty() && conditions::names_no_version(entry);
                let name = |server| conditions::name(server, &kept, is_by_topology);
                BTreeSet::from_iter(servers.into_iter().map(|server| Some(name(server))))
            }
            _ => return [None].into(),
        };
        let earlier =
            self.index.exceptions(number, name).iter().filter_map(|own| (*own)?.parse().ok());
        let left_out = Vec::from_iter(names.iter().flatten().copied().chain(earlier));
        if conditions::is_within(entry, &left_out) { [None].into() } else { names }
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
            let [own, others] = [true, false].map(|is_own| {
                let all = places.iter().zip(&failures);
                let chosen = all.filter(|(_, other)| (other.as_ref() == Some(failure)) == is_own);
                Vec::from_iter(chosen.filter_map(|(place, _)| place.server))
            });
            let mut entry = failure.clone().into_entry(name);
            let is_data = !entry.data_pins().is_empty();
            // Where the new entry could take the test from another, it is for the servers that ran alone.
            let is_rival = |other: &&Entry| !is_data || other.test == name || other.gives_way(name);
            entry.servers = conditions::to_node(&match staying.iter().any(is_rival) {
                true => conditions::exactly(&own, &others),
                false => conditions::fewest(&own, &others),
            });
            if is_data {
                let names = BTreeSet::from_iter(own.into_iter().map(ServerName::series_of));
                entry.seen_on = names.iter().map(ServerName::to_string).collect();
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
    /// The entry for `test`, on every server.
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
            except: Vec::new(),
            seen_on: Vec::new(),
            listing,
        }
    }
}
