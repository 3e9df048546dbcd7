//! `suite_is_current`: whether the tests that were built are the tests that should run.

use std::collections::HashMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use spec_core::TextSet;
use spec_core::files::beside::{Beside, PathTemplate};
use spec_core::files::find::{self, Found};
use spec_core::files::glob::Glob;
use spec_core::files::orphans::Search;
use spec_core::files::root;
use spec_core::variables::update;

use super::conclude::fail;
use super::observe::observe_suite;
use super::record::{record_ignored, record_out_of_date};
use super::suite::Suite;
use super::{coverage, premise};
use crate::function::is_as_written;

/// Fails if a fixture was added, edited or removed since the build, if an entry of the `known` file
/// goes unused, or if something that the suite names is in no case.
pub fn check_staleness(suite: &Suite) {
    record_ignored(suite);
    if let Err(report) = check(suite, update::is_asked()) {
        fail_as_stale(suite, &report.to_string());
    }
}

/// With `is_updating`, a file that `SPEC_UPDATE` has written is not stale, since its case reports it.
pub(super) fn check(suite: &Suite, is_updating: bool) -> Result<(), Box<dyn Error>> {
    premise::check(suite.premises)?;
    check_files(suite, is_updating)?;
    check_known(suite)?;
    refuse(&coverage::of_table(suite))
}

fn refuse(reports: &[String]) -> Result<(), Box<dyn Error>> {
    if reports.is_empty() { Ok(()) } else { Err(reports.join("\n\n").into()) }
}

/// Fails `suite_is_current` with `report`.
pub(crate) fn fail_as_stale(suite: &Suite, report: &str) -> ! {
    record_out_of_date(suite, report);
    fail(report)
}

fn check_files(suite: &Suite, is_updating: bool) -> Result<(), Box<dyn Error>> {
    let (mut pattern, root) = (Glob::new(suite.pattern)?, suite.on_disk(suite.root));
    // Cargo cannot have built the tests without their fixtures, so they were built elsewhere.
    if !suite.table.paths().any(|path| root.join(path).exists()) {
        let folder = root.join(pattern.fixed_prefix());
        println!("the fixtures are not in {}, so there are no files to compare", folder.display());
        return Ok(());
    }
    let excludes = suite
        .excludes
        .iter()
        .map(|exclude| Glob::excluding(exclude))
        .collect::<Result<Vec<_>, _>>()?;
    find::settle_brackets(&root, &mut pattern)?;
    let templates = suite.beside.iter().map(|(_, template)| PathTemplate::new(template));
    let mut on_disk = find::suite(&root, &pattern, &excludes, suite.read)?;
    let templates = templates.collect::<Result<Vec<_>, _>>()?;
    let beside = Beside::find(&root, &pattern, &mut on_disk, &templates);
    on_disk.extend(beside.files);
    // Coverage is judged by what was compiled in, so that must be current first.
    let changes = changes(suite, &on_disk, is_updating);
    if !changes.is_empty() {
        return Err(rebuild_report(suite, &root, &pattern, &changes).into());
    }
    let in_use = TextSet::new(on_disk.into_iter().map(|file| file.path).collect());
    let search = Search { root: &root, pattern: &pattern, excludes: &excludes, in_use };
    refuse(&coverage::of_disk(suite, &search, &templates)?)
}

/// A line for each file that is not as it was compiled in.
fn changes(suite: &Suite, on_disk: &[Found], is_updating: bool) -> Vec<String> {
    let mut compiled: HashMap<_, _> = suite.table.paths().zip(suite.sources).collect();
    let mut changes = Vec::new();
    let mut note = |change: &str, path: &str| {
        changes.push(format!("  {change}: {}\n", root::shown_file(suite.shown_root, path)))
    };
    for file in on_disk {
        match compiled.remove(file.path.as_str()) {
            Some(source) if fs::read(&file.location).is_ok_and(|bytes| bytes == *source) => {}
            _ if is_updating && is_as_written(&file.location) => {}
            None => note("added", &file.path),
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
    changes
}

fn rebuild_report(suite: &Suite, root: &Path, pattern: &Glob, changes: &[String]) -> String {
    let (package_dir, folder) = (suite.package_dir(), root.join(pattern.fixed_prefix()));
    // Watching a whole crate would take in `target`, and rebuild every time.
    let watched = if root == package_dir { &folder } else { root };
    let directive = format!("cargo:rerun-if-changed={}", root::relative(watched, &package_dir));
    format!(
        "the fixtures on disk are not those compiled in:\n{}\n\
         To rebuild now, touch {}. To have it done every time, put this line in build.rs:\n\n  \
         fn main() {{ println!({:?}); }}",
        changes.concat(),
        suite.origin.file,
        directive.replace('{', "{{").replace('}', "}}"),
    )
}

fn check_known(suite: &Suite) -> Result<(), String> {
    let Some(known) = &suite.known else { return Ok(()) };
    if spec_core::protocol::observation::are_wanted() {
        observe_suite(suite);
        return Ok(());
    }
    let stale = suite.stale_entries();
    if stale.is_empty() {
        return Ok(());
    }
    let lines = stale.iter().map(|(line, test)| format!("  {}:{line}: {test}\n", known.shown));
    Err(format!(
        "these entries name no test:\n{}\nCorrect them, or run `cargo spec bless` to remove them.",
        lines.collect::<String>()
    ))
}
