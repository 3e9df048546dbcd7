//! The keys of the JSON report. Keys are only ever added to version 1, so each but the first few may
//! be missing. A key that is not read is worked out again from the others.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize, Serializer};

use crate::report::about::About;
use crate::report::cell::Seconds;
use crate::report::cell_id::Label;
use crate::report::changes::{Earlier, Kind, Shift, Uncompared};
use crate::report::part::Part;
use crate::report::problem::{Problem, Status};
use crate::report::suite::{Counts, Score, Tally};
use crate::report::test::TestResult;
use crate::report::text::Text;

pub(super) const VERSION: u32 = 1;

/// The suite of one failure that stands for a cell that did not finish. With it, a program that reads
/// only the counts sees that something is wrong.
pub(super) const THE_RUN: &str = "the run";

/// Test names, under their suite or else under their target.
pub(super) type Names = BTreeMap<Text, Vec<Text>>;
pub(super) type SavedChanges = BTreeMap<Kind, Vec<SavedChange>>;

/// The report of several cells. `Cells` is a sequence of [`SavedCell`]s.
#[derive(Serialize)]
pub(super) struct SavedMatrix<'a, Cells> {
    pub(super) version: u32,
    pub(super) ok: bool,
    #[serde(skip_serializing_if = "About::is_empty")]
    pub(super) about: About,
    pub(super) total: Counts,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) expected_cells: Option<usize>,
    pub(super) cells: Cells,
    pub(super) never_ran: BTreeSet<&'a Text>,
    pub(super) never_ran_by_reason: LargestFirst,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) changes: Option<SavedChanges>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) comparison: Option<SavedComparison>,
}

/// One cell of a matrix, or the whole report of one cell. A matrix is also read as this type, and
/// its `cells` as `Inner`.
#[derive(Deserialize, Serialize)]
pub(super) struct SavedCell<Inner = ()> {
    pub(super) version: Option<u32>,
    pub(super) server: Option<Text>,
    pub(super) cell: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) label: Option<Label>,
    #[serde(default)]
    pub(super) status: Status,
    pub(super) ok: Option<bool>,
    #[serde(default, skip_serializing_if = "About::is_empty")]
    pub(super) about: About,
    pub(super) problems: Option<Vec<Problem>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) expected_cells: Option<usize>,
    pub(super) seconds: Option<Seconds>,
    #[serde(skip_deserializing)]
    pub(super) total: Counts,
    #[serde(default)]
    pub(super) parts: Vec<Part>,
    pub(super) suites: Option<BTreeMap<Text, SavedSuite>>,
    #[serde(default)]
    pub(super) other_tests: BTreeMap<Text, OtherTest>,
    /// The tests of the suite `other tests` that did not run, with the targets that the suite leaves out.
    #[serde(default, skip_serializing_if = "Names::is_empty")]
    pub(super) other_tests_not_run: Names,
    #[serde(default, skip_serializing_if = "Names::is_empty")]
    pub(super) in_other_parts: Names,
    #[serde(default, skip_serializing_if = "Names::is_empty")]
    pub(super) filtered_out: Names,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) changes: Option<SavedChanges>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) comparison: Option<SavedComparison>,
    #[serde(skip_serializing)]
    pub(super) cells: Option<Vec<Inner>>,
}

#[derive(Default, Deserialize, Serialize)]
pub(super) struct SavedSuite {
    pub(super) passed: usize,
    pub(super) failed: usize,
    pub(super) expected_failures: usize,
    pub(super) ignored: usize,
    #[serde(default)]
    pub(super) not_run: Vec<Text>,
    /// These names lack the suite's module.
    #[serde(default)]
    pub(super) failed_tests: Vec<Text>,
    #[serde(default)]
    pub(super) failed_by_cause: LargestFirst,
    #[serde(default)]
    pub(super) expected_failures_by_reason: Tally,
    #[serde(skip_deserializing)]
    pub(super) expected_failures_by_cause: LargestFirst,
    #[serde(default)]
    pub(super) ignored_by_reason: Tally,
    #[serde(skip_deserializing)]
    pub(super) fail_points_never_fired: BTreeMap<Text, Text>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(super) valid_input: Option<Score>,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub(super) invalid_input: Option<Score>,
    /// The reports of the first three releases lack this key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cases: Option<BTreeMap<Text, TestResult>>,
}

impl SavedSuite {
    pub(super) fn counts(&self) -> Counts {
        let Self { passed, failed, expected_failures, ignored, .. } = *self;
        Counts { passed, failed, expected_failures, ignored, not_run: self.not_run.len() }
    }
}

/// A test that is not a case. Its key is its name, and then [`qualifier`] if another test has that name.
#[derive(Deserialize, Serialize)]
pub(super) struct OtherTest {
    #[serde(flatten)]
    pub(super) result: TestResult,
    pub(super) target: Text,
}

pub(super) fn qualifier(target: &str) -> String {
    format!(" ({target})")
}

#[derive(Deserialize, Serialize)]
pub(super) struct SavedChange {
    pub(super) suite: Text,
    pub(super) target: Option<Text>,
    pub(super) test: Text,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) earlier_name: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) description: Option<Text>,
    pub(super) cells: Vec<Text>,
    pub(super) now: Text,
    #[serde(default)]
    pub(super) shifts: Vec<Shift>,
}

/// All of a comparison but its changes.
#[derive(Deserialize, Serialize)]
pub(super) struct SavedComparison {
    /// Whether nothing got worse.
    pub(super) ok: bool,
    pub(super) has_regression: bool,
    pub(super) compared_cells: usize,
    pub(super) renamed: Vec<SavedChange>,
    pub(super) limits: Vec<Uncompared>,
    pub(super) earlier: Earlier,
}

/// A tally that is written with its largest count first.
#[derive(Default, Deserialize)]
pub(super) struct LargestFirst(pub(super) Tally);

impl Serialize for LargestFirst {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut entries = Vec::from_iter(&self.0);
        entries.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        to.collect_map(entries)
    }
}
