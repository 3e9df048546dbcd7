//! What `cargo nextest list` prints as JSON.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::runs::error::{Result, RunError};
use crate::runs::listing::{Binary, Choice, Entry};
use crate::runs::workspace::Kind;

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct TestList {
    rust_build_meta: Value,
    /// The test binaries, by the ids that nextest gives them.
    pub(super) rust_suites: BTreeMap<String, TestBinary>,
}

/// It is written back without its tests, for `--binaries-metadata`.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct TestBinary {
    binary_id: String,
    binary_name: String,
    package_id: String,
    kind: String,
    pub(super) binary_path: String,
    build_platform: String,
    #[serde(skip_serializing)]
    package_name: String,
    #[serde(skip_serializing)]
    status: Status,
    #[serde(skip_serializing)]
    testcases: BTreeMap<String, TestCase>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Status {
    Listed,
    /// A filter ruled the whole binary out, so nextest did not ask it for its tests.
    #[serde(other)]
    Skipped,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct TestCase {
    ignored: bool,
    filter_match: FilterMatch,
}

#[derive(Clone, Copy, Deserialize)]
struct FilterMatch {
    /// Why the test is left out, if it is.
    reason: Option<Reason>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Reason {
    /// The test is ignored or, under `--run-ignored only`, is not. Nextest then tries no filter on it.
    Ignored,
    Partition,
    #[serde(other)]
    Filter,
}

/// What nextest itself wrote to `stdout`. Cargo's own messages may come before it.
pub(super) fn last_line(stdout: &[u8]) -> &[u8] {
    stdout.trim_ascii_end().rsplit(|byte| *byte == b'\n').next().unwrap_or_default()
}

impl TestList {
    pub(super) fn read(stdout: &[u8]) -> Result<Self> {
        serde_json::from_slice(last_line(stdout))
            .map_err(|cause| RunError::Unreadable { what: "nextest's list of tests", cause })
    }

    /// The content of the file from which nextest runs these binaries without building them again.
    pub(super) fn binaries_metadata(&self) -> Vec<u8> {
        #[derive(Serialize)]
        #[serde(rename_all = "kebab-case")]
        struct Metadata<'a> {
            rust_build_meta: &'a Value,
            rust_binaries: &'a BTreeMap<String, TestBinary>,
        }
        let metadata =
            Metadata { rust_build_meta: &self.rust_build_meta, rust_binaries: &self.rust_suites };
        serde_json::to_vec(&metadata).expect("it was read from JSON")
    }

    fn tests(&self) -> impl Iterator<Item = &TestCase> {
        self.rust_suites.values().flat_map(|binary| binary.testcases.values())
    }

    /// Whether a filter may have left out some of the ignored tests, which this list does not show.
    pub(super) fn may_hide_filtered_tests(&self) -> bool {
        let is_filtered = |test: &TestCase| test.filter_match.reason == Some(Reason::Filter);
        self.tests().any(TestCase::is_left_as_ignored)
            && (self.tests().any(is_filtered) || self.tests().all(|test| test.ignored))
    }
}

impl TestCase {
    fn is_left_as_ignored(&self) -> bool {
        self.ignored && self.filter_match.reason == Some(Reason::Ignored)
    }
}

impl TestBinary {
    pub(super) fn binary(&self) -> Binary {
        let (package, name) = (self.package_name.clone(), self.binary_name.clone());
        Binary { package, kind: Kind::named(&self.kind), name }
    }

    /// The binary's tests, if they were listed. `with_ignored` is the same binary in a list that was
    /// made with `--run-ignored all`.
    pub(super) fn entries(&self, with_ignored: Option<&Self>) -> Option<Vec<Entry>> {
        let entry = |(name, test): (&String, &TestCase)| {
            let unignored = with_ignored.and_then(|other| other.testcases.get(name));
            let is_filtered =
                unignored.is_some_and(|own| own.filter_match.reason == Some(Reason::Filter));
            let choice = match test.filter_match.reason {
                None => Choice::Chosen,
                Some(Reason::Partition) => Choice::InOtherPart,
                Some(_) if test.is_left_as_ignored() && !is_filtered => Choice::Ignored,
                Some(_) => Choice::FilteredOut,
            };
            Entry { name: name.clone(), choice, is_marked_ignore: test.ignored, unsuited: None }
        };
        (self.status == Status::Listed).then(|| self.testcases.iter().map(entry).collect())
    }
}
