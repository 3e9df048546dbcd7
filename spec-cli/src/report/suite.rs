//! One suite's results in one cell.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::iter::Sum;

use serde::{Deserialize, Serialize};

use super::test::{Outcome, State, Test, TestId, TestResult};
use super::text::Text;

/// The name of a row of the report.
#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(super) enum Row {
    Suite(Text),
    /// The tests that are not cases, if they failed or did not run.
    OtherTests,
}

impl Row {
    pub(super) fn of(test: &Test) -> Self {
        test.suite.clone().map_or(Self::OtherTests, Self::Suite)
    }

    pub(super) fn named(name: Text) -> Self {
        if *name == *Self::OtherTests.name() { Self::OtherTests } else { Self::Suite(name) }
    }

    pub(super) fn name(&self) -> &str {
        match self {
            Self::Suite(name) => name,
            Self::OtherTests => "other tests",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
pub(super) struct Counts {
    pub(super) passed: usize,
    pub(super) failed: usize,
    pub(super) expected_failures: usize,
    pub(super) ignored: usize,
    #[serde(default)]
    pub(super) not_run: usize,
}

impl Counts {
    /// The count of `test` alone. A test that is not a case counts only if it failed or did not run.
    pub(super) fn of(test: &Test) -> Self {
        let (none, is_case) = (Self::default(), test.suite.is_some());
        match test.result().map(|result| result.outcome) {
            None if test.state == State::NotRun => Self { not_run: 1, ..none },
            Some(Outcome::Failed) => Self { failed: 1, ..none },
            Some(Outcome::Passed) if is_case => Self { passed: 1, ..none },
            Some(Outcome::ExpectedFailure) if is_case => Self { expected_failures: 1, ..none },
            Some(Outcome::Ignored) if is_case => Self { ignored: 1, ..none },
            _ => none,
        }
    }

    /// Each count with its heading. Tests that did not run have a column only if `total` has some.
    pub(super) fn columns(self, total: Self) -> impl Iterator<Item = (&'static str, usize)> {
        [
            ("passed", self.passed),
            ("failed", self.failed),
            ("expected failures", self.expected_failures),
            ("ignored", self.ignored),
        ]
        .into_iter()
        .chain((total.not_run > 0).then_some(("did not run", self.not_run)))
    }

    pub(super) fn ran(self) -> usize {
        self.passed + self.failed + self.expected_failures
    }

    /// Such as "40/42", or "40/42, 2 failed, 7 not run".
    pub(super) fn score(self) -> String {
        let alarms = [(self.failed, "failed"), (self.not_run, "not run")].into_iter();
        let alarms = alarms.filter(|(count, _)| *count > 0);
        let alarms = String::from_iter(alarms.map(|(count, words)| format!(", {count} {words}")));
        format!("{}/{}{alarms}", self.passed, self.ran())
    }
}

/// The counts as a sentence.
impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { passed, failed, expected_failures, ignored, not_run } = self;
        write!(f, "{passed} passed, {failed} failed, {expected_failures} failed as expected")?;
        match not_run {
            0 => write!(f, " and {ignored} were ignored."),
            _ => write!(f, ", {ignored} were ignored and {not_run} did not run."),
        }
    }
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, more| Self {
            passed: sum.passed + more.passed,
            failed: sum.failed + more.failed,
            expected_failures: sum.expected_failures + more.expected_failures,
            ignored: sum.ignored + more.ignored,
            not_run: sum.not_run + more.not_run,
        })
    }
}

/// How many cases have each cause or reason.
pub(super) type Tally = BTreeMap<Text, usize>;

/// The cases that a report of an early release only counts. It names none but those that failed.
#[derive(Clone, Default)]
pub(super) struct Unnamed {
    pub(super) counts: Counts,
    pub(super) expected_failures: Tally,
    pub(super) ignored: Tally,
}

impl Unnamed {
    pub(super) fn add(&mut self, more: Self) {
        self.counts = [self.counts, more.counts].into_iter().sum();
        for (sum, more) in [
            (&mut self.expected_failures, more.expected_failures),
            (&mut self.ignored, more.ignored),
        ] {
            more.into_iter().for_each(|(reason, count)| *sum.entry(reason).or_default() += count);
        }
    }
}

/// The tests that one row counts in one cell.
#[derive(Default)]
pub(super) struct Suite<'a> {
    pub(super) tests: Vec<(&'a TestId, &'a Test)>,
    pub(super) unnamed: Option<&'a Unnamed>,
    pub(super) counts: Counts,
}

/// The items that share each key, with the largest group first.
pub(super) fn grouped<K: Ord, T>(items: impl IntoIterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    items.into_iter().for_each(|(key, item)| groups.entry(key).or_default().push(item));
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|(_, group)| Reverse(group.len()));
    groups
}

impl<'a> Suite<'a> {
    pub(super) fn results(&self) -> impl Iterator<Item = (&'a TestId, &'a TestResult)> {
        self.tests.iter().filter_map(|&(id, test)| Some((id, test.result()?)))
    }

    pub(super) fn with(
        &self,
        outcome: Outcome,
    ) -> impl Iterator<Item = (&'a TestId, &'a TestResult)> {
        self.results().filter(move |(_, result)| result.outcome == outcome)
    }

    /// The reasons of the cases that were ignored, or failed as expected.
    pub(super) fn reasons(&self, outcome: Outcome) -> Tally {
        let mut tally = match (self.unnamed, outcome) {
            (Some(unnamed), Outcome::Ignored) => unnamed.ignored.clone(),
            (Some(unnamed), _) => unnamed.expected_failures.clone(),
            (None, _) => Tally::new(),
        };
        for (reason, cases) in grouped(self.with(outcome).map(|(_, case)| (case.reason(), ()))) {
            *tally.entry(Text::new(reason)).or_default() += cases.len();
        }
        tally
    }

    /// The scores of valid input and of invalid input, if the suite has invalid input. A driver that
    /// refuses everything passes every invalid case.
    pub(super) fn input_scores(&self) -> Option<[Score; 2]> {
        let score = |is_invalid: bool| {
            let of_kind = self.tests.iter().filter(|(_, test)| {
                test.result().is_some_and(|result| result.invalid_input == is_invalid)
            });
            let counts: Counts = of_kind.map(|(_, test)| Counts::of(test)).sum();
            Score { passed: counts.passed, ran: counts.ran() }
        };
        let invalid = score(true);
        (invalid.ran > 0).then(|| [score(false), invalid])
    }

    /// The lines that explain the counts. Each text from a fixture in them goes through `quote`.
    pub(super) fn remarks(&self, row: &Row, quote: fn(&str) -> String) -> Vec<String> {
        let scores =
            self.input_scores().into_iter().flatten().zip(["valid input", "invalid input"]);
        let scores =
            scores.map(|(Score { passed, ran }, kind)| format!("{kind}: {passed} of {ran} passed"));
        let kinds = [("expected to fail", Outcome::ExpectedFailure), ("ignored", Outcome::Ignored)];
        let reasons = kinds.into_iter().flat_map(|(kind, outcome)| {
            let reasons = self.reasons(outcome).into_iter();
            reasons.map(move |(reason, count)| format!("{count} {kind}: {}", quote(&reason)))
        });
        let idle_fail_points = self.results().filter_map(|(id, result)| {
            let (idle, test) = (quote(result.never_fired.as_ref()?), quote(id.within(row.name())));
            Some(format!("passed, but {idle} never fired: {test}"))
        });
        scores.chain(reasons).chain(idle_fail_points).collect()
    }
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Score {
    passed: usize,
    ran: usize,
}
