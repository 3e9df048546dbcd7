//! What must be known of each format before a test is built: how to recognise it, and what its
//! cases need. Running a format is the job of the `spec-runtime` module of the same name.

mod auth;
mod bson_binary_vector;
mod bson_corpus;
mod change_streams;
mod cmap;
mod cmap_draft;
mod command_monitoring;
mod connection_string;
mod read_write_concern;
mod sdam;
mod selection;
mod unified;

use spec_core::Observes;

use crate::Node;
use crate::server::{Malformed, Requirements};

pub(crate) use change_streams::PROSE_FORMAT;
pub use change_streams::prose_requirements;
pub use unified::{lacks_schema_version, observations_needed};

/// In the order that they are tried.
const FORMATS: &[&Format] = &[
    &unified::FORMAT,
    &cmap_draft::FORMAT,
    &cmap::FORMAT,
    &selection::FORMAT,
    &change_streams::FORMAT,
    &command_monitoring::FORMAT,
    &sdam::FORMAT,
    &bson_corpus::FORMAT,
    &bson_binary_vector::FORMAT,
    &read_write_concern::FORMAT,
    &auth::FORMAT,
    &connection_string::FORMAT,
];

/// What a case asks of a server, or `None` if it needs none.
pub type ServerNeeds = Result<Option<Requirements>, Malformed>;

/// A fixture format.
#[derive(Debug)]
pub struct Format {
    /// The name of the `spec-runtime` module that runs it.
    pub name: &'static str,
    /// The `spec-runtime` feature without which its suites do not compile.
    pub feature: Option<&'static str>,
    recognises: fn(file: &Node) -> bool,
    /// The selector of its cases, if they are not those of `tests`.
    pub(crate) cases: Option<&'static str>,
    /// Whether a file with an empty array of cases is malformed.
    pub needs_cases: bool,
    /// What a case asks of a server.
    pub server_needs: fn(file: &Node, case: &Node) -> ServerNeeds,
    /// Why a case is ignored whatever the server.
    pub(crate) never_runs: fn(case: &Node, Observes) -> Option<String>,
    /// The names of the operations that a case uses.
    pub(crate) operations: fn(case: &Node) -> Vec<&str>,
}

impl Format {
    /// A format with no server, skips or operations, to fill in the fields that another leaves out.
    const PLAIN: Self = Self {
        name: "",
        feature: None,
        recognises: |_| false,
        cases: None,
        needs_cases: false,
        server_needs: |_, _| Ok(None),
        never_runs: |_, _| None,
        operations: |_| Vec::new(),
    };

    /// The format that `file` is written in.
    pub fn of(file: &Node) -> Option<&'static Self> {
        FORMATS.iter().copied().find(|format| (format.recognises)(file))
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        FORMATS.iter().copied().find(|format| format.name == name)
    }
}

/// The string under `key` in each of a case's `operations`.
fn operation_names<'a>(case: &'a Node, key: &str) -> Vec<&'a str> {
    case.list("operations").iter().filter_map(|operation| operation.text(key)).collect()
}

/// Whether one of the file's `tests` has all of `keys`.
fn has_case_with(file: &Node, keys: &[&str]) -> bool {
    file.list("tests").iter().any(|case| keys.iter().all(|key| case.get(key).is_some()))
}
