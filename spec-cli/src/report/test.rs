//! One test, and what became of it in one cell.

use std::fmt;
use std::ops::{Add, Not};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use spec_core::table::STALENESS_TEST;
use spec_planner::mongodb::Obstacle;

use super::text::{self, Text};

/// Stands for the reason of an ignored case that gave none.
pub(super) const NO_REASON: &str = "the reason is given only by a run of suite_is_current";

/// Tells a test from every other test of a workspace.
#[derive(Clone, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub(crate) struct TestId {
    /// The package and the crate that hold the test, such as `mini-driver spec`.
    pub(crate) target: Text,
    /// The test's name, as cargo lists it.
    pub(crate) name: Text,
}

impl TestId {
    /// The test that `suite` calls `case`. A suite's name is its target, and then its module.
    pub(crate) fn in_suite(suite: &str, case: &str) -> Self {
        match suite.split_once("::") {
            Some((target, module)) => {
                Self { target: Text::new(target), name: Text::new(&format!("{module}::{case}")) }
            }
            None => Self { target: Text::new(suite), name: Text::new(case) },
        }
    }

    /// The test's name without the module of its `suite`.
    pub(super) fn within(&self, suite: &str) -> &str {
        let below = |(_, module)| self.name.strip_prefix::<&str>(module)?.strip_prefix("::");
        suite.split_once("::").and_then(below).unwrap_or(&self.name)
    }

    /// If this is the test that every suite has besides its cases, the suite's module.
    pub(crate) fn module_that_it_checks(&self) -> Option<&str> {
        self.name.strip_suffix(STALENESS_TEST)?.strip_suffix("::")
    }
}

/// Of two reports of one test, a merge keeps the greater. So the order of the fields and variants in
/// this file matters: what is worse, or says more, is greater.
#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) struct Test {
    pub(crate) state: State,
    /// The suite that counts the test. A plain `#[test]` has none.
    pub(crate) suite: Option<Text>,
}

#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum State {
    /// The user's filters left the test out.
    FilteredOut,
    /// The test is for another part of the run.
    InOtherPart,
    /// The test was chosen, and did not run.
    NotRun,
    Reported(Box<TestResult>),
}

impl Test {
    pub(crate) fn reported(suite: Option<Text>, result: TestResult) -> Self {
        Self { state: State::Reported(Box::new(result)), suite }
    }

    pub(crate) fn result(&self) -> Option<&TestResult> {
        if let State::Reported(result) = &self.state { Some(result) } else { None }
    }

    /// Whether this test, which has the `id`, is a case, and not a plain test or a `suite_is_current`.
    pub(super) fn is_case(&self, id: &TestId) -> bool {
        self.suite.is_some() && id.module_that_it_checks().is_none()
    }

    pub(crate) fn is_red(&self) -> bool {
        self.result().is_some_and(TestResult::is_red)
    }
}

#[derive(
    Clone, Copy, Debug, Default, Deserialize, Eq, Hash, Ord, PartialEq, PartialOrd, Serialize,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    Ignored,
    Passed,
    ExpectedFailure,
    #[default]
    Failed,
}

impl Outcome {
    /// The words that follow a test's name.
    pub(super) fn verb(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::ExpectedFailure => "failed as expected",
            Self::Ignored => "was ignored",
        }
    }
}

/// How a test ended. It is written to the JSON report as it is.
#[derive(Clone, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct TestResult {
    pub(crate) outcome: Outcome,
    /// For a pass, the place that still declares that the case fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) declared_to_fail: Option<Declaration>,
    /// Whether the test ended like this only on a retry.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(crate) flaky: bool,
    /// The reason why the case is ignored, or is expected to fail.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<Text>,
    /// For a pass, the fail points that never fired.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) never_fired: Option<Text>,
    /// The fixture's own words for the case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) description: Option<Text>,
    /// The file in which the case is written.
    pub(crate) file: Option<Text>,
    pub(crate) line: Option<usize>,
    /// The web address of that file at its commit, if `sync` fetched it and it has not been edited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) upstream: Option<Text>,
    /// The first line of the failure, without the parts that are particular to this case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cause: Option<Text>,
    /// The whole failure.
    #[serde(default, deserialize_with = "text::with_lines")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) message: Option<Text>,
    /// The place of the value at fault, or of the assertion that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) failed_at: Option<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rerun: Option<Text>,
    /// Whether the right answer to this case is to refuse its input.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(crate) invalid_input: bool,
    pub(crate) seconds: Option<Time>,
}

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Declaration {
    KnownFile,
    Attribute,
}

