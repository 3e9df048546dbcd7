//! What a run found about the tests of one known file.

use std::collections::BTreeMap;

use spec_core::protocol::failed::Failed;
use spec_planner::known::{Entry, Expected, Setting};
use spec_planner::mongodb::server::ServerFacts;

use super::record::Record;

pub(super) struct Results {
    /// Each cell, whether or not it ran.
    pub(super) sites: Vec<Site>,
    /// The suites that ran, by the names of their annotated items.
    pub(super) suites: BTreeMap<String, Suite>,
}

/// All that a known file can say of a cell.
#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) server: Option<ServerFacts>,
    /// It is empty if the cell has none.
    pub(super) label: String,
}

impl Site {
    pub(super) fn setting<'a>(&'a self, holding: &'a [String]) -> Setting<'a> {
        Setting::new(self.server.as_ref(), &self.label, holding)
    }

    /// Whether the two have the same version and topology, or no server.
    pub(super) fn is_twin_of(&self, other: &Self) -> bool {
        let kind = |site: &Self| site.server.as_ref().map(|own| (own.version, own.topology));
        kind(self) == kind(other)
    }

    pub(super) fn auth(&self) -> Option<bool> {
        self.server.as_ref().map(|server| server.auth)
    }

    /// Whether `bless` can write nothing that tells the two apart.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.is_twin_of(other) && (self.auth(), &self.label) == (other.auth(), &other.label)
    }
}

#[derive(Default)]
pub(super) struct Suite {
    /// The suite's tests, by their whole names.
    pub(super) tests: BTreeMap<String, Test>,
    pub(super) listing: Listing,
    /// The `when` predicates that hold in each cell, unless the suite said nothing there.
    pub(super) holding: Vec<Option<Vec<String>>>,
    /// The predicates that hold in any cell.
    pub(super) holding_anywhere: Vec<String>,
}

/// How much is known of the tests that a suite has.
#[derive(Clone, Copy, Default, Eq, Ord, PartialEq, PartialOrd)]
pub(super) enum Listing {
    /// A filter hid some, as it does with an older spec-runtime.
    #[default]
    Partial,
    Whole,
    /// `suite_is_current` ran too, so the entries that name no test are to be dealt with.
    Checked,
}

pub(super) struct Test {
    /// The hashes that name its case, with the one that survives a new description first.
    pub(super) hashes: Vec<String>,
    /// How it ended in each cell.
    pub(super) outcomes: Vec<Outcome>,
}

#[derive(Clone)]
pub(super) enum Outcome {
    /// The test is ignored in this cell, or a filter left it out of every cell.
    NotRun,
    /// The test should have given a result. It timed out or was flaky, or its cell did not finish.
    Unknown,
    Passed,
    /// The test failed as the entry that governs it says.
    Accepted,
    /// The test failed in a way that no entry records.
    Failed(Box<Failure>),
}

#[derive(Clone)]
pub(super) struct Failure {
    /// The failure in its first run.
    pub(super) failed: Failed,
    /// What all its runs had in common.
    pub(super) record: Record,
}

impl Failure {
    pub(super) fn is_accepted_by(&self, entry: &Entry) -> bool {
        let (pinning, text) = entry.pinning();
        entry.expected == Expected::Failure && self.failed.is_accepted_by(pinning, &text)
    }
}

impl Suite {
    /// The predicates that hold in the cell with this `number`. For any other, they are those that hold anywhere.
    pub(super) fn holding_in(&self, number: usize) -> &[String] {
        self.holding.get(number).and_then(Option::as_ref).unwrap_or(&self.holding_anywhere)
    }
}

impl Results {
    /// The setting of `suite` in each cell.
    pub(super) fn settings<'a>(&'a self, suite: &'a Suite) -> impl Iterator<Item = Setting<'a>> {
        self.sites.iter().enumerate().map(|(number, site)| site.setting(suite.holding_in(number)))
    }
}
