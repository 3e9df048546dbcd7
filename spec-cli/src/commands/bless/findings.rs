//! What one run of the tests found about each known file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use spec_core::protocol::observation::{Finding, Observation};
use spec_core::protocol::{exact, pin};
use spec_core::table::Pinning;
use spec_planner::known::{Entry, Expected};
use spec_planner::mongodb::server::ServerFacts;

use super::error::BlessError;

/// The results that concern one known file, in one cell.
#[derive(Clone, Default)]
pub(super) struct Findings {
    pub(super) server: Option<ServerFacts>,
    /// The fingerprint of the file, as each suite was built with it.
    pub(super) built_with: BTreeSet<String>,
    /// Every test of the suites that ran, with the line of the entry that governs it, or 0.
    pub(super) tests: BTreeMap<String, usize>,
    /// The tests that ran.
    pub(super) results: BTreeMap<String, TestResult>,
    /// The line and the `test` of each entry that names no test.
    pub(super) stale: BTreeSet<(usize, String)>,
}

#[derive(Clone, PartialEq)]
pub(super) struct TestResult {
    /// The line of the entry that governs the test, or 0.
    pub(super) line: usize,
    /// How many tests that entry governs.
    pub(super) governs: usize,
    pub(super) ending: Ending,
}

#[derive(Clone, PartialEq)]
pub(super) enum Ending {
    /// The test ended as the known file says.
    Agrees,
    /// The test passed, though the known file says that it fails.
    Passes,
    /// The test failed in a way that the known file does not record.
    Fails(Failure),
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Failure {
    /// The text in which a `message` is searched for. An older spec-runtime gives nothing else.
    pub(super) message: String,
    pub(super) cause: Option<String>,
    /// Whether the cause is something that the driver lacks. Such a failure needs no pin and no reason.
    pub(super) is_lack: bool,
    /// A pin for each mismatch, before long values are abbreviated.
    pub(super) pins: Vec<String>,
}

impl Failure {
    pub(super) fn is_accepted_by(&self, entry: &Entry) -> bool {
        match entry.pinning() {
            _ if entry.expected == Expected::Skip => false,
            (Pinning::None | Pinning::NotYet, _) => true,
            (Pinning::Message, message) => pin::matches(&message, &self.message),
            (Pinning::Cause, cause) => self.cause == Some(cause) && self.pins.len() <= 1,
            (Pinning::Exact, pins) => exact::all_match(pins.split('\n'), &self.pins),
        }
    }
}

/// The annotated item that a test's name starts with.
pub(super) fn item_of(test: &str) -> &str {
    test.split("::").next().unwrap_or_default()
}

/// Reads the `lines` that the tests wrote on `server`.
pub(super) fn by_file(
    lines: &str,
    server: Option<&ServerFacts>,
) -> Result<BTreeMap<PathBuf, Findings>, BlessError> {
    let mut real_paths = BTreeMap::new();
    let mut items = BTreeMap::<_, BTreeMap<&str, Findings>>::new();
    for found in lines.lines().filter_map(Observation::parse) {
        let real = || Path::new(found.file).canonicalize().unwrap_or_else(|_| found.file.into());
        let file = real_paths.entry(found.file).or_insert_with(real).clone();
        items
            .entry((file, item_of(found.test)))
            .or_default()
            .entry(found.suite)
            .or_default()
            .add(found);
    }
    let mut files = BTreeMap::<_, Findings>::new();
    for ((file, item), mut suites) in items {
        // The lines of version 1 name no suite, and only repeat the others.
        if suites.len() > 1 {
            suites.remove("");
        }
        if let Some([first, second]) = disagreeing(&suites) {
            return Err(BlessError::SharedEntries { first, second, item: item.to_owned(), file });
        }
        let all = files
            .entry(file)
            .or_insert_with(|| Findings { server: server.cloned(), ..Findings::default() });
        suites.into_values().for_each(|suite| all.extend(suite));
    }
    Ok(files)
}

fn disagreeing(suites: &BTreeMap<&str, Findings>) -> Option<[String; 2]> {
    let (first, own) = suites.first_key_value()?;
    let differs =
        |other: &Findings| own.stale != other.stale || own.surprises().ne(other.surprises());
    suites
        .iter()
        .find(|(_, other)| differs(other))
        .map(|(second, _)| [first, second].map(|name| (*name).to_owned()))
}

impl Findings {
    fn add(&mut self, Observation { finding, test, line, governs, message, .. }: Observation<'_>) {
        let (test, message) = (test.to_owned(), message.to_owned());
        let result = |ending| TestResult { line, governs, ending };
        match finding {
            Finding::BuiltWith => drop(self.built_with.insert(message)),
            Finding::Exists => drop(self.tests.insert(test, line)),
            Finding::Stale => drop(self.stale.insert((line, test))),
            Finding::Agrees => drop(self.results.insert(test, result(Ending::Agrees))),
            Finding::Passes => drop(self.results.insert(test, result(Ending::Passes))),
            Finding::Fails | Finding::Cause | Finding::Lack | Finding::Pin => {
                let own = self
                    .results
                    .entry(test)
                    .or_insert_with(|| result(Ending::Fails(Failure::default())));
                let Ending::Fails(failure) = &mut own.ending else { return };
                match finding {
                    Finding::Fails => failure.message = message,
                    Finding::Pin => failure.pins.push(message),
                    _ => {
                        (failure.cause, failure.is_lack, failure.pins) =
                            (Some(message), finding == Finding::Lack, Vec::new())
                    }
                }
            }
        }
    }

    /// Adds what `other` found. Where both ran a test, a result that the file does not expect is kept.
    pub(super) fn extend(&mut self, other: Self) {
        self.built_with.extend(other.built_with);
        self.tests.extend(other.tests);
        self.stale.extend(other.stale);
        for (test, result) in other.results {
            if self.results.get(&test).is_none_or(|own| own.ending == Ending::Agrees) {
                self.results.insert(test, result);
            }
        }
    }

    /// The tests that did not end as the file says.
    pub(super) fn surprises(&self) -> impl Iterator<Item = (&String, &TestResult)> {
        self.results.iter().filter(|(_, result)| result.ending != Ending::Agrees)
    }

    pub(super) fn failure(&self, test: &str) -> Option<&Failure> {
        match &self.results.get(test)?.ending {
            Ending::Fails(failure) => Some(failure),
            Ending::Agrees | Ending::Passes => None,
        }
    }

    pub(super) fn failures(&self) -> impl Iterator<Item = (&String, &Failure)> {
        self.results.keys().filter_map(|test| Some((test, self.failure(test)?)))
    }
}
