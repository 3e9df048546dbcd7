//! Reads the lines that the tests wrote for `bless`.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use spec_core::protocol::failed::Failed;
use spec_core::protocol::observation::{Finding, Observation};

use super::error::BlessError;
use super::record::{self, Run};
use super::results::Listing;

/// What the suites of one cell said, by their known files and then by their annotated items.
pub(super) type CellFindings<'a> = BTreeMap<PathBuf, BTreeMap<&'a str, Findings<'a>>>;

/// What one suite said in one cell.
#[derive(Default)]
pub(super) struct Findings<'a> {
    /// The fingerprint of the known file, as the suite was built with it.
    pub(super) built_with: BTreeSet<&'a str>,
    /// The tests that were red for a reason that an edit of the file can mend, once for each suite.
    pub(super) red: Vec<&'a str>,
    /// The hashes of each test's case. An older spec-runtime gives none.
    pub(super) hashes: BTreeMap<&'a str, &'a str>,
    pub(super) listing: Listing,
    pub(super) holding: BTreeSet<&'a str>,
    /// The lines of the entries that were in force, from which an older spec-runtime's `holding` follows.
    pub(super) lines: BTreeSet<usize>,
    stale: BTreeSet<&'a str>,
    /// Each test that was named, with how it ended in each of its runs.
    pub(super) endings: BTreeMap<&'a str, Vec<Ending>>,
}

#[derive(PartialEq)]
pub(super) enum Ending {
    Passed,
    Accepted,
    NoVerdict,
    /// The failure as the lines of version 2 gave it at first, and as [`Finding::Failed`] gives it.
    Failed(Box<(Run, Failed)>),
}

impl Ending {
    fn run(&self) -> Option<Run> {
        let Self::Failed(failure) = self else { return None };
        let (older, whole) = &**failure;
        let failed = if whole.pins.is_empty() { &older.failed } else { whole };
        Some(Run { failed: failed.clone(), is_lack: older.is_lack })
    }
}

/// Reads the lines of each of a cell's `runs`. Those after the first ran only the new failures.
pub(super) fn of_cell(runs: &[String]) -> Result<CellFindings<'_>, BlessError> {
    let mut real_paths = HashMap::new();
    let mut items = BTreeMap::<_, BTreeMap<&str, Findings<'_>>>::new();
    for (run, lines) in runs.iter().enumerate() {
        // A full disk may have cut the last line short.
        let whole = lines.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'));
        for found in whole.filter_map(Observation::parse) {
            let real = || Path::new(found.file).canonicalize().unwrap_or(found.file.into());
            let file = real_paths.entry(found.file).or_insert_with(real).clone();
            let item = found.test.split("::").next().unwrap_or_default();
            items.entry((file, item)).or_default().entry(found.suite).or_default().add(found, run);
        }
    }
    let mut files = CellFindings::new();
    for ((file, item), mut suites) in items {
        // The lines of version 1 name no suite, and only repeat the others.
        if suites.len() > 1 {
            suites.remove("");
        }
        let mut suites = suites.into_iter();
        let Some((first, mut all)) = suites.next() else { continue };
        for (second, other) in suites {
            if all.stale != other.stale || all.surprises().ne(other.surprises()) {
                let [first, second, item] = [first, second, item].map(str::to_owned);
                return Err(BlessError::SharedEntries { first, second, item, file });
            }
            all.take_in(other);
        }
        files.entry(file).or_default().insert(item, all);
    }
    Ok(files)
}

/// The tests that are to run again after `runs`, so that it is known which parts of their failures vary.
pub(super) fn to_repeat(runs: &[String]) -> BTreeSet<String> {
    let files = of_cell(runs).unwrap_or_default();
    let tests = files.values().flat_map(BTreeMap::values).flat_map(|suite| &suite.endings);
    let needs_another = |endings: &[Ending]| {
        let own = failing_runs(endings).filter(|own| own.len() == runs.len());
        own.is_some_and(|own| record::needs_another(&Vec::from_iter(&own)))
    };
    tests.filter(|(_, own)| needs_another(own)).map(|(test, _)| (*test).to_owned()).collect()
}

/// The failure in each run, if the test failed in all of them.
pub(super) fn failing_runs(endings: &[Ending]) -> Option<Vec<Run>> {
    endings.iter().map(Ending::run).collect()
}

impl<'a> Findings<'a> {
    fn add(
        &mut self,
        Observation { finding, test, line, message, .. }: Observation<'a>,
        run: usize,
    ) {
        self.lines.insert(line);
        let mut end = |ending| self.endings.entry(test).or_default().push(ending);
        match finding {
            Finding::BuiltWith => drop(self.built_with.insert(message)),
            Finding::Holds => drop(self.holding.insert(message)),
            Finding::Case => {
                self.endings.entry(test).or_default();
                self.hashes.insert(test, message);
                self.listing = self.listing.max(Listing::Whole);
            }
            Finding::Exists => {
                self.endings.entry(test).or_default();
                self.listing = Listing::Checked;
            }
            Finding::Stale => {
                self.stale.insert(test);
                self.listing = Listing::Checked;
            }
            Finding::Agrees if line > 0 => end(Ending::Accepted),
            Finding::Agrees | Finding::Passes => end(Ending::Passed),
            Finding::NoVerdict => end(Ending::NoVerdict),
            Finding::Fails | Finding::Cause | Finding::Lack | Finding::Pin | Finding::Failed => {
                self.add_to_failure(test, run, finding, message)
            }
        }
        if run == 0 && matches!(finding, Finding::Passes | Finding::Fails) {
            self.red.push(test);
        }
    }

    fn add_to_failure(&mut self, test: &'a str, run: usize, finding: Finding, message: &str) {
        let endings = self.endings.entry(test).or_default();
        if endings.len() == run {
            endings.push(Ending::Failed(Box::default()));
        }
        let Some(Ending::Failed(failure)) = endings.get_mut(run) else { return };
        let (older, whole) = &mut **failure;
        match finding {
            Finding::Failed => whole.add_line(message),
            Finding::Fails => older.failed.searched.push(message.to_owned()),
            Finding::Pin => older.failed.sentences.push(message.to_owned()),
            _ => (older.failed.cause, older.is_lack) = (message.into(), finding == Finding::Lack),
        }
    }

    /// The tests that did not end as the file says, with how they first ended.
    fn surprises(&self) -> impl Iterator<Item = (&'a str, &Ending)> {
        let red = BTreeSet::from_iter(&self.red);
        let first = self.endings.iter().filter_map(|(test, own)| Some((*test, own.first()?)));
        first.filter(move |(test, own)| matches!(own, Ending::Failed(_)) || red.contains(test))
    }

    /// Adds what another suite with the same name found, which differs only in the tests that it ran.
    fn take_in(&mut self, other: Self) {
        self.built_with.extend(other.built_with);
        self.red.extend(other.red);
        self.hashes.extend(other.hashes);
        for (test, endings) in other.endings {
            let own = self.endings.entry(test).or_default();
            if own.is_empty() {
                *own = endings;
            }
        }
    }
}
