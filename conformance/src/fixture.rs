//! Fixtures that are loaded, altered and run at run time.

use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use spec_core::files::find;
use spec_core::files::glob::Glob;
use spec_core::mongodb::Observes;
use spec_planner::Node;
use spec_planner::mongodb::Runners;
use spec_planner::read::{self, Syntax};
use spec_runtime::__private::{Loaded, Runner};

/// A fixture.
pub struct Fixture {
    /// Its path from its root.
    pub path: String,
    /// What it holds.
    pub document: Node,
    /// Each case's timeout.
    pub timeout: Duration,
}

impl Fixture {
    /// The fixture `path`, which holds `source`.
    pub fn new(path: &str, source: impl Into<Vec<u8>>) -> Self {
        let source = source.into();
        let document = read::bytes(&source, Syntax::of(path).unwrap_or(Syntax::Yaml))
            .unwrap_or_else(|error| panic!("{path}:{error}"));
        Self { path: path.to_owned(), document, timeout: Duration::from_secs(30) }
    }

    /// Every fixture under `root` that matches `pattern`; there must be some.
    pub fn all(root: &Path, pattern: &str) -> Vec<Self> {
        let found = find::suite(root, &Glob::new(pattern).unwrap(), &[], None).unwrap();
        assert!(!found.is_empty(), "nothing under {} matches {pattern}", root.display());
        found
            .iter()
            .map(|file| Self::new(&file.path, std::fs::read(&file.location).unwrap()))
            .collect()
    }

    /// What it holds, as plain JSON.
    pub fn value(&self) -> Value {
        serde_json::from_str(&self.document.to_json()).unwrap()
    }

    /// Plans `document` as if this file held it, for the server that `SPEC_SERVER` declares.
    pub fn load(&self, document: &Node) -> Loaded {
        let server = std::env::var("SPEC_SERVER").ok().and_then(|declared| declared.parse().ok());
        let runners = Runners { server, observes: Observes::ALL, ..Runners::default() };
        Loaded::new(&[(&self.path, document)], runners, self.timeout)
    }

    /// Runs each case that is not ignored and that `is_wanted` accepts. Gives its name and verdict.
    pub fn run_where<D>(
        &self,
        runners: &[Runner<D>],
        is_wanted: impl Fn(&Value) -> bool,
    ) -> Vec<(String, Result<(), String>)> {
        let loaded = self.load(&self.document);
        let entries = loaded.entries().filter(|entry| entry.ignored.is_none());
        let wanted =
            entries.filter(|entry| is_wanted(&serde_json::from_str(entry.case_json).unwrap()));
        wanted.map(|entry| (entry.name.to_owned(), loaded.run(&entry, runners))).collect()
    }

    /// Runs its first case. An error is the report.
    pub fn run<D>(&self, runners: &[Runner<D>]) -> Result<(), String> {
        let loaded = self.load(&self.document);
        loaded.run(&loaded.entries().next().expect("the fixture has a case"), runners)
    }
}

/// Asserts that a case failed, with a report that has each of `expected` in it.
#[track_caller]
pub fn says(outcome: Result<(), String>, expected: &[&str]) {
    let report = outcome.expect_err("the case passed");
    expected.iter().for_each(|text| assert!(report.contains(text), "no {text:?} in:\n{report}"));
}
