//! The conformance report: how each suite's cases ended.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use spec_core::outcomes::{Outcome, Record};
use spec_planner::server::ServerFacts;

use crate::output::Result;

const COLUMNS: [&str; 5] = ["suite", "passed", "failed", "expected failures", "ignored"];

/// Where `--report` asks for the report, in the format that the extension names.
#[derive(Clone)]
pub(crate) struct ReportFile {
    path: PathBuf,
    render: fn(&Conformance) -> String,
}

impl ReportFile {
    pub(crate) fn new(path: OsString) -> Result<Self> {
        let path = PathBuf::from(path);
        let render = match path.extension().and_then(|extension| extension.to_str()) {
            Some("md") => Conformance::to_markdown,
            Some("json") => Conformance::to_json,
            _ => {
                return Err(format!(
                    "--report {} has no known format; end its name in .md or .json",
                    path.display()
                ));
            }
        };
        Ok(Self { path, render })
    }

    pub(crate) fn write(&self, conformance: &Conformance) -> Result {
        let written = self
            .path
            .parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(&self.path, (self.render)(conformance)));
        written.map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }
}

pub(crate) struct Conformance {
    server: Option<ServerFacts>,
    suites: BTreeMap<String, Tally>,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: Vec<String>,
    /// The passes in which a fail point never fired, with its name.
    idle_fail_points: BTreeMap<String, String>,
    /// The number of cases with each reason.
    expected_failures: BTreeMap<String, usize>,
    ignored: BTreeMap<String, usize>,
}

impl Tally {
    fn counts(&self) -> [usize; 4] {
        [
            self.passed,
            self.failed.len(),
            self.expected_failures.values().sum(),
            self.ignored.values().sum(),
        ]
    }

    /// Each count that has a reason, as "3 ignored" with that reason.
    fn reasons(&self) -> impl Iterator<Item = (String, &str)> {
        [("expected to fail", &self.expected_failures), ("ignored", &self.ignored)]
            .into_iter()
            .flat_map(|(kind, reasons)| {
                reasons
                    .iter()
                    .map(move |(reason, count)| (format!("{count} {kind}"), reason.as_str()))
            })
    }
}

impl Conformance {
    /// `outcomes` is what the tests wrote.
    pub(crate) fn new(server: Option<ServerFacts>, outcomes: &str) -> Self {
        let mut last = BTreeMap::new();
        for record in outcomes.lines().filter_map(Record::parse) {
            let known = last.entry((record.package, record.suite, record.test)).or_insert(record);
            // An ignored test that was run all the same counts as what it did.
            if record.outcome != Outcome::Ignored {
                *known = record;
            }
        }
        let mut suites: BTreeMap<String, Tally> = BTreeMap::new();
        for Record { package, suite, test, outcome, reason } in last.into_values() {
            let tally = suites.entry(format!("{package} {suite}")).or_default();
            match outcome {
                Outcome::Passed => {
                    tally.passed += 1;
                    if !reason.is_empty() {
                        tally.idle_fail_points.insert(test.to_owned(), reason.to_owned());
                    }
                }
                Outcome::Failed => tally.failed.push(test.to_owned()),
                Outcome::ExpectedFailure => {
                    *tally.expected_failures.entry(reason.to_owned()).or_default() += 1
                }
                Outcome::Ignored => *tally.ignored.entry(reason.to_owned()).or_default() += 1,
            }
        }
        Self { server, suites }
    }

    fn title(&self) -> String {
        match &self.server {
            Some(server) => {
                format!("Conformance on MongoDB {} {}", server.version, server.topology.name())
            }
            None => "Conformance with no server".to_owned(),
        }
    }

    /// How many tests failed.
    pub(crate) fn failures(&self) -> usize {
        self.suites.values().map(|tally| tally.failed.len()).sum()
    }

    fn total(&self) -> [usize; 4] {
        std::array::from_fn(|column| self.suites.values().map(|tally| tally.counts()[column]).sum())
    }

    pub(crate) fn to_text(&self) -> String {
        if self.suites.is_empty() {
            return String::new();
        }
        let width = self.suites.keys().map(String::len).fold(COLUMNS[0].len(), usize::max);
        let row = |name: &str, counts: [usize; 4]| {
            let cells = counts
                .iter()
                .zip(&COLUMNS[1..])
                .map(|(count, column)| format!("  {count:>0$}", column.len()));
            format!("{name:width$}{}\n", cells.collect::<String>())
        };
        let mut text =
            format!("\n{}\n\n{:width$}  {}\n", self.title(), COLUMNS[0], COLUMNS[1..].join("  "));
        for (name, tally) in &self.suites {
            text += &row(name, tally.counts());
            text.extend(tally.reasons().map(|(count, reason)| format!("    {count}: {reason}\n")));
            text.extend(
                tally
                    .idle_fail_points
                    .iter()
                    .map(|(test, name)| format!("    passed, but {name} never fired: {test}\n")),
            );
        }
        text + &row("total", self.total())
    }

    fn to_markdown(&self) -> String {
        let row = |name: &str, counts: [usize; 4]| {
            format!("| {name} | {} |\n", counts.map(|count| count.to_string()).join(" | "))
        };
        let mut text = format!(
            "# {}\n\n| {} |\n| --- |{}\n",
            self.title(),
            COLUMNS.join(" | "),
            " ---: |".repeat(4)
        );
        text.extend(
            self.suites.iter().map(|(name, tally)| row(&format!("`{name}`"), tally.counts())),
        );
        text += &row("**total**", self.total());
        for (name, tally) in &self.suites {
            let failed = tally.failed.iter().map(|test| format!("- failed: `{test}`\n"));
            let idle = tally.idle_fail_points.iter().map(|(test, name)| {
                format!("- passed, but {} never fired: `{test}`\n", markdown_text(name))
            });
            let details: String = failed
                .chain(idle)
                .chain(
                    tally
                        .reasons()
                        .map(|(count, reason)| format!("- {count}: {}\n", markdown_text(reason))),
                )
                .collect();
            if !details.is_empty() {
                text += &format!("\n## `{name}`\n\n{details}");
            }
        }
        text
    }

    fn to_json(&self) -> String {
        let counts = |[passed, failed, expected_failures, ignored]: [usize; 4]| json!({ "passed": passed, "failed": failed, "expected_failures": expected_failures, "ignored": ignored });
        let suite = |(name, tally): (&String, &Tally)| {
            let mut suite = counts(tally.counts());
            suite["failed_tests"] = json!(tally.failed);
            suite["expected_failures_by_reason"] = json!(tally.expected_failures);
            suite["ignored_by_reason"] = json!(tally.ignored);
            suite["fail_points_never_fired"] = json!(tally.idle_fail_points);
            (name.clone(), suite)
        };
        let (server, suites) = (
            self.server.as_ref().map(ServerFacts::to_string),
            self.suites.iter().map(suite).collect::<Value>(),
        );
        format!(
            "{:#}\n",
            json!({ "version": 1, "server": server, "total": counts(self.total()), "suites": suites })
        )
    }
}

/// A reason may come from a fixture, and must not become a link or a tag.
fn markdown_text(text: &str) -> String {
    text.chars()
        .flat_map(|character| {
            r"\`*_[]<>|&!#~@$".contains(character).then_some('\\').into_iter().chain([character])
        })
        .collect()
}
