//! Reads the JSON reports of any release, and merges them into one.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::Error as _;
use serde_json::Value;

use super::cell::{Cell, Seconds, Status};
use super::error::{Disagreement, ReportError};
use super::json::VERSION;
use super::matrix::Report;
use super::suite::{Case, Counts, Outcome, Suite, Tally, Unnamed, test_name};
use crate::system::files;

#[derive(Deserialize)]
struct SavedCell {
    server: Option<String>,
    cell: Option<String>,
    #[serde(default)]
    status: Status,
    seconds: Option<Seconds>,
    suites: BTreeMap<String, SavedSuite>,
}

#[derive(Deserialize)]
struct SavedSuite {
    #[serde(flatten)]
    counts: Counts,
    cases: Option<BTreeMap<String, Case>>,
    #[serde(default)]
    failed_tests: Vec<String>,
    #[serde(default)]
    failed_by_cause: Tally,
    #[serde(default)]
    expected_failures_by_reason: Tally,
    #[serde(default)]
    ignored_by_reason: Tally,
}

/// The cells of all the reports at `paths`. The parts of each cell are merged.
pub(crate) fn read(paths: &[PathBuf]) -> Result<Report, ReportError> {
    let mut parts = Vec::new();
    for path in paths {
        parts.extend(cells_in(path)?.into_iter().map(|cell| (path.as_path(), cell)));
    }
    let mut cells: Vec<Cell> = Vec::new();
    for (path, part) in &parts {
        let Some(whole) = cells.iter_mut().find(|cell| cell.name == part.name) else {
            cells.push(part.clone());
            continue;
        };
        merge(whole, part).map_err(|Conflict { suite, test, first, second }| {
            let has_it = |cell: &Cell| {
                cell.name == part.name
                    && cell.suites.get(suite).is_some_and(|own| own.cases.contains_key(test))
            };
            let first_path =
                parts.iter().find(|(_, cell)| has_it(cell)).map_or(*path, |(path, _)| path);
            ReportError::Disagreement(Box::new(Disagreement {
                test: test_name(suite, test),
                cell: part.name.clone(),
                first: first.verb(),
                first_path: first_path.to_owned(),
                second: second.verb(),
                second_path: path.to_path_buf(),
            }))
        })?;
    }
    cells.sort_by_key(|cell| cell.server.as_ref().map(|server| (server.version, server.topology)));
    Ok(Report { was_saved: true, ..Report::new(cells) })
}

fn cells_in(path: &Path) -> Result<Vec<Cell>, ReportError> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    let malformed = |cause| ReportError::Malformed { path: path.to_owned(), cause };
    let json = on_one_line(serde_json::from_slice(&files::read(path)?).map_err(malformed)?);
    match Head::deserialize(&json).map_err(malformed)?.version {
        VERSION => {}
        version => return Err(ReportError::TooNew { path: path.to_owned(), version }),
    }
    let cells = json["cells"].as_array().filter(|cells| !cells.is_empty());
    let read_cell = |json| {
        let saved = SavedCell::deserialize(json).map_err(malformed)?;
        let server = saved.server.as_deref().map(str::parse).transpose();
        let mut cell =
            Cell::new(server.map_err(|cause| malformed(serde_json::Error::custom(cause)))?);
        (cell.name, cell.status, cell.seconds) =
            (saved.cell.unwrap_or(cell.name), saved.status, saved.seconds);
        for (name, saved) in saved.suites {
            let inconsistent =
                || ReportError::Inconsistent { path: path.to_owned(), suite: name.clone() };
            let (counts, suite) = (saved.counts, suite_of(&name, saved));
            cell.suites.insert(
                name.clone(),
                Some(suite).filter(|suite| suite.counts() == counts).ok_or_else(inconsistent)?,
            );
        }
        Ok(cell)
    };
    cells.map_or(std::slice::from_ref(&json), Vec::as_slice).iter().map(read_cell).collect()
}

/// A file may come from anywhere, and its text must not drive the terminal.
fn on_one_line(json: Value) -> Value {
    match json {
        Value::String(text) => spec_core::one_line(&text).into(),
        Value::Array(items) => items.into_iter().map(on_one_line).collect(),
        Value::Object(entries) => entries
            .into_iter()
            .map(|(key, value)| (spec_core::one_line(&key), on_one_line(value)))
            .collect(),
        other => other,
    }
}

fn suite_of(name: &str, saved: SavedSuite) -> Suite {
    if let Some(cases) = saved.cases {
        let module = test_name(name, "");
        let within_suite = |(test, case): (String, _)| {
            (test.strip_prefix(&module).unwrap_or(&test).to_owned(), case)
        };
        return Suite { cases: cases.into_iter().map(within_suite).collect(), unnamed: None };
    }
    let cause = saved.failed_by_cause.keys().next().filter(|_| saved.failed_by_cause.len() == 1);
    let failure = Case::failure(
        cause.map_or("this older report does not give each test's cause", String::as_str),
    );
    let unnamed = Unnamed {
        counts: Counts { failed: 0, ..saved.counts },
        expected_failures: saved.expected_failures_by_reason,
        ignored: saved.ignored_by_reason,
    };
    Suite {
        cases: saved.failed_tests.into_iter().map(|test| (test, failure.clone())).collect(),
        unnamed: Some(unnamed),
    }
}

/// Two outcomes of one case.
struct Conflict<'a> {
    suite: &'a str,
    test: &'a str,
    first: Outcome,
    second: Outcome,
}

fn merge<'a>(whole: &mut Cell, part: &'a Cell) -> Result<(), Conflict<'a>> {
    whole.status = whole.status.max(part.status);
    whole.seconds = whole.seconds.zip(part.seconds).map(|(sum, more)| Seconds {
        servers: sum.servers + more.servers,
        build: sum.build + more.build,
        tests: sum.tests + more.tests,
    });
    for (suite, more) in &part.suites {
        let merged = whole.suites.entry(suite.clone()).or_default();
        for (test, case) in &more.cases {
            match merged.cases.entry(test.clone()) {
                Entry::Vacant(place) => drop(place.insert(case.clone())),
                Entry::Occupied(first) if first.get().outcome == case.outcome => {}
                Entry::Occupied(first) => {
                    return Err(Conflict {
                        suite,
                        test,
                        first: first.get().outcome,
                        second: case.outcome,
                    });
                }
            }
        }
        if let Some(more) = &more.unnamed {
            let sum = merged.unnamed.get_or_insert_default();
            sum.counts = [sum.counts, more.counts].into_iter().sum();
            for (sum, more) in [
                (&mut sum.expected_failures, &more.expected_failures),
                (&mut sum.ignored, &more.ignored),
            ] {
                more.iter()
                    .for_each(|(reason, count)| *sum.entry(reason.clone()).or_default() += count);
            }
        }
    }
    Ok(())
}
