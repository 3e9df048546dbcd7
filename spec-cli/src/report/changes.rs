//! What differs between a report and an earlier one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::about::About;
use super::local_folders::LocalFolders;
use super::problem::Status;
use super::standing::Standing;
use super::suite::{Counts, Row};
use super::test::TestId;
use super::text::{Text, counted};

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    NoLongerPasses,
    DidNotRun,
    NowPasses,
    /// The test's outcome changed in any other way.
    Changed,
    /// The outcome is the same, but for its cause, its reason, a retry or a fail point that never fired.
    OtherReason,
    Added,
    Removed,
    FilteredOut,
    /// The earlier run did not run the test, and it is not red now.
    NowHasResult,
    /// Only the test's name or its suite changed.
    Renamed,
}

impl Kind {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::NoLongerPasses => "No longer passes",
            Self::DidNotRun => "Did not run",
            Self::NowPasses => "Now passes",
            Self::Changed => "Has another outcome",
            Self::OtherReason => "Has another cause or reason",
            Self::Added => "Added",
            Self::Removed => "Removed",
            Self::FilteredOut => "Filtered out",
            Self::NowHasResult => "Now has a result",
            Self::Renamed => "Renamed",
        }
    }
}

/// A change to one test, in each of the cells where it happened.
pub(super) struct Change {
    pub(super) row: Row,
    /// The name that the test had before, if it was renamed.
    pub(super) earlier_name: Option<Text>,
    pub(super) description: Option<Text>,
    pub(super) shifts: Vec<Shift>,
}

/// How a test stood before and how it stands now, with the cells in which that is so.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Shift {
    pub(super) cells: Vec<Text>,
    pub(super) before: Standing,
    pub(super) now: Standing,
}

impl Change {
    pub(super) fn add(&mut self, cell: &Text, before: Standing, now: Standing) {
        match self.shifts.iter_mut().find(|own| own.before == before && own.now == now) {
            Some(shift) => shift.cells.push(cell.clone()),
            None => self.shifts.push(Shift { cells: vec![cell.clone()], before, now }),
        }
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &Text> {
        self.shifts.iter().flat_map(|shift| &shift.cells)
    }

    /// The test's outcome now in the first of the cells, with its cause or reason.
    pub(super) fn outcome_now(&self) -> String {
        self.shifts.first().map(|shift| shift.now.remark()).unwrap_or_default()
    }

    /// The test's earlier name, the cells in which it changed unless those are all that were
    /// `compared`, and its outcome now. Each that applies follows a space.
    pub(super) fn details(&self, compared: usize) -> String {
        let cells = Vec::from_iter(self.cells().map(|cell| &**cell));
        let details = [
            self.earlier_name.as_ref().map(|name| format!("(was {name})")),
            (cells.len() < compared).then(|| format!("on {}", cells.join(", "))),
            Some(self.outcome_now()).filter(|outcome| !outcome.is_empty()),
        ];
        details.into_iter().flatten().map(|detail| format!(" {detail}")).collect()
    }
}

/// A cell that was not compared, or not test by test.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Uncompared {
    pub(super) cell: Text,
    #[serde(flatten)]
    pub(super) limit: Limit,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "snake_case", tag = "kind")]
pub(super) enum Limit {
    OnlyNow,
    OnlyBefore,
    NoResultsNow,
    NoResultsBefore,
    EarlierRun {
        status: Status,
    },
    /// One side is an early release's report, which names only its failures.
    OnlyCounts,
    /// By such counts, another number of a suite's cases pass.
    Passes {
        suite: Text,
        before: usize,
        now: usize,
    },
}

/// What is kept of the earlier report, besides the tests that changed.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(super) struct Earlier {
    pub(super) about: About,
    pub(super) cells: Vec<EarlierCell>,
    #[serde(default, skip_serializing_if = "LocalFolders::is_empty")]
    pub(super) local_folders: LocalFolders,
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct EarlierCell {
    pub(super) name: Text,
    /// The cells of the later report that were compared with this one.
    pub(super) compared_with: Vec<Text>,
    pub(super) status: Status,
    pub(super) ok: bool,
    pub(super) suites: BTreeMap<Text, Counts>,
}

#[derive(Default)]
pub(crate) struct Changes {
    /// How many cells were compared.
    pub(super) compared: usize,
    pub(super) kinds: BTreeMap<Kind, BTreeMap<TestId, Change>>,
    /// The changes of [`Kind::Renamed`]. They are kept apart, since only the page lists them.
    pub(super) renamed: BTreeMap<TestId, Change>,
    pub(super) limits: Vec<Uncompared>,
    pub(super) earlier: Earlier,
    /// Whether a test no longer passes, or is red and is not known to have been red before.
    pub(super) has_regression: bool,
}

impl Changes {
    /// Whether the comparison shows that nothing got worse.
    pub(super) fn are_harmless(&self) -> bool {
        let is_blind =
            |limit: &Limit| matches!(limit, Limit::NoResultsNow | Limit::NoResultsBefore);
        self.compared > 0
            && !self.has_regression
            && !self.limits.iter().any(|own| is_blind(&own.limit))
    }

    /// The tests of each kind of change that there is.
    pub(super) fn with_renamed(&self) -> impl Iterator<Item = (Kind, &BTreeMap<TestId, Change>)> {
        let kinds = self.kinds.iter().map(|(kind, tests)| (*kind, tests));
        kinds.chain([(Kind::Renamed, &self.renamed)]).filter(|(_, tests)| !tests.is_empty())
    }

    /// Such as "Changes in the 2 cells compared: no longer passes 1, added 3."
    pub(super) fn summary(&self) -> String {
        let count = |(kind, tests): (&Kind, &BTreeMap<_, _>)| {
            format!("{} {}", kind.heading().to_lowercase(), tests.len())
        };
        let cells = counted(self.compared, "cell");
        let summary = match Vec::from_iter(self.kinds.iter().map(count)).join(", ") {
            _ if self.compared == 0 => "Nothing could be compared.".to_owned(),
            counts if !counts.is_empty() => format!("Changes in the {cells} compared: {counts}."),
            _ if self.has_regression => format!("Fewer cases pass, in the {cells} compared."),
            _ => format!("No change was found in the {cells} compared."),
        };
        match self.renamed.len() {
            0 => summary,
            count => format!("{summary} Only the name differs for {}.", counted(count, "test")),
        }
    }
}
