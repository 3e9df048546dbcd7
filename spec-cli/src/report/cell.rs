//! The results of one run of the tests, on one kind of server.

use std::collections::{BTreeMap, HashSet};

use serde::{Deserialize, Serialize};
use spec_core::protocol::outcomes::{
    self, NOW_PASSES_ATTRIBUTE, NOW_PASSES_KNOWN, Record, UNFINISHED,
};
use spec_planner::mongodb::NEEDS_A_SERVER;
use spec_planner::mongodb::server::ServerFacts;

use super::suite::{Case, Counts, Declaration, Outcome, Suite, test_name};

/// The suite of the failed tests that are not cases.
pub(super) const OTHER_TESTS: &str = "other tests";
/// The suite of the one failure that stands for a run that did not finish. With it, a reader that
/// knows only the counts sees that something is wrong.
pub(super) const THE_RUN: &str = "the run";
const NO_SERVER: &str = "no server";

/// How far a run got. A later variant is a worse one.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    #[default]
    Finished,
    DidNotFinish,
    DidNotBuild,
    DidNotStart,
}

impl Status {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::DidNotFinish => "did not finish",
            Self::DidNotBuild => "did not build",
            Self::DidNotStart => "did not start",
        }
    }
}

/// How long each part of a run took.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(crate) struct Seconds {
    /// To install, start and stop them.
    pub(crate) servers: f64,
    pub(crate) build: f64,
    pub(crate) tests: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Cell {
    /// Such as "8.0.23 sharded auth". Reports with one name are parts of one cell.
    pub(crate) name: String,
    pub(crate) server: Option<ServerFacts>,
    pub(crate) status: Status,
    pub(crate) seconds: Option<Seconds>,
    pub(super) suites: BTreeMap<String, Suite>,
}

impl Cell {
    /// A cell with no results yet.
    pub(crate) fn new(server: Option<ServerFacts>) -> Self {
        let name = |server: &ServerFacts| {
            ServerFacts { parameters: Vec::new(), ..server.clone() }.to_string()
        };
        Self { name: server.as_ref().map_or(NO_SERVER.to_owned(), name), server, ..Self::default() }
    }

    /// Adds the `outcomes` that the tests wrote. A test's last line counts.
    pub(crate) fn add_outcomes(&mut self, outcomes: &str) {
        for record in outcomes.lines().filter_map(Record::parse) {
            let cases = &mut self
                .suites
                .entry(format!("{} {}", record.package, record.suite))
                .or_default()
                .cases;
            // An ignored test that was run all the same counts as what it did.
            let has_run =
                cases.get(record.test).is_some_and(|case| case.outcome != Outcome::Ignored);
            if record.outcome != outcomes::Outcome::Ignored || !has_run {
                cases.insert(record.test.to_owned(), case_of(record));
            }
        }
    }

    /// Adds those of the test runner's `failures` for which no case accounts.
    pub(crate) fn add_other_failures(&mut self, failures: &[String]) {
        let is_red =
            |case: &Case| case.outcome == Outcome::Failed || case.declared_to_fail.is_some();
        let accounted: HashSet<_> = self
            .cases()
            .filter(|(.., case)| is_red(case))
            .map(|(suite, test, _)| test_name(suite, test))
            .collect();
        for test in failures.iter().filter(|test| !accounted.contains(*test)) {
            let failure =
                Case::failure("a test that is not a case failed; its output is in the run's log");
            self.suites
                .entry(OTHER_TESTS.to_owned())
                .or_default()
                .cases
                .insert(test.clone(), failure);
        }
    }

    /// Notes that the run did not get to its end, and why.
    pub(crate) fn cut_short(&mut self, status: Status, cause: &str) {
        self.status = status;
        // A case that was running when the process died is a failure already, and says more.
        if self.unfinished().is_empty() {
            let cause = spec_core::one_line(&spec_core::without_secrets(&cause.replace('\n', " ")));
            self.suites
                .entry(THE_RUN.to_owned())
                .or_default()
                .cases
                .insert(status.words().to_owned(), Case::failure(&cause));
        }
    }

