//! What a run found about the tests of one known file.

use std::collections::BTreeMap;

use spec_core::protocol::failed::Failed;
use spec_planner::known::{Entry, Expected, Setting};
use spec_planner::mongodb::server::ServerFacts;

use super::record::Record;

pub(super) struct Results {
    /// The server of each cell, whether or not the cell ran.
    pub(super) servers: Vec<Option<ServerFacts>>,
    /// The suites that ran, by the names of their annotated items.
    pub(super) suites: BTreeMap<String, Suite>,
}

#[derive(Default)]
pub(super) struct Suite {
    /// The suite's tests, by their whole names.
    pub(super) tests: BTreeMap<String, Test>,
    pub(super) listing: Listing,
    /// The `when` predicates that hold.
    pub(super) holding: Vec<String>,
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
    pub(super) fn setting<'a>(&'a self, server: Option<&'a ServerFacts>) -> Setting<'a> {
        Setting::new(server, &self.holding)
    }
}
