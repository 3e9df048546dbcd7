//! Finds a value's line in the fixture as it was compiled in.

use spec_core::files::root;
use spec_core::table::Entry;
use spec_core::{Position, ValuePath};

use crate::harness::suite::Suite;
use crate::json::outline::remembered;
use crate::json::packed::Json;

/// `file:line:column` for the value at `path`, or for the deepest part of `path` that exists.
pub(crate) fn place_of(suite: &Suite, entry: &Entry<'static>, path: &ValuePath) -> String {
    let mut part = Json(entry.file_json);
    for step in path.steps() {
        let Some(child) = part.child(step) else { break };
        part = child;
    }
    place(suite, entry, position_of(entry, part))
}

pub(crate) fn position_of(entry: &Entry<'static>, part: Json<'static>) -> Position {
    let key = [entry.positions.as_ptr() as usize, entry.positions.len(), 0];
    let positions: &Vec<&str> = remembered(key, || entry.positions.split(' ').collect());
    let written = positions.get(Json(entry.file_json).values_before(part));
    written.and_then(|written| Position::parse(written)).unwrap_or(Position::START)
}

pub(crate) fn place(suite: &Suite, entry: &Entry<'static>, position: Position) -> String {
    format!("{}:{position}", root::shown_file(suite.shown_root, entry.path))
}

/// The path of a case in its file.
pub(crate) fn case_path(entry: &Entry<'static>) -> ValuePath {
    Json(entry.file_json).path_to(Json(entry.case_json))
}
