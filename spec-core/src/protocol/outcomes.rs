//! How tests tell `cargo spec test` their outcomes.
//!
//! Each test appends a line to a file. Unlike a test runner's output, that is the same under
//! libtest and nextest, with any flags.

use std::{env, io};

use super::lines;

/// Names the file to append to.
pub const FILE_VARIABLE: &str = "SPEC_OUTCOMES";
/// Holds the command that a failure suggests in place of `cargo test`.
pub const RERUN_VARIABLE: &str = "SPEC_RERUN";

/// The cause of a test that began and never reported its end.
pub const UNFINISHED: &str = "the test process ended while the case was running";

/// The cause of a test that is declared to fail in a known file, and whose case passes.
pub const NOW_PASSES_KNOWN: &str = "the case now passes; run `cargo spec bless` to record that";
/// The cause of a test that is declared to fail in the attribute, and whose case passes.
pub const NOW_PASSES_ATTRIBUTE: &str = "the case now passes; remove it from `expect_fail`";

/// How a test ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The test ran and passed.
    Passed,
    /// The test failed, or never finished.
    Failed,
    /// The test failed, as `expect_fail` declares.
    ExpectedFailure,
    /// The test is marked `#[ignore]`.
    Ignored,
}

/// One line of the file of outcomes.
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
    /// The cause by which the report groups this failure with others. It is empty for a pass, and in a
    /// line of version 1.
    pub cause: &'a str,
    /// The command that runs it again, if it failed.
    pub rerun: &'a str,
    /// Whether its input is to be refused, in a format that has such cases.
    pub is_invalid_input: bool,
    /// The file in which it is written. Empty if that is not known.
    pub file: &'a str,
    /// The case's line in that file.
    pub line: Option<usize>,
    /// How long it ran.
    pub seconds: Option<f64>,
}

/// Whether anyone is collecting outcomes.
pub fn are_wanted() -> bool {
    env::var_os(FILE_VARIABLE).is_some()
}

impl<'a> Record<'a> {
    /// Appends the record, if anyone is collecting outcomes.
    pub fn append(&self) -> io::Result<()> {
        let Self {
            package,
            suite,
            test,
            outcome,
            reason,
            cause,
            rerun,
            is_invalid_input,
            file,
            line,
            seconds,
        } = self;
        let line = line.map(|line| line.to_string()).unwrap_or_default();
        let seconds = seconds.map(|seconds| format!("{seconds:.6}")).unwrap_or_default();
        let first = format!("{package}\t{suite}\t{test}\t{outcome:?}\t{reason}");
        let second =
            format!("2\t{first}\t{cause}\t{rerun}\t{is_invalid_input}\t{file}\t{line}\t{seconds}");
        lines::append(FILE_VARIABLE, &format!("{first}\n{second}\n"))
    }

    /// Reads a line that [`append`](Self::append) wrote, in any version.
    pub fn parse(line: &'a str) -> Option<Self> {
        let mut fields = lines::versioned(line).1.split('\t');
        let [
            package,
            suite,
            test,
            outcome,
            reason,
            cause,
            rerun,
            is_invalid_input,
            file,
            line,
            seconds,
        ] = [(); 11].map(|()| fields.next().unwrap_or_default());
        let outcomes =
            [Outcome::Passed, Outcome::Failed, Outcome::ExpectedFailure, Outcome::Ignored];
        let outcome = outcomes.into_iter().find(|known| format!("{known:?}") == outcome)?;
        let is_invalid_input = is_invalid_input == "true";
        let (line, seconds) = (line.parse().ok(), seconds.parse().ok());
        Some(Self {
            package,
            suite,
            test,
            outcome,
            reason,
            cause,
            rerun,
            is_invalid_input,
            file,
            line,
            seconds,
        })
    }
}
