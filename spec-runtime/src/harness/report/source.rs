//! Finds a value's line in the fixture as it was compiled in.

use spec_core::files::root;
use spec_core::table::Entry;
use spec_core::{Position, ValuePath};

use crate::failure::{Failure, Place};
use crate::harness::suite::Suite;
use crate::json::outline::remembered;
use crate::json::packed::Json;

/// `file:line:column` for the value at `path`, or for the deepest part of `path` that exists.
pub(crate) fn place_of(suite: &Suite, entry: &Entry<'static>, path: &ValuePath) -> String {
    format!("{}:{}", root::shown_file(suite.shown_root, entry.path), position_at(entry, path))
}

/// The file and the position of the value at fault, or else of the case, if the test has a fixture.
pub(super) fn place_in_fixture(
    suite: &Suite,
    entry: &Entry<'static>,
    failure: &Failure,
) -> Option<(String, Position)> {
    entry.fixture?;
    let file = failure.file.map_or(*entry, |index| suite.table.file(index));
    let position = failure.position.unwrap_or_else(|| match &failure.place {
        Place::Case => position_at(&file, &case_path(&file)),
        Place::Value(path) => position_at(&file, path),
    });
    Some((root::shown_file(suite.shown_root, file.path), position))
}

/// The one place to look at for a failure: the assertion that panicked, or else the fixture's value.
pub(crate) fn fault_of(
    suite: &Suite,
    entry: &Entry<'static>,
    failure: &Failure,
) -> Option<(String, Position)> {
    let site = failure.panic_site.as_ref().map(|site| (site.file.clone(), site.position));
    site.or_else(|| place_in_fixture(suite, entry, failure))
}

fn position_at(entry: &Entry<'static>, path: &ValuePath) -> Position {
    let mut part = Json(entry.file_json);
    for step in path.steps() {
        let Some(child) = part.child(step) else { break };
        part = child;
    }
    position_of(entry, part)
}

pub(crate) fn position_of(entry: &Entry<'static>, part: Json<'static>) -> Position {
    let key = [entry.positions.as_ptr() as usize, entry.positions.len(), 0];
    let positions: &Vec<&str> = remembered(key, || entry.positions.split(' ').collect());
    let written = positions.get(Json(entry.file_json).values_before(part));
    written.and_then(|written| Position::parse(written)).unwrap_or(Position::START)
}

/// The path of a case in its file.
pub(crate) fn case_path(entry: &Entry<'static>) -> ValuePath {
    Json(entry.file_json).path_to(Json(entry.case_json))
}

/// The name in the attribute's `beside` of the file that has the index `file`.
pub(super) fn template_name(suite: &Suite, entry: &Entry<'static>, file: usize) -> &'static str {
    let mut names =
        suite.beside.iter().enumerate().filter(|(index, _)| entry.beside(*index) == Some(file));
    names.next().map_or("", |(_, (name, _))| name)
}
