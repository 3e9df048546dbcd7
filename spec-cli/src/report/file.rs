//! The report as Markdown and as JSON.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use spec_planner::mongodb::server::ServerFacts;

use super::tally::{COLUMNS, Conformance, Failed, Score, Tally, by_cause};
use crate::system::output::Result;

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
            Some("md") => to_markdown,
            Some("json") => to_json,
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

fn to_markdown(conformance: &Conformance) -> String {
    let row = |name: &str, counts: [usize; 4]| {
        format!("| {name} | {} |\n", counts.map(|count| count.to_string()).join(" | "))
    };
    let (title, headings) = (conformance.title(), COLUMNS.join(" | "));
    let mut text = format!("# {title}\n\n| {headings} |\n| --- |{}\n", " ---: |".repeat(4));
    for (name, tally) in &conformance.suites {
        text += &row(&format!("`{name}`"), tally.counts());
    }
    text += &row("**total**", conformance.total());
    for (name, tally) in &conformance.suites {
        let details = markdown_details(tally);
        if !details.is_empty() {
            text += &format!("\n## `{name}`\n\n{details}");
        }
    }
    text
}

fn markdown_details(tally: &Tally) -> String {
    let mut text = String::new();
    for Failed { test, cause, .. } in by_cause(&tally.failed).concat() {
        text += &format!("- failed: `{test}`\n  - {}\n", markdown_text(cause));
    }
    for (test, name) in &tally.idle_fail_points {
        text += &format!("- passed, but {} never fired: `{test}`\n", markdown_text(name));
    }
    for (subject, remark) in tally.remarks() {
        text += &format!("- {subject}: {}\n", markdown_text(&remark));
    }
    text
}

fn to_json(conformance: &Conformance) -> String {
    let counts = |[passed, failed, expected_failures, ignored]: [usize; 4]| json!({ "passed": passed, "failed": failed, "expected_failures": expected_failures, "ignored": ignored });
    let causes = |failures: &[Failed]| -> Value {
        by_cause(failures).iter().map(|group| (group[0].cause.clone(), group.len())).collect()
    };
    let score = |Score { passed, ran }| json!({ "passed": passed, "ran": ran });
    let suite = |(name, tally): (&String, &Tally)| {
        let mut suite = counts(tally.counts());
        suite["failed_tests"] = tally.failed.iter().map(|failed| failed.test.clone()).collect();
        suite["failed_by_cause"] = causes(&tally.failed);
        suite["expected_failures_by_reason"] = json!(tally.expected_failures);
        suite["expected_failures_by_cause"] = causes(&tally.failed_as_declared);
        suite["ignored_by_reason"] = json!(tally.ignored);
        suite["fail_points_never_fired"] = json!(tally.idle_fail_points);
        if tally.invalid_input.ran > 0 {
            suite["valid_input"] = score(tally.valid_input);
            suite["invalid_input"] = score(tally.invalid_input);
        }
        (name.clone(), suite)
    };
    let server = conformance.server.as_ref().map(ServerFacts::to_string);
    let (total, suites) =
        (counts(conformance.total()), conformance.suites.iter().map(suite).collect::<Value>());
    format!("{:#}\n", json!({ "version": 1, "server": server, "total": total, "suites": suites }))
}

/// A reason may come from a fixture, and must not become a link or a tag.
fn markdown_text(text: &str) -> String {
    text.chars()
        .flat_map(|character| {
            r"\`*_[]<>|&!#~@$".contains(character).then_some('\\').into_iter().chain([character])
        })
        .collect()
}
