//! A suite that is made at run time, with no compiler: for `cargo spec`, and for testing
//! the runners on thousands of altered fixtures.

use std::time::Duration;

use spec_core::ValuePath;
use spec_core::table::{Entry, Table};
use spec_planner::Node;
use spec_planner::mongodb::Runners;
use spec_planner::plan::{self, FixturePlan, Plan};

use super::module::{Module, execute, fields, runner_for};
use crate::failure::Checked;
use crate::harness::{Suite, report};
use crate::mongodb::formats::runner::{Run, Runner};
use crate::mongodb::formats::runners::readers;
use crate::mongodb::run::Scope;
use crate::mongodb::server::Server;

/// Fixtures, planned. Like a compiled suite, they are never freed.
#[derive(Clone, Copy)]
pub struct Loaded(&'static Module);

impl Loaded {
    /// Plans `files`, each a path and its document, which are in order of path.
    pub fn new(files: &[(&str, &Node)], runners: Runners, timeout: Duration) -> Self {
        let (observes, settings) = (runners.observes, runners.into_settings());
        let plans =
            files.iter().map(|(path, document)| FixturePlan::new(path, document, &settings));
        let (records, text) = plan::pack(&Plan::new(plans.collect(), "", &settings));
        let table = Table { records: records.leak(), text: text.leak() };
        let bare = Suite::without_options(
            crate::__spec_origin!(".", ""),
            table,
            timeout.as_millis().try_into().unwrap_or(u64::MAX),
            false,
            None,
        );
        let suite = Box::leak(Box::new(Suite { root: ".", shown_root: ".", ..bare }));
        Self(Box::leak(Box::new(Module { suite, declared_server: None, observes })))
    }

    /// The suite's cases.
    pub fn entries(self) -> impl Iterator<Item = Entry<'static>> {
        self.0.suite.table.entries()
    }

    /// Where a case is in its file.
    pub fn path_of(entry: &Entry<'static>) -> ValuePath {
        report::source::case_path(entry)
    }

    /// Runs a case. An error is its report.
    pub fn run<D>(self, entry: &Entry<'static>, runners: &[Runner<D>]) -> Result<(), String> {
        self.execute(entry, runners)
            .map_err(|failure| report::render(self.0.suite, entry, &failure))
    }

    /// Runs a case, and gives the cause under which the conformance report lists its failure.
    pub fn cause<D>(self, entry: &Entry<'static>, runners: &[Runner<D>]) -> Option<String> {
        self.execute(entry, runners)
            .err()
            .map(|failure| report::cause(entry, &failure, report::style::Escapes::All))
    }

    fn execute<D>(self, entry: &Entry<'static>, runners: &[Runner<D>]) -> Checked {
        let timeout = Duration::from_millis(self.0.suite.timeout_ms);
        execute(self.0, entry, timeout, runner_for(entry, runners)).map(drop)
    }

    /// Reads a case as its runner would, and runs nothing. An error is its report.
    pub fn validate(self, entry: &Entry<'static>) -> Result<(), String> {
        let read = |(header, case)| {
            let (scope, name, observes) = (Scope::new(Duration::ZERO), entry.name, self.0.observes);
            runner_for(entry, &readers())(&Run {
                scope,
                header,
                case,
                server: None,
                name,
                observes,
            })
        };
        let requirements = entry.requirements.map(Server::unpack).transpose();
        let verdict = requirements.and_then(|_| fields(entry)).and_then(read);
        verdict.map_err(|failure| report::render(self.0.suite, entry, &failure))
    }
}