    /// Each case, after the names of its suite and of itself.
    pub(super) fn cases(&self) -> impl Iterator<Item = (&String, &String, &Case)> {
        self.suites.iter().flat_map(|(name, suite)| {
            suite.cases.iter().map(move |(test, case)| (name, test, case))
        })
    }

    pub(super) fn total(&self) -> Counts {
        self.suites.values().map(Suite::counts).sum()
    }

    /// Why the run did not get to its end, unless it did.
    pub(super) fn problem(&self) -> Option<&str> {
        let noted = self.suites.get(THE_RUN).and_then(|suite| suite.cases.values().next());
        (self.status != Status::Finished).then(|| noted.map_or(UNFINISHED, Case::cause))
    }

    /// How many tests are red: those that failed, and those that pass though they are declared to fail.
    pub(crate) fn red_tests(&self) -> usize {
        self.total().failed
            + self.cases().filter(|(.., case)| case.declared_to_fail.is_some()).count()
    }

    /// How many of those are cases.
    pub(crate) fn red_cases(&self) -> usize {
        self.red_tests()
            - [OTHER_TESTS, THE_RUN]
                .iter()
                .filter_map(|name| self.suites.get(*name))
                .map(|suite| suite.cases.len())
                .sum::<usize>()
    }

    pub(crate) fn is_green(&self) -> bool {
        self.status == Status::Finished && self.red_tests() == 0
    }

    /// Whether any case was reported, if only as ignored.
    pub(crate) fn has_cases(&self) -> bool {
        self.suites.keys().any(|name| name != THE_RUN && name != OTHER_TESTS)
    }

    /// How many cases were ignored because there was no server.
    pub(crate) fn waiting_for_a_server(&self) -> usize {
        let is_waiting = |case: &Case| {
            case.outcome == Outcome::Ignored && case.reason().starts_with(NEEDS_A_SERVER)
        };
        self.cases().filter(|(.., case)| is_waiting(case)).count()
    }

    /// The command for each case that began and never ended.
    pub(crate) fn unfinished(&self) -> Vec<&str> {
        let unfinished =
            self.cases().filter(|(.., case)| case.cause.as_deref() == Some(UNFINISHED));
        unfinished.map(|(_, test, case)| case.rerun.as_deref().unwrap_or(test)).collect()
    }

    pub(super) fn title(&self) -> String {
        match &self.server {
            Some(server) => {
                format!("Conformance on MongoDB {} {}", server.version, server.topology.name())
            }
            None if self.name == NO_SERVER => "Conformance with no server".to_owned(),
            None => format!("Conformance on {}", self.name),
        }
    }
}

fn case_of(record: Record<'_>) -> Case {
    let text = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    let passed = Case {
        file: text(record.file),
        line: record.line,
        seconds: record.seconds,
        invalid_input: record.is_invalid_input,
        ..Case::new(Outcome::Passed)
    };
    let (reason, cause, rerun) = (text(record.reason), text(record.cause), text(record.rerun));
    match (record.outcome, record.cause) {
        (outcomes::Outcome::Passed, _) => Case { never_fired: reason, ..passed },
        (outcomes::Outcome::Failed, NOW_PASSES_KNOWN) => {
            Case { declared_to_fail: Some(Declaration::KnownFile), ..passed }
        }
        (outcomes::Outcome::Failed, NOW_PASSES_ATTRIBUTE) => {
            Case { declared_to_fail: Some(Declaration::Attribute), ..passed }
        }
        (outcomes::Outcome::Failed, _) => Case { outcome: Outcome::Failed, cause, rerun, ..passed },
        (outcomes::Outcome::ExpectedFailure, _) => {
            Case { outcome: Outcome::ExpectedFailure, reason, cause, rerun, ..passed }
        }
        (outcomes::Outcome::Ignored, _) => Case { outcome: Outcome::Ignored, reason, ..passed },
    }
}
