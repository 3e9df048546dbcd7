//! `suite_is_current`: whether the tests that were built are the tests that should run.

use std::collections::{HashMap, HashSet};
use std::fs;

use spec_core::TextSet;
use spec_core::files::beside::{Beside, PathTemplate};
use spec_core::files::glob::Glob;
use spec_core::files::orphans::{Orphan, Search};
use spec_core::files::{find, root};
use spec_core::table::Entry;

use super::conclude::fail;
use super::observe::observe_suite;
use super::record::{record_ignored, record_out_of_date};
use super::suite::Suite;
use crate::function::first_unread_without_cases;
use crate::json::packed::Json;

/// Fails if a fixture was added, edited or removed since the build, or if an entry of the `known` file
/// goes unused.
pub fn check_staleness(suite: &Suite) {
    record_ignored(suite);
    if let Err(report) = check_files(suite)
        .and_then(|()| Ok(check_known(suite)?))
        .and_then(|()| Ok(check_coverage(suite)?))
        .and_then(|()| Ok(check_files_without_cases(suite)?))
    {
        fail_as_stale(suite, &report.to_string());
    }
}

/// Fails `suite_is_current` with `report`.
pub(crate) fn fail_as_stale(suite: &Suite, report: &str) -> ! {
    record_out_of_date(suite, report);
    fail(report)
}

fn check_files(suite: &Suite) -> Result<(), Box<dyn std::error::Error>> {
    let pattern = Glob::new(suite.pattern)?;
    let (package_dir, root) = (suite.package_dir(), suite.on_disk(suite.root));
    let folder = root.join(pattern.fixed_prefix());
    // Cargo cannot have built the tests without their fixtures, so they were built elsewhere.
    if !suite.table.paths().any(|path| root.join(path).exists()) {
        println!("the fixtures are not in {}, so there are no files to compare", folder.display());
        return Ok(());
    }
    let excludes =
        suite.excludes.iter().map(|exclude| Glob::new(exclude)).collect::<Result<Vec<_>, _>>()?;
    let templates = suite.beside.iter().map(|(_, template)| PathTemplate::new(template));
    let mut on_disk = find::suite(&root, &pattern, &excludes, suite.read)?;
    let templates = templates.collect::<Result<Vec<_>, _>>()?;
    let beside = Beside::find(&root, &pattern, &mut on_disk, &templates);
    if suite.strict.is_some_and(|strict| strict.is_whole_file) && !templates.is_empty() {
        let in_use = TextSet::new(
            on_disk.iter().chain(&beside.files).map(|file| file.path.clone()).collect(),
        );
        let orphans = Search { root: &root, pattern: &pattern, excludes: &excludes, in_use }
            .orphans(&templates)?;
        let shown = |path| root::shown_file(suite.shown_root, path);
        let lines: String = orphans
            .iter()
            .map(|Orphan { path, fixture }| {
                format!("  {}: there is no {}\n", shown(path), shown(fixture))
            })
            .collect();
        if !lines.is_empty() {
            return Err(format!("these files go with no fixture, so they were never checked:\n{lines}\nRestore each fixture, or remove or `exclude` the file.").into());
        }
    }
    let mut compiled: HashMap<_, _> = suite.table.paths().zip(suite.sources).collect();
    let mut changes = Vec::new();
    let mut note = |change: &str, path: &str| {
        changes.push(format!("  {change}: {}\n", root::shown_file(suite.shown_root, path)))
    };
    for file in on_disk.iter().chain(&beside.files) {
        match compiled.remove(file.path.as_str()) {
            None => note("added", &file.path),
            Some(source) if fs::read(&file.location).is_ok_and(|bytes| bytes == *source) => {}
            Some(_) => note("edited", &file.path),
        }
    }
    suite
        .table
        .paths()
        .filter(|path| compiled.contains_key(path))
        .for_each(|path| note("removed", path));
    if let Some(known) = &suite.known {
        if fs::read(suite.on_disk(known.path)).is_ok_and(|bytes| bytes != known.source) {
            changes.push(format!("  edited: {}\n", known.shown));
        }
    }
    if changes.is_empty() {
        return Ok(());
    }
    // Watching a whole crate would take in `target`, and rebuild every time.
    let watched = if root == package_dir { &folder } else { &root };
    let directive = format!("cargo:rerun-if-changed={}", root::relative(watched, &package_dir));
    Err(format!(
        "the fixtures on disk are not those compiled in:\n{}\n\
         To rebuild now, touch {}. To have it done every time, put this line in build.rs:\n\n  \
         fn main() {{ println!({:?}); }}",
        changes.concat(),
        suite.origin.file,
        directive.replace('{', "{{").replace('}', "}}"),
    )
    .into())
}

fn check_known(suite: &Suite) -> Result<(), String> {
    if spec_core::protocol::observation::are_wanted() {
        observe_suite(suite);
        return Ok(());
    }
    let Some(known) = suite.known.as_ref().filter(|known| !known.stale.is_empty()) else {
        return Ok(());
    };
    let lines =
        known.stale.iter().map(|(line, test)| format!("  {}:{line}: {test}\n", known.shown));
    Err(format!(
        "these entries name no test:\n{}\nCorrect them, or run `cargo spec bless` to remove them.",
        lines.collect::<String>()
    ))
}

fn check_coverage(suite: &Suite) -> Result<(), String> {
    if suite.uncovered.is_empty() {
        return Ok(());
    }
    let places = suite.uncovered.join("\n  ");
    Err(format!(
        "no match of `split` covers the text here, so it was never checked:\n  {places}\n\nCorrect the expression, or widen it to take that text in."
    ))
}

/// Under `strict(whole_file)`, a file that gives no test has no case to answer for it.
fn check_files_without_cases(suite: &Suite) -> Result<(), String> {
    let Some(strict) = suite.strict.filter(|strict| strict.is_whole_file) else { return Ok(()) };
    let files_of = |entry: Entry<'static>| {
        (0..suite.beside.len()).filter_map(move |index| entry.beside(index)).chain(entry.fixture)
    };
    let with_cases: HashSet<_> = suite.table.entries().flat_map(files_of).collect();
    let mut others =
        suite.table.paths().enumerate().filter(|(index, _)| !with_cases.contains(index));
    others.try_for_each(|(index, path)| {
        let unread = first_unread_without_cases(Json(suite.table.file(index).file_json), strict.listed);
        unread.map_or(Ok(()), |unread| {
            Err(format!(
                "{} has no case, so {unread} was never read; widen `cases`, list it in `strict`, or `exclude` the file",
                root::shown_file(suite.shown_root, path)
            ))
        })
    })
}
