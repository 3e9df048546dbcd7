//! Finds a value's line in the fixture as it was compiled in.

use spec_core::files::root;
use spec_core::table::Entry;
use spec_core::{Position, ValuePath};

use crate::harness::suite::Suite;
use crate::json::packed::Json;

/// `file:line:column` for the value at `path`, or for the deepest part of `path` that exists.
pub(crate) fn place_of(suite: &Suite, entry: &Entry<'_>, path: &ValuePath) -> String {
    let (file, mut part) = (Json(entry.file_json), Json(entry.file_json));
    for step in path.steps() {
        let Some(child) = part.child(step) else { break };
        part = child;
    }
    place(suite, entry, entry.position(file.values_before(part)).unwrap_or(Position::START))
}

pub(crate) fn place(suite: &Suite, entry: &Entry<'_>, position: Position) -> String {
    format!("{}:{position}", root::shown_file(suite.shown_root, entry.path))
}

/// The path of a case in its file.
pub(crate) fn case_path(entry: &Entry<'_>) -> ValuePath {
    Json(entry.file_json).path_to(Json(entry.case_json))
}
