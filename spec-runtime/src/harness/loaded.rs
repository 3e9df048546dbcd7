//! A suite of one file that is made at run time, with no compiler: for `cargo spec check`, and for
//! testing the runners on thousands of altered fixtures.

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
use crate::value::embedded::Json;

/// A fixture, planned. Like a compiled suite, it is never freed.
#[derive(Clone, Copy)]
pub struct Loaded(&'static Suite);

impl Loaded {
    /// Plans `document`. Its requirements are read from `source`, the file at `path`.
    pub fn new(
        path: &str,
        source: &[u8],
        document: &Node,
        settings: &Settings,
        timeout: Duration,
    ) -> Self {
        let (records, text) =
            plan::pack(&Plan::new(vec![FixturePlan::new(path, document, settings)], "", settings));
        Self(Box::leak(Box::new(Suite {
            origin: crate::__spec_origin!("."),
            item: "",
            root: ".",
            shown_root: ".",
            pattern: "*",
            excludes: &[],
            sources: vec![&*source.to_vec().leak()].leak(),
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
        Json(entry.file_json).path_to(Json(entry.case_json))
    }

    /// Runs a case. An error is its report.
    pub fn run<D>(self, entry: &Entry<'static>, runners: &[Runner<D>]) -> Result<(), String> {
        let timeout = Duration::from_millis(self.0.timeout_ms);
        let verdict = execute(self.0, entry, timeout, runner_for(entry, runners));
        verdict.map(drop).map_err(|failure| report::render(self.0, entry, &failure))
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
