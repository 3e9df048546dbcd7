//! The results of the tests on one kind of server.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use spec_planner::mongodb::Obstacle;
use spec_planner::mongodb::server::ServerFacts;

use super::about::About;
use super::cell_id::CellId;
use super::local_folders::LocalFolders;
use super::part::{self, Part};
use super::problem::{Problem, Status, Trouble};
use super::suite::{Counts, Row, Suite, Unnamed};
use super::test::{State, Test, TestId, TestResult, Time};
use super::text::Text;

/// How long each stage of a run took.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(crate) struct Seconds {
    /// The time spent waiting for the servers to be installed and started.
    pub(crate) servers: Time,
    pub(crate) build: Time,
    pub(crate) tests: Time,
}

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) id: CellId,
    /// All that is known of the server, with its parameters.
    pub(crate) server: Option<ServerFacts>,
    pub(crate) about: About,
    /// The runs that gave these results. A report of an earlier release names none.
    pub(crate) parts: Vec<Part>,
    pub(crate) tests: BTreeMap<TestId, Test>,
    /// What went wrong in those runs, besides the results of their tests.
    pub(crate) incidents: BTreeSet<Problem>,
    pub(crate) seconds: Option<Seconds>,
    /// Whether the cell should have every part. One part is complete by itself until it is merged.
    pub(super) is_merged: bool,
    /// For each suite of an early release's report, the cases that it only counts.
    pub(super) unnamed: BTreeMap<Text, Unnamed>,
}

impl Cell {
    /// A cell with no results yet.
    pub(crate) fn new(id: CellId, server: Option<ServerFacts>, parts: Vec<Part>) -> Self {
        let (about, tests, incidents, unnamed, seconds) = Default::default();
        Self { id, server, about, parts, tests, incidents, seconds, is_merged: false, unnamed }
    }

    pub(super) fn name(&self) -> Text {
        Text::new(&self.id.to_string())
    }

    /// Everything that kept the cell from finishing, with the worst first.
    pub(super) fn problems(&self) -> Vec<Problem> {
        let mut problems = Vec::from_iter(self.incidents.iter().cloned());
        if self.is_merged {
            let is_unlisted = |part: &Part| part.chosen.is_none();
            if problems.is_empty() && self.parts.iter().any(is_unlisted) {
                problems.push(Trouble::NotARun.into());
            }
            problems.extend(part::problems(&self.parts));
        }
        if self.tests.values().any(|test| test.state == State::NotRun) {
            problems.push(Trouble::TestsNotRun.into());
        }
        problems
    }

    pub(crate) fn status(&self) -> Status {
        self.problems().iter().map(|problem| problem.kind.status()).max().unwrap_or_default()
    }

    /// Whether every test that was chosen ran, and was as it is declared.
    pub(crate) fn is_green(&self) -> bool {
        self.status() == Status::Finished && !self.tests.values().any(Test::is_red)
    }

    pub(super) fn is_only_a_part(&self) -> bool {
        let is_a_share = |part: &Part| !self.is_merged && part.partition.is_some();
        self.parts.iter().any(|part| part.is_rerun || is_a_share(part))
    }

    /// Each text that may name a folder of the machine.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &Text> {
        let of_parts = self.parts.iter().flat_map(|own| own.commands.values().chain([&own.asked]));
        let details = self.incidents.iter().filter_map(|problem| problem.detail.as_ref());
        self.results().flat_map(|(_, result)| result.texts()).chain(of_parts).chain(details)
    }

    /// The folders that `cells` name, of the machines that they ran on or were built on.
    pub(super) fn local_folders(cells: &[Self]) -> LocalFolders {
        let mut folders = LocalFolders::default();
        cells.iter().flat_map(|cell| &cell.parts).for_each(|part| folders.add(&part.local_folders));
        // An earlier release noted no folders, but its report may be of this machine.
        let earlier = cells.iter().filter(|cell| cell.about.date.is_none());
        folders.add(&LocalFolders::named_in(earlier.flat_map(Self::texts), None));
        let results = cells.iter().flat_map(Self::results).map(|(_, result)| result);
        let files =
            results.flat_map(|own| own.file.iter().chain(own.failed_at.iter().map(|at| &at.file)));
        BTreeSet::from_iter(files).into_iter().for_each(|file| folders.add_folder_of(file));
        folders
    }

    pub(super) fn results(&self) -> impl Iterator<Item = (&TestId, &TestResult)> {
        self.tests.iter().filter_map(|(id, test)| Some((id, test.result()?)))
    }

    /// Each row that counts anything.
    pub(super) fn suites(&self) -> BTreeMap<Row, Suite<'_>> {
        let mut suites = BTreeMap::new();
        for (name, unnamed) in &self.unnamed {
            let suite = Suite { unnamed: Some(unnamed), counts: unnamed.counts, tests: Vec::new() };
            suites.insert(Row::Suite(name.clone()), suite);
        }
        for (id, test) in &self.tests {
            let counts = Counts::of(test);
            if counts != Counts::default() {
                let suite: &mut Suite<'_> = suites.entry(Row::of(test)).or_default();
                suite.counts = [suite.counts, counts].into_iter().sum();
                suite.tests.push((id, test));
            }
        }
        suites
    }

    pub(super) fn total(&self) -> Counts {
        let unnamed = self.unnamed.values().map(|unnamed| unnamed.counts);
        self.tests.values().map(Counts::of).chain(unnamed).sum()
    }

    /// The counts as a sentence, after how far the cell got if it did not finish.
    pub(crate) fn summary(&self) -> String {
        match self.status() {
            Status::Finished => self.total().to_string(),
            status if self.tests.is_empty() => format!("it {}.", status.words()),
            status => format!("it {}; {}", status.words(), self.total()),
        }
    }

    /// Whether the cell names every test that exists, and not only those that have results.
    pub(super) fn is_listed(&self) -> bool {
        self.parts.iter().any(|part| part.chosen.is_some())
    }

    /// Whether `target` may have tests that the cell does not name.
    pub(super) fn leaves_out(&self, target: &str) -> bool {
        let mut listed = self.parts.iter().filter(|part| part.chosen.is_some());
        self.is_listed() && listed.all(|part| part.unlisted_targets.contains(target))
    }

    fn cases(&self) -> impl Iterator<Item = &TestResult> {
        self.tests.values().filter(|test| test.suite.is_some()).filter_map(Test::result)
    }

    pub(crate) fn red_cases(&self) -> usize {
        self.cases().filter(|case| case.is_red()).count()
    }

    /// Whether any case was reported, if only as ignored.
    pub(crate) fn has_cases(&self) -> bool {
        !self.unnamed.is_empty() || self.cases().next().is_some()
    }

    /// How many cases were ignored because there was no server.
    pub(crate) fn waiting_for_a_server(&self) -> usize {
        self.cases().filter(|case| case.obstacle() == Some(Obstacle::NoServer)).count()
    }
}
