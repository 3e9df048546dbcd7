//! One suite's results in one cell.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::Sum;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Outcome {
    Passed,
    Failed,
    ExpectedFailure,
    Ignored,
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

/// One test's result. It is written to the JSON report as it is.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Case {
    pub(super) outcome: Outcome,
    pub(super) file: Option<String>,
    pub(super) line: Option<usize>,
    pub(super) seconds: Option<f64>,
    /// The first line of the failure, without the parts that are particular to this case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cause: Option<String>,
    /// The reason why the case is ignored, or is expected to fail.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) rerun: Option<String>,
    /// For a pass, the fail points that never fired.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) never_fired: Option<String>,
    /// For a pass, the place that still declares that it fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) declared_to_fail: Option<Declaration>,
    /// Whether the right answer to this case is to refuse its input.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) invalid_input: bool,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Declaration {
    KnownFile,
    Attribute,
}

impl Case {
    pub(super) fn new(outcome: Outcome) -> Self {
        let (file, line, seconds, cause, reason, rerun, never_fired, declared_to_fail) =
            Default::default();
        Self {
            outcome,
            file,
            line,
            seconds,
            cause,
            reason,
            rerun,
            never_fired,
            declared_to_fail,
            invalid_input: false,
        }
    }

    pub(super) fn failure(cause: &str) -> Self {
        Self { cause: Some(cause.to_owned()), ..Self::new(Outcome::Failed) }
    }

    pub(super) fn cause(&self) -> &str {
        self.cause.as_deref().unwrap_or("no cause was given; update spec-runtime to see it")
    }

    pub(super) fn reason(&self) -> &str {
        self.reason.as_deref().unwrap_or_default()
    }

    /// Why it did not pass. It is empty for a pass.
    pub(super) fn explanation(&self) -> String {
        match self.outcome {
            Outcome::Passed => String::new(),
            Outcome::Ignored => self.reason().to_owned(),
            Outcome::ExpectedFailure if self.reason() != self.cause() => {
                format!("{} ({})", self.reason(), self.cause())
            }
            Outcome::Failed | Outcome::ExpectedFailure => self.cause().to_owned(),
        }
    }

    /// `file:line`, if it is known.
    pub(super) fn place(&self) -> Option<String> {
        Some(format!("{}:{}", self.file.as_ref()?, self.line?))
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
pub(super) struct Counts {
    pub(super) passed: usize,
    pub(super) failed: usize,
    pub(super) expected_failures: usize,
    pub(super) ignored: usize,
}

impl Counts {
    pub(super) const HEADINGS: [&str; 4] = ["passed", "failed", "expected failures", "ignored"];

    pub(super) fn columns(self) -> [usize; 4] {
        [self.passed, self.failed, self.expected_failures, self.ignored]
    }

    pub(super) fn ran(self) -> usize {
        self.passed + self.failed + self.expected_failures
    }

    /// Such as "40/42", or "40/42, 2 failed".
    pub(super) fn score(self) -> String {
        match self.failed {
            0 => format!("{}/{}", self.passed, self.ran()),
            failed => format!("{}/{}, {failed} failed", self.passed, self.ran()),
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
        })
    }
}

/// How many cases have each cause or reason.
pub(super) type Tally = BTreeMap<String, usize>;

/// The cases that a report of an earlier release only counts. It names none but those that failed.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Unnamed {
    pub(super) counts: Counts,
    pub(super) expected_failures: Tally,
    pub(super) ignored: Tally,
}

#[derive(Clone, Default)]
pub(super) struct Suite {
    /// By their names within the suite.
    pub(super) cases: BTreeMap<String, Case>,
    pub(super) unnamed: Option<Unnamed>,
}

/// A test's name as `cargo test` prints it. A suite's name is its package and its module.
pub(super) fn test_name(suite: &str, case: &str) -> String {
    match suite.split_once("::") {
        Some((_, module)) => format!("{module}::{case}"),
        None => case.to_owned(),
    }
}

/// The items that share each key, with the largest group first.
pub(super) fn grouped<K: Ord, T>(items: impl IntoIterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    items.into_iter().for_each(|(key, item)| groups.entry(key).or_default().push(item));
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|(_, group)| Reverse(group.len()));
    groups
}

impl Suite {
    pub(super) fn with(&self, outcome: Outcome) -> impl Iterator<Item = (&String, &Case)> {
        self.cases.iter().filter(move |(_, case)| case.outcome == outcome)
    }

    pub(super) fn counts(&self) -> Counts {
        let count = |outcome| self.with(outcome).count();
        let named = Counts {
            passed: count(Outcome::Passed),
            failed: count(Outcome::Failed),
            expected_failures: count(Outcome::ExpectedFailure),
            ignored: count(Outcome::Ignored),
        };
        [named].into_iter().chain(self.unnamed.iter().map(|unnamed| unnamed.counts)).sum()
    }

    /// The reasons of the cases that were ignored, or failed as expected.
    pub(super) fn reasons(&self, outcome: Outcome) -> Tally {
        let mut tally = match (&self.unnamed, outcome) {
            (Some(unnamed), Outcome::Ignored) => unnamed.ignored.clone(),
            (Some(unnamed), _) => unnamed.expected_failures.clone(),
            (None, _) => Tally::new(),
        };
        self.with(outcome)
            .for_each(|(_, case)| *tally.entry(case.reason().to_owned()).or_default() += 1);
        tally
    }

    /// The passes and the runs of valid input and of invalid input, if the suite has invalid input.
    /// A driver that refuses everything passes every invalid case.
    pub(super) fn input_scores(&self) -> Option<[(usize, usize); 2]> {
        let score = |is_invalid: bool| {
            let count = |outcome| {
                self.with(outcome).filter(|(_, case)| case.invalid_input == is_invalid).count()
            };
            (
                count(Outcome::Passed),
                count(Outcome::Passed) + count(Outcome::Failed) + count(Outcome::ExpectedFailure),
            )
        };
        Some([false, true].map(score)).filter(|[_, (_, ran)]| *ran > 0)
    }

    /// Each pass in which a fail point never fired, with the fail point's name.
    pub(super) fn idle_fail_points(&self) -> impl Iterator<Item = (&String, &String)> {
        self.cases.iter().filter_map(|(test, case)| Some((test, case.never_fired.as_ref()?)))
    }

    /// The lines that explain the counts, each as a subject such as "3 ignored" and its reason.
    pub(super) fn remarks(&self) -> Vec<(String, String)> {
        let scores =
            self.input_scores().into_iter().flatten().zip(["valid input", "invalid input"]);
        let scores = scores
            .map(|((passed, ran), kind)| (kind.to_owned(), format!("{passed} of {ran} passed")));
        let kinds = [("expected to fail", Outcome::ExpectedFailure), ("ignored", Outcome::Ignored)];
        let reasons = kinds.into_iter().flat_map(|(kind, outcome)| {
            self.reasons(outcome)
                .into_iter()
                .map(move |(reason, count)| (format!("{count} {kind}"), reason))
        });
        scores.chain(reasons).collect()
    }
}
