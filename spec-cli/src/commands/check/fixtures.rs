//! `cargo spec check`: validates each fixture, known file and pair of twins.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use spec_planner::mongodb::Runners;
use spec_planner::mongodb::formats::Format;
use spec_planner::mongodb::server::check_entries;
use spec_planner::query::Survey;
use spec_planner::read::{self, ReadError, Syntax};
use spec_planner::{Node, known};
use spec_runtime::__private::Loaded;

use super::error::Result;
use super::files::{self, Fixture};
use super::suggestions::print_suggestion;
use super::twins;
use crate::system::output::print;

pub(crate) fn run(paths: &[PathBuf], strict: bool) -> Result<ExitCode> {
    let fixtures = files::list(paths)?;
    // Sets, since a pair of twins is met from both sides, and a file's header once for each case.
    let (mut errors, mut refusals) = (BTreeSet::new(), BTreeSet::new());
    let mut survey = Survey::default();
    for fixture in &fixtures {
        let document = match fixture.read() {
            Ok(document) => document,
            Err(error) => {
                errors.insert(error.to_string());
                continue;
            }
        };
        if is_known_file(&document) {
            errors.extend(
                check_known_file(fixture).err().map(|error| format!("{}:{error}", fixture.shown())),
            );
            continue;
        }
        let extensions: &[&str] =
            if fixture.syntax == Syntax::Yaml { &["json"] } else { &["yml", "yaml"] };
        let others: Vec<_> = extensions
            .iter()
            .map(|extension| fixture.sibling(extension))
            .filter(|other| other.location.is_file())
            .collect();
        errors.extend(
            others
                .iter()
                .filter_map(|other| twins::compare((fixture, &document), other).err())
                .map(|error| error.to_string()),
        );
        // Of two twins it is the YAML that runs, so that is the one checked if both were named.
        let is_named = |other: &Fixture| {
            fixtures.binary_search_by(|named| named.location.cmp(&other.location)).is_ok()
        };
        if fixture.syntax == Syntax::Yaml || !others.iter().any(is_named) {
            refusals.extend(refused_cases(fixture, &document));
            if Format::of(&document).is_none() {
                survey.add(fixture.shown(), &document);
            }
        }
    }
    survey.suggestions().iter().for_each(print_suggestion);
    if strict {
        errors.append(&mut refusals);
    }
    refusals.iter().for_each(|refusal| eprintln!("warning: {refusal}"));
    errors.iter().for_each(|error| eprintln!("error: {error}"));
    print(&format!(
        "checked {} files: {} errors, {} warnings\n",
        fixtures.len(),
        errors.len(),
        refusals.len()
    ))?;
    Ok(if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn is_known_file(document: &Node) -> bool {
    let is_entry =
        |entry: &Node| entry.has_any(&["test", "tests"]) && entry.has_any(&["skip", "expect_fail"]);
    document.has_any(&["version"]) && document.list("cases").iter().any(is_entry)
}

fn check_known_file(file: &Fixture) -> std::result::Result<(), ReadError> {
    check_entries(&known::entries(&read::content(&file.location)?)?)
}

/// The report of each case that its runner would fail before calling any driver.
fn refused_cases(fixture: &Fixture, document: &Node) -> Vec<String> {
    if spec_planner::mongodb::formats::lacks_schema_version(document) {
        let remedy = "so no runner recognises it; add one, such as \"1.0\"";
        return vec![format!("{}: the file has no `schemaVersion`, {remedy}", fixture.shown())];
    }
    let has_no_cases = document.get("tests").and_then(Node::items).is_some_and(<[_]>::is_empty);
    if has_no_cases && Format::of(document).is_none_or(|format| !format.needs_cases) {
        return vec![format!(
            "{}: `tests` is empty, so the file gives no test; add a case, or remove the file",
            fixture.shown()
        )];
    }
    let file = (&*fixture.location.to_string_lossy(), document);
    let loaded = Loaded::new(&[file], Runners::default(), Duration::ZERO);
    loaded
        .entries()
        .filter(|entry| entry.format.is_some())
        .filter_map(|entry| loaded.validate(&entry).err())
        .collect()
}
