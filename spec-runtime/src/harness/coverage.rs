//! The part of `suite_is_current` that finds the files and the text that no case answers for.

use std::collections::{HashMap, HashSet};
use std::error::Error;
use std::fs;

use serde_json::Value;
use spec_core::files::beside::PathTemplate;
use spec_core::files::find::{Syntax, without_extension};
use spec_core::files::orphans::{Orphan, Search};
use spec_core::files::{root, unmatched};
use spec_core::table::Entry;

use super::suite::Suite;
use crate::function::first_unread_without_cases;
use crate::json::equality::first_difference;
use crate::json::packed::Json;

/// The report of each kind of file on disk that the suite names, and that no case reads.
pub(super) fn of_disk(
    suite: &Suite,
    search: &Search<'_>,
    templates: &[PathTemplate],
) -> Result<Vec<String>, Box<dyn Error>> {
    let shown = |path: &str| root::shown_file(suite.shown_root, path);
    let (mut unread, mut false_twins, mut orphans) = (Vec::new(), Vec::new(), Vec::new());
    if suite.read.is_none() {
        let Search { root, pattern, excludes, in_use } = search;
        let yaml = suite
            .table
            .paths()
            .enumerate()
            .filter(|(_, path)| Syntax::of(path) == Some(Syntax::Yaml));
        let by_stem: HashMap<_, _> =
            yaml.map(|(index, path)| (without_extension(path), index)).collect();
        for file in unmatched::named_in_vain(root, pattern, excludes, in_use)? {
            if Syntax::of(&file.path).is_none() {
                let advice = unmatched::reader_advice(&file.path);
                unread.push(format!("{}: it needs {advice}", shown(&file.path)));
            } else if let Some(index) = suite.strict.and(by_stem.get(file.stem())) {
                let fixture = suite.table.file(*index);
                if is_false_twin(&fs::read(&file.location)?, fixture.file_json) {
                    false_twins.push(format!(
                        "{}: it differs from {}",
                        shown(&file.path),
                        shown(fixture.path)
                    ));
                }
            }
        }
    }
    if suite.strict.is_some_and(|strict| strict.is_whole_file) && !templates.is_empty() {
        for Orphan { path, fixture } in search.orphans(templates)? {
            orphans.push(format!("{}: there is no {}", shown(&path), shown(&fixture)));
        }
    }
    let unread = listing(
        "the pattern names these files, but they are not YAML or JSON, so they never ran",
        &unread,
        "Give them a suite of their own on a function, and narrow this pattern or `exclude` them.",
    );
    let false_twins = listing(
        "the pattern names these files, but only the YAML of the same name ran",
        &false_twins,
        "Rename or `exclude` each, or write it afresh from its YAML with `cargo spec json`.",
    );
    let orphans = listing(
        "these files go with no fixture, so they were never checked",
        &orphans,
        "Restore each fixture, or remove or `exclude` the file.",
    );
    Ok([unread, false_twins, orphans].into_iter().flatten().collect())
}

/// Whether `twin` says something else than `fixture`. A fixture with a value that JSON cannot hold
/// has no exact twin, so it is not compared.
fn is_false_twin(twin: &[u8], fixture: &str) -> bool {
    let compact = |json| serde_json::from_slice::<Value>(json).map(|value| value.to_string());
    let twin = compact(twin.strip_prefix("\u{feff}".as_bytes()).unwrap_or(twin));
    compact(fixture.as_bytes())
        .is_ok_and(|fixture| !twin.is_ok_and(|twin| first_difference(&fixture, &twin).is_none()))
}

/// The report of each kind of text that is compiled in, and that is in no case.
pub(super) fn of_table(suite: &Suite) -> Vec<String> {
    let uncovered = listing(
        "no match of `split` covers the text here, so it was never checked",
        &Vec::from_iter(suite.uncovered.iter().map(ToString::to_string)),
        "Correct the expression, or widen it to take that text in.",
    );
    uncovered.into_iter().chain(files_without_cases(suite)).collect()
}

/// A file that gives no test has no case to answer for it. Plain `strict` minds that only under
/// `split`, since a selector may be meant to pass over a file.
fn files_without_cases(suite: &Suite) -> Vec<String> {
    let Some(strict) = suite.strict else { return Vec::new() };
    let files_of = |entry: Entry<'static>| {
        (0..suite.beside.len()).filter_map(move |index| entry.beside(index)).chain(entry.fixture)
    };
    let with_cases: HashSet<_> = suite.table.entries().flat_map(files_of).collect();
    let others = suite.table.paths().enumerate().filter(|(index, _)| !with_cases.contains(index));
    let report = |(index, path)| {
        let (file, shown) = (suite.table.file(index), root::shown_file(suite.shown_root, path));
        if suite.read == Some(Syntax::Split) && file.file_json == "[]" {
            return Some(format!(
                "`split` finds no case in {shown}; correct the expression or the file, or `exclude` the file"
            ));
        }
        let file = Some(Json(file.file_json)).filter(|_| strict.is_whole_file)?;
        Some(format!(
            "{shown} has no case, so {} was never read; widen `cases`, list it in `strict`, or `exclude` the file",
            first_unread_without_cases(file, strict.listed)?
        ))
    };
    others.filter_map(report).collect()
}

/// A report with a line for each of `places`, unless there are none.
fn listing(problem: &str, places: &[String], remedy: &str) -> Option<String> {
    (!places.is_empty()).then(|| format!("{problem}:\n  {}\n\n{remedy}", places.join("\n  ")))
}
