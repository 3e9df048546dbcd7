//! A suite that is made at run time, with no compiler: for `cargo spec`, and for testing
//! the runners on thousands of altered fixtures.

use std::time::Duration;

use spec_core::ValuePath;
use spec_core::table::{Entry, Table};
use spec_planner::Node;
use spec_planner::plan::{self, FixturePlan, Plan, Settings};

use super::acquire::requirements;
use super::module::{execute, fields, runner_for};
use super::report;
use super::suite::Suite;
use crate::formats::given::{Run, Runner};
use crate::formats::runners::readers;
use crate::run::Scope;

/// A fixture that has been read.
pub struct LoadedFile<'a> {
    /// Its path.
    pub path: &'a str,
    /// Its bytes, from which its requirements are read.
    pub source: &'a [u8],
    /// What is to be planned.
    pub document: &'a Node,
}

/// Fixtures, planned. Like a compiled suite, they are never freed.
#[derive(Clone, Copy)]
pub struct Loaded(&'static Suite);

impl Loaded {
    /// Plans `files`, which are in order of path.
    pub fn new(files: &[LoadedFile<'_>], settings: &Settings, timeout: Duration) -> Self {
        let plans = files.iter().map(|file| FixturePlan::new(file.path, file.document, settings));
        let (records, text) = plan::pack(&Plan::new(plans.collect(), "", settings));
        Self(Box::leak(Box::new(Suite {
            origin: crate::__spec_origin!("."),
            item: "",
            root: ".",
            shown_root: ".",
            pattern: "*",
            excludes: &[],
            sources: Vec::from_iter(files.iter().map(|file| &*file.source.to_vec().leak())).leak(),
            table: Table { records: records.leak(), text: text.leak() },
            timeout_ms: timeout.as_millis().try_into().unwrap_or(u64::MAX),
            declared_server: None,
            is_function: false,
            observes: settings.observes,
            strict: None,
            template_keys: &[],
            known: None,
            all_ignored: false,
            should_panic: false,
        })))
    }

    /// Its cases.
    pub fn entries(self) -> impl Iterator<Item = Entry<'static>> {
        self.0.table.entries()
    }

    /// Where a case is in its file.
    pub fn path_of(entry: &Entry<'_>) -> ValuePath {
        report::case_path(entry)
    }

    /// Runs a case. An error is its report.
    pub fn run<D>(self, entry: &Entry<'static>, runners: &[Runner<D>]) -> Result<(), String> {
        let timeout = Duration::from_millis(self.0.timeout_ms);
        let verdict = execute(self.0, entry, timeout, runner_for(entry, runners));
        verdict.map(drop).map_err(|failure| report::render(self.0, entry, &failure))
    }

    /// Runs a case, and gives the cause under which the conformance report lists its failure.
    pub fn cause<D>(self, entry: &Entry<'static>, runners: &[Runner<D>]) -> Option<String> {
        let timeout = Duration::from_millis(self.0.timeout_ms);
        let verdict = execute(self.0, entry, timeout, runner_for(entry, runners));
        verdict.err().map(|failure| report::cause(entry, &failure))
    }

    /// Reads a case as its runner would, and runs nothing. An error is its report.
    pub fn validate(self, entry: &Entry<'static>) -> Result<(), String> {
        let read = |(header, case)| {
            let run = Run {
                scope: Scope::new(Duration::ZERO),
                header,
                case,
                server: None,
                prose: None,
                observes: self.0.observes,
            };
            runner_for(entry, &readers())(&run)
        };
        let verdict = requirements(self.0, entry).and_then(|_| fields(entry)).and_then(read);
        verdict.map_err(|failure| report::render(self.0, entry, &failure))
    }
}