impl Declaration {
    /// What to do about cases that pass though they are declared here to fail, with no full stop.
    pub(super) fn remedy(self) -> &'static str {
        match self {
            Self::KnownFile => "Run `cargo spec bless` to record that",
            Self::Attribute => "Remove them from the attribute's `expect_fail`",
        }
    }
}

impl TestResult {
    pub(crate) fn new(outcome: Outcome) -> Self {
        Self { outcome, ..Self::default() }
    }

    pub(crate) fn failure(cause: &str) -> Self {
        Self { cause: Some(Text::new(cause)), ..Self::new(Outcome::Failed) }
    }

    /// Whether the test failed, or passed though it is declared to fail.
    pub(crate) fn is_red(&self) -> bool {
        self.outcome == Outcome::Failed || self.declared_to_fail.is_some()
    }

    pub(super) fn cause(&self) -> &str {
        self.cause.as_deref().unwrap_or("no cause was given; update spec-runtime to see it")
    }

    pub(super) fn reason(&self) -> &str {
        self.reason.as_deref().unwrap_or(NO_REASON)
    }

    /// What kept the test from running, if it was ignored.
    pub(super) fn obstacle(&self) -> Option<Obstacle> {
        (self.outcome == Outcome::Ignored).then(|| Obstacle::behind(self.reason()))
    }

    /// Why the test did not simply pass, on one line. It is empty if there is nothing to say.
    pub(super) fn explanation(&self) -> String {
        match self.outcome {
            Outcome::Passed if self.is_red() => "it is declared to fail".to_owned(),
            Outcome::Passed if self.flaky => "it needed a retry".to_owned(),
            Outcome::Passed => String::new(),
            Outcome::Ignored => self.reason.as_deref().unwrap_or_default().to_owned(),
            Outcome::ExpectedFailure if self.reason() != self.cause() => {
                format!("{} ({})", self.reason(), self.cause())
            }
            Outcome::Failed | Outcome::ExpectedFailure => self.cause().to_owned(),
        }
    }

    /// Where the case is written, if that is known.
    pub(super) fn written_at(&self) -> Option<Place> {
        Some(Place { file: self.file.clone()?, line: self.line? })
    }

    /// Each text that a case, a driver or a command line gave.
    pub(super) fn texts(&self) -> impl Iterator<Item = &Text> {
        let Self { reason, never_fired, description, file, cause, message, rerun, .. } = self;
        let texts = [reason, never_fired, description, file, cause, message, rerun];
        texts.into_iter().flatten().chain(self.failed_at.iter().map(|place| &place.file))
    }

    /// The line to look at first.
    pub(super) fn place(&self) -> Option<Place> {
        self.failed_at.clone().or_else(|| self.written_at())
    }
}

#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Place {
    pub(crate) file: Text,
    pub(crate) line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A length of time, which reports give in seconds. It counts whole microseconds, so that a sum does
/// not depend on the order of its terms.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(from = "f64", into = "f64")]
pub(crate) struct Time(u64);

impl From<f64> for Time {
    fn from(seconds: f64) -> Self {
        Self((seconds * 1e6).round() as u64)
    }
}

impl From<Time> for f64 {
    fn from(time: Time) -> Self {
        time.0 as f64 / 1e6
    }
}

impl From<Duration> for Time {
    /// Rounds down to milliseconds.
    fn from(time: Duration) -> Self {
        Self(time.as_millis() as u64 * 1000)
    }
}

impl Add for Time {
    type Output = Self;

    fn add(self, more: Self) -> Self {
        Self(self.0.saturating_add(more.0))
    }
}
