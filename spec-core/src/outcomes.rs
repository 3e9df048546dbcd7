//! How tests tell `cargo spec test` their outcomes.
//!
//! Each test appends a line to a file. Unlike a test runner's output, that is the same under
//! libtest and nextest, with any flags.

use std::env;
use std::fs::OpenOptions;
use std::io::{self, Write};

/// Names the file to append to.
pub const FILE_VARIABLE: &str = "SPEC_OUTCOMES";
/// Holds the command that a failure suggests in place of `cargo test`.
pub const RERUN_VARIABLE: &str = "SPEC_RERUN";

/// How a test ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It ran and passed.
    Passed,
    /// It failed, or never finished.
    Failed,
    /// It failed, as `expect_fail` declares.
    ExpectedFailure,
    /// It is marked `#[ignore]`.
    Ignored,
}

/// One line of the file.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// The package that holds the suite.
    pub package: &'a str,
    /// The suite's module, starting with its crate.
    pub suite: &'a str,
    /// The test's name within the suite.
    pub test: &'a str,
    /// How it ended.
    pub outcome: Outcome,
    /// The reason declared for that, on one line. For a pass, the fail points that never fired.
    pub reason: &'a str,
}

/// Whether anyone is collecting outcomes.
pub fn are_wanted() -> bool {
    env::var_os(FILE_VARIABLE).is_some()
}

impl<'a> Record<'a> {
    /// Appends the record, if anyone is collecting outcomes.
    pub fn append(&self) -> io::Result<()> {
        let Some(path) = env::var_os(FILE_VARIABLE) else { return Ok(()) };
        let Self { package, suite, test, outcome, reason } = self;
        // One write, so that lines from parallel tests do not mix.
        let line = format!("{package}\t{suite}\t{test}\t{outcome:?}\t{reason}\n");
        OpenOptions::new().append(true).open(path)?.write_all(line.as_bytes())
    }

    /// Reads a line that [`append`](Self::append) wrote.
    pub fn parse(line: &'a str) -> Option<Self> {
        let [package, suite, test, outcome, reason] =
            line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let outcomes =
            [Outcome::Passed, Outcome::Failed, Outcome::ExpectedFailure, Outcome::Ignored];
        let outcome = outcomes.into_iter().find(|known| format!("{known:?}") == outcome)?;
        Some(Self { package, suite, test, outcome, reason })
    }
}
