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

pub(super) use change_streams::{PROSE_FORMAT, prose_requirements};
use spec_core::mongodb::Observes;
pub use unified::lacks_schema_version;

use crate::Node;
use crate::mongodb::server::Requirements;
use crate::read::ReadError;

macro_rules! formats {
    ($($name:ident: $driver:ident if $feature:literal,)*) => {
        &[$(Format { name: stringify!($name), feature: $feature, ..$name::FORMAT }),*]
    };
}

/// Every format, in the order that they are tried.
const FORMATS: &[Format] = spec_core::with_formats!(formats);

/// A fixture format.
pub struct Format {
    /// The name of the `spec-runtime` module that runs it.
    pub name: &'static str,
    /// The feature of `spec-runtime` that has its runner.
    pub feature: &'static str,
    recognises: fn(file: &Node) -> bool,
    /// The selector of its cases, if they are not those of `tests`.
    pub(super) cases: Option<&'static str>,
    /// Whether a file with an empty array of cases is malformed.
    pub needs_cases: bool,
    /// What a case asks of a server, or `None` if it needs none.
    pub(super) server_needs:
        fn(file: &Node, case: &Node) -> Result<Option<Requirements>, ReadError>,
    /// Why the fixture itself skips a case.
    pub(super) skip_reason: fn(case: &Node) -> Option<String>,
    /// What the adapter must report for a case to be checked.
    pub(super) observations_needed: fn(case: &Node) -> Observes,
    /// The names of the operations that a case uses.
    pub(super) operations: fn(case: &Node) -> Vec<&str>,
    /// Whether a driver passes a case by refusing its input, as one that refuses everything does too.
    pub(super) is_invalid_input: fn(case: &Node) -> bool,
}

impl Format {
    /// A format with no server, skips or operations, to fill in the fields that another leaves out.
    const PLAIN: Self = Self {
        name: "",
        feature: "",
        recognises: |_| false,
        cases: None,
        needs_cases: false,
        server_needs: |_, _| Ok(None),
        skip_reason: |_| None,
        observations_needed: |_| Observes::NONE,
        operations: |_| Vec::new(),
        is_invalid_input: |case| case.flag("valid") == Some(false),
    };

    /// The format that `file` is written in.
    pub fn of(file: &Node) -> Option<&'static Self> {
        FORMATS.iter().find(|format| (format.recognises)(file))
    }

    /// The format that a plan calls `name`.
    pub fn named(name: &str) -> &'static Self {
        FORMATS.iter().find(|format| format.name == name).expect("a plan names only these formats")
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
