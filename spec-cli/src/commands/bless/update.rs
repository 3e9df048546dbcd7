//! Decides what to add to a `known` file, and what to take out.

use std::collections::{BTreeMap, BTreeSet};

use spec_core::protocol::exact;
use spec_core::protocol::pin::GAP;
use spec_core::table::Pinning;
use spec_planner::Node;
use spec_planner::known::{Entry, Expected, Listing};
use spec_planner::mongodb::server::ServerFacts;

use super::document::{Document, EntryId};
use super::error::FileError;
use super::findings::{Ending, Failure, Findings};
use super::reasons::{self, change, removal};
use super::{conditions, servers};

/// One test's result in one cell.
#[derive(Clone, Copy)]
struct Run<'a> {
    cell: usize,
    /// The entry that governed it there.
    entry: Option<EntryId>,
    ending: &'a Ending,
}

/// The tests that pass under an entry which covers several.
#[derive(Default)]
struct Passing {
    tests: BTreeSet<String>,
    cells: BTreeSet<usize>,
    /// How many tests the entry governs.
    governs: usize,
}

struct Update<'a> {
    /// The file as the tests saw it.
    before: Document,
    document: &'a mut Document,
    cells: &'a [Findings],
    changes: Vec<String>,
    /// The patterns under which some test did not end as expected.
    patterns: BTreeMap<EntryId, Passing>,
}

/// Changes `document` so that it agrees with what each of `cells` found. Gives a line for each change.
pub(super) fn apply(document: &mut Document, cells: &[Findings]) -> Result<Vec<String>, FileError> {
    let mut update = Update {
        before: document.clone(),
        document,
        cells,
        changes: Vec::new(),
        patterns: BTreeMap::new(),
    };
    for (line, test) in BTreeSet::from_iter(cells.iter().flat_map(|cell| &cell.stale)) {
        update.remove(update.before.find(*line, test).ok_or(FileError::Changed)?);
    }
    for test in
        BTreeSet::from_iter(cells.iter().flat_map(Findings::surprises).map(|(test, _)| test))
    {
        let runs = update.runs_of(test)?;
        update.record(test, &runs);
    }
    for (id, passing) in std::mem::take(&mut update.patterns) {
        update.narrow_pattern(id, passing);
    }
    let dropped = reasons::dropped(&update.before, update.document, &update.changes);
    Ok([update.changes, dropped].concat())
}

