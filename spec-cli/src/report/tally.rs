//! Counts what the tests wrote.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use spec_core::protocol::outcomes::{Outcome, Record, UNFINISHED};
use spec_planner::mongodb::NEEDS_A_SERVER;
use spec_planner::mongodb::server::ServerFacts;

pub(super) const COLUMNS: [&str; 5] = ["suite", "passed", "failed", "expected failures", "ignored"];

/// The cause of a failure that was reported in a line of version 1.
const NOT_TOLD: &str = "no cause was given; update spec-runtime to see it";

pub(crate) struct Conformance {
    pub(crate) server: Option<ServerFacts>,
    pub(super) suites: BTreeMap<String, Tally>,
}

#[derive(Default)]
pub(super) struct Tally {
    passed: usize,
    pub(super) failed: Vec<Failed>,
    pub(super) failed_as_declared: Vec<Failed>,
    /// The passes in which a fail point never fired, with its name.
    pub(super) idle_fail_points: BTreeMap<String, String>,
    /// The number of cases with each reason.
    pub(super) expected_failures: BTreeMap<String, usize>,
    pub(super) ignored: BTreeMap<String, usize>,
    pub(super) valid_input: Score,
    pub(super) invalid_input: Score,
}

pub(super) struct Failed {
    pub(super) test: String,
    pub(super) cause: String,
    pub(super) rerun: String,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub(super) passed: usize,
    pub(super) ran: usize,
}

/// The failures that share each cause, with the most common cause first.
pub(super) fn by_cause<'a>(failures: impl IntoIterator<Item = &'a Failed>) -> Vec<Vec<&'a Failed>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    failures.into_iter().for_each(|failed| groups.entry(&failed.cause).or_default().push(failed));
    let mut groups = Vec::from_iter(groups.into_values());
    groups.sort_by_key(|group| Reverse(group.len()));
    groups
}

impl Tally {
    fn add(
        &mut self,
        Record { test, outcome, reason, cause, rerun, is_invalid_input, .. }: Record<'_>,
    ) {
        let cause = if cause.is_empty() { NOT_TOLD } else { cause };
        let failed = || Failed { test: test.into(), cause: cause.into(), rerun: rerun.into() };
        match outcome {
            Outcome::Passed => {
                self.passed += 1;
                if !reason.is_empty() {
                    self.idle_fail_points.insert(test.to_owned(), reason.to_owned());
                }
            }
            Outcome::Failed => self.failed.push(failed()),
            Outcome::ExpectedFailure => {
                *self.expected_failures.entry(reason.to_owned()).or_default() += 1;
                self.failed_as_declared.push(failed());
            }
            Outcome::Ignored => *self.ignored.entry(reason.to_owned()).or_default() += 1,
        }
        let score = if is_invalid_input { &mut self.invalid_input } else { &mut self.valid_input };
        score.passed += usize::from(outcome == Outcome::Passed);
        score.ran += usize::from(outcome != Outcome::Ignored);
    }

    pub(super) fn counts(&self) -> [usize; 4] {
        [self.passed, self.failed.len(), self.failed_as_declared.len(), self.ignored.values().sum()]
    }

    /// What the counts leave out, as "3 ignored" with the reason for it.
    pub(super) fn remarks(&self) -> Vec<(String, String)> {
        let kinds = [("expected to fail", &self.expected_failures), ("ignored", &self.ignored)];
        let reasons = kinds.into_iter().flat_map(|(kind, reasons)| {
            reasons.iter().map(move |(reason, count)| (format!("{count} {kind}"), reason.clone()))
        });
        // A driver that refuses everything passes every invalid case.
        let scores = [("valid input", self.valid_input), ("invalid input", self.invalid_input)];
        let scores = scores.into_iter().filter(|_| self.invalid_input.ran > 0);
        let scores = scores.map(|(kind, Score { passed, ran })| {
            (kind.to_owned(), format!("{passed} of {ran} passed"))
        });
        scores.chain(reasons).collect()
    }
}

impl Conformance {
    /// `outcomes` is what the tests wrote.
    pub(crate) fn new(server: Option<ServerFacts>, outcomes: &str) -> Self {
        let mut last = BTreeMap::new();
        for record in outcomes.lines().filter_map(Record::parse) {
            let known = last.entry((record.package, record.suite, record.test)).or_insert(record);
            // An ignored test that was run all the same counts as what it did.
            if record.outcome != Outcome::Ignored {
                *known = record;
            }
        }
        let mut suites: BTreeMap<String, Tally> = BTreeMap::new();
        for record in last.into_values() {
            suites.entry(format!("{} {}", record.package, record.suite)).or_default().add(record);
        }
        Self { server, suites }
    }

    pub(super) fn title(&self) -> String {
        match &self.server {
            Some(server) => {
                format!("Conformance on MongoDB {} {}", server.version, server.topology.name())
            }
            None => "Conformance with no server".to_owned(),
        }
    }

    pub(super) fn failed(&self) -> impl Iterator<Item = &Failed> {
        self.suites.values().flat_map(|tally| &tally.failed)
    }

    /// How many tests failed.
    pub(crate) fn failures(&self) -> usize {
        self.failed().count()
    }

    /// How many cases were ignored because there was no server.
    pub(crate) fn waiting_for_a_server(&self) -> usize {
        let reasons = self.suites.values().flat_map(|tally| &tally.ignored);
        reasons
            .filter(|(reason, _)| reason.starts_with(NEEDS_A_SERVER))
            .map(|(_, count)| count)
            .sum()
    }

    /// Whether no test reported anything.
    pub(crate) fn is_empty(&self) -> bool {
        self.suites.is_empty()
    }

    /// The command for each case that began and never ended.
    pub(crate) fn unfinished(&self) -> Vec<&str> {
        self.failed()
            .filter(|failed| failed.cause == UNFINISHED)
            .map(|failed| &*failed.rerun)
            .collect()
    }

    pub(super) fn total(&self) -> [usize; 4] {
        std::array::from_fn(|column| self.suites.values().map(|tally| tally.counts()[column]).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::{Conformance, NOT_TOLD};

    #[test]
    fn lines_of_version_1_are_read_and_later_versions_are_refused() {
        let report =
            Conformance::new(None, "p\ts\ta\tFailed\t\np\ts\ta\tPassed\t\np\ts\tb\tFailed\t\n");
        assert_eq!(report.total(), [1, 1, 0, 0]);
        assert_eq!(report.failed().next().unwrap().cause, NOT_TOLD);
        assert!(
            spec_core::protocol::lines::check_versions("3\tp")
                .unwrap_err()
                .contains("install the `cargo spec`")
        );
    }
}