impl<'a> Update<'a> {
    fn runs_of(&self, test: &str) -> Result<Vec<Run<'a>>, FileError> {
        let results = self
            .cells
            .iter()
            .enumerate()
            .filter_map(|(cell, found)| Some((cell, found.results.get(test)?)));
        let runs = results.map(|(cell, result)| {
            let entry = (result.line > 0)
                .then(|| self.before.find(result.line, test).ok_or(FileError::Changed));
            Ok(Run { cell, entry: entry.transpose()?, ending: &result.ending })
        });
        runs.collect()
    }

    /// Makes the file say of `test` what its `runs` found, in every cell.
    fn record(&mut self, test: &str, runs: &[Run<'a>]) {
        // For each entry, the cells in which it is still right. For each new failure, the runs that had it.
        let mut still_right = BTreeMap::<EntryId, BTreeSet<usize>>::new();
        let mut failures: Vec<(&Failure, Vec<Run<'_>>)> = Vec::new();
        for run in runs {
            run.entry.iter().for_each(|id| {
                still_right
                    .entry(*id)
                    .or_default()
                    .extend((*run.ending == Ending::Agrees).then_some(run.cell))
            });
        }
        for run in runs {
            let Ending::Fails(failure) = run.ending else { continue };
            let accepts = |id: EntryId| {
                self.before.get(id).test == test
                    && self.before.get(id).listing.is_some()
                    && failure.is_accepted_by(self.before.get(id))
            };
            if let Some((_, cells)) =
                still_right.iter_mut().find(|(id, cells)| !cells.is_empty() && accepts(**id))
            {
                cells.insert(run.cell);
            } else if let Some((_, same)) =
                failures.iter_mut().find(|(other, _)| is_recorded_alike(other, failure))
            {
                same.push(*run);
            } else {
                failures.push((failure, vec![*run]));
            }
        }
        let mut new_entries: Vec<_> = failures
            .iter()
            .map(|(failure, own)| self.entry_for(test, failure, own, runs))
            .collect();
        for (id, right) in still_right {
            let governed: Vec<_> = runs.iter().filter(|run| run.entry == Some(id)).collect();
            if governed.iter().all(|run| *run.ending == Ending::Agrees)
                && governed.len() == right.len()
            {
                continue;
            }
            if self.before.get(id).test == test {
                self.narrow_own_entry(id, &right, runs, &mut new_entries);
            } else {
                self.leave_pattern(id, test, &right, runs);
            }
        }
        for entry in new_entries {
            self.changes.push(change("added", test));
            self.document.add(entry);
        }
    }

    /// The entry for a `failure` that the runs `own` had, among `all` the runs of `test`.
    fn entry_for(&self, test: &str, failure: &Failure, own: &[Run<'_>], all: &[Run<'_>]) -> Entry {
        let earlier = own[0].entry.map(|id| self.before.get(id));
        let reason = match earlier {
            Some(earlier) if earlier.pinning().0 == Pinning::NotYet => {
                reasons::for_pinned(failure, earlier)
            }
            Some(earlier) if earlier.test == test => reasons::for_changed(failure, earlier),
            _ => reasons::for_new(failure),
        };
        let cells = own.iter().map(|run| run.cell).collect();
        let inherited = || {
            let earlier = earlier.filter(|_| own.iter().all(|run| run.entry == own[0].entry))?;
            self.divide(earlier, &cells).map(|(alike, _)| alike).or(earlier.servers.clone())
        };
        let servers = self.condition(&cells, all).or_else(inherited);
        let says_something =
            |pin: &String| pin.contains(|character: char| character != GAP && character != ' ');
        let pins = failure
            .pins
            .iter()
            .filter(|pin| !failure.is_lack && says_something(pin))
            .map(|pin| exact::abbreviated(pin));
        let listing = failure.cause.clone().map(|cause| Listing {
            line: 0,
            cause: Some(cause),
            pins: pins.collect(),
        });
        Entry {
            line: 0,
            test: test.to_owned(),
            expected: Expected::Failure,
            reason,
            message: Some(failure.message.clone())
                .filter(|message| listing.is_none() && says_something(message)),
            servers,
            when: earlier.and_then(|earlier| earlier.when.clone()),
            except: Vec::new(),
            listing,
        }
    }

    /// Keeps the entry `id`, which names one test, for the cells where it is `right` and for the
    /// servers that were not tested. If none is left, one of `new_entries` takes its place.
    fn narrow_own_entry(
        &mut self,
        id: EntryId,
        right: &BTreeSet<usize>,
        runs: &[Run<'_>],
        new_entries: &mut Vec<Entry>,
    ) {
        let entry = self.before.get(id).clone();
        let untested = self
            .divide(&entry, &runs.iter().map(|run| run.cell).collect())
            .map(|(_, others)| others);
        let servers = match (right.is_empty(), untested) {
            (false, untested) => self
                .condition(right, runs)
                .map(|tested| servers::either(&tested, untested.as_ref())),
            (true, Some(untested)) => Some(untested),
            (true, None) if new_entries.is_empty() => return self.remove(id),
            (true, None) => {
                let new = new_entries.remove(0);
                let is_pinned = entry.pinning().0 == Pinning::NotYet;
                self.changes
                    .push(change(if is_pinned { "pinned" } else { "changed" }, &entry.test));
                return self.document.replace(id, new);
            }
        };
        self.keep_for(id, servers);
    }

    /// Notes that `test` passes under the pattern `id`, if it does. Where the pattern is still `right`
    /// about it, the test gets an entry of its own.
    fn leave_pattern(
        &mut self,
        id: EntryId,
        test: &str,
        right: &BTreeSet<usize>,
        runs: &[Run<'_>],
    ) {
        let passing = self.patterns.entry(id).or_default();
        for run in runs.iter().filter(|run| run.entry == Some(id)) {
            passing.cells.insert(run.cell);
            passing.governs = passing.governs.max(self.cells[run.cell].results[test].governs);
            passing.tests.extend((*run.ending == Ending::Passes).then(|| test.to_owned()));
        }
        if passing.tests.contains(test) && !right.is_empty() {
            let own = Entry {
                test: test.to_owned(),
                servers: self.condition(right, runs),
                except: Vec::new(),
                ..self.before.get(id).clone()
            };
            self.changes.push(change("added", test));
            self.document.add(own);
        }
    }

    /// Takes the tests that pass out of a pattern. One that accepted any failure of a whole suite is
    /// replaced by a list of the tests that did not run, since the others have been recorded.
    fn narrow_pattern(&mut self, id: EntryId, Passing { tests, cells, governs }: Passing) {
        let entry = self.before.get(id).clone();
        let not_run = self.not_run_under(id).filter(|_| entry.pinning().0 == Pinning::NotYet);
        if tests.is_empty() && not_run.is_none() {
            return;
        }
        self.changes.extend(tests.iter().map(|test| change("removed", test)));
        let divided = self.divide(&entry, &cells);
        let servers = divided.as_ref().map(|(alike, _)| alike.clone()).or(entry.servers.clone());
        let mut rest = match not_run {
            Some(not_run) => Vec::from_iter(not_run.into_iter().map(|test| Entry {
                test: test.clone(),
                reason: reasons::for_not_run(&entry),
                servers: servers.clone(),
                except: Vec::new(),
                listing: Some(Listing { line: 0, cause: None, pins: Vec::new() }),
                ..entry.clone()
            })),
            None if tests.len() < governs => {
                let except =
                    Vec::from_iter(BTreeSet::from_iter(entry.except.iter().cloned().chain(tests)));
                vec![Entry { except, servers, ..entry.clone() }]
            }
            None => Vec::new(),
        };
        match divided {
            Some((_, others)) => self.keep_for(id, Some(others)),
            None if rest.first().is_some_and(|rest| rest.listing.is_none()) => {
                self.document.replace(id, rest.remove(0))
            }
            None => self.remove(id),
        }
        rest.into_iter().for_each(|entry| self.document.add(entry));
    }

    /// The tests that the entry `id` governs, and which ran in no cell. It is `None` if a filter kept
    /// the suite from listing its tests.
    fn not_run_under(&self, id: EntryId) -> Option<BTreeSet<&'a String>> {
        let listed = self.cells.iter().flat_map(|cell| &cell.tests);
        let governed: Vec<_> = listed
            .filter(|(test, line)| self.before.find(**line, test) == Some(id))
            .map(|(test, _)| test)
            .collect();
        let has_not_run =
            |test: &&String| self.cells.iter().all(|cell| !cell.results.contains_key(*test));
        (!governed.is_empty()).then(|| governed.into_iter().filter(has_not_run).collect())
    }

    /// The `servers` that tell `cells` from the other cells of `runs`, unless there are no others.
    fn condition(&self, cells: &BTreeSet<usize>, runs: &[Run<'_>]) -> Option<Node> {
        let others =
            self.servers_of(runs.iter().map(|run| run.cell).filter(|cell| !cells.contains(cell)));
        let requirements = (!others.is_empty())
            .then(|| conditions::fewest(&self.servers_of(cells.iter().copied()), &others))?;
        (!requirements.is_empty()).then(|| servers::list(requirements))
    }

    fn divide(&self, entry: &Entry, cells: &BTreeSet<usize>) -> Option<(Node, Node)> {
        servers::divide(
            entry.servers.as_ref()?,
            &self.servers_of(cells.iter().copied()),
            &self.servers_of(0..self.cells.len()),
        )
    }

    fn servers_of(&self, cells: impl Iterator<Item = usize>) -> Vec<&'a ServerFacts> {
        cells.filter_map(|cell| self.cells[cell].server.as_ref()).collect()
    }

    fn keep_for(&mut self, id: EntryId, servers: Option<Node>) {
        let entry = Entry { servers, ..self.before.get(id).clone() };
        let place = entry.servers.as_ref().map_or("every server".to_owned(), Node::to_json);
        self.changes.push(change("kept", &format!("{} for {place}", entry.test)));
        self.document.replace(id, entry);
    }

    fn remove(&mut self, id: EntryId) {
        self.changes.push(removal(self.before.get(id)));
        self.document.remove(id);
    }
}

fn is_recorded_alike(a: &Failure, b: &Failure) -> bool {
    match a.cause {
        Some(_) => {
            (&a.cause, a.is_lack) == (&b.cause, b.is_lack) && (a.is_lack || a.pins == b.pins)
        }
        None => a == b,
    }
}
