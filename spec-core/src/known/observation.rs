//! How tests tell `cargo spec bless` what a `known` file should say.

use std::fs::OpenOptions;
use std::io::{self, Write};

/// Names the file to append to.
pub const FILE_VARIABLE: &str = "SPEC_BLESS";

/// What was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    /// A test fails, and no entry says so or its entry has another message.
    Fails,
    /// A test passes, though its entry says that it fails.
    Passes,
    /// An entry names no test.
    Stale,
}

/// One line of the file.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    /// The path of the `known` file.
    pub file: &'a str,
    /// What was found.
    pub finding: Finding,
    /// The test's name as an entry gives it or, for a stale entry, the entry's `test`.
    pub test: &'a str,
    /// The line of the entry that is concerned; 0 for none.
    pub line: usize,
    /// How many tests that entry governs.
    pub governs: usize,
    /// The text to pin a failure to, on one line.
    pub message: &'a str,
}

/// Whether `cargo spec bless` is running the tests.
pub fn are_wanted() -> bool {
    std::env::var_os(FILE_VARIABLE).is_some()
}

impl<'a> Observation<'a> {
    /// Appends the observation, if anyone is collecting them.
    pub fn append(&self) -> io::Result<()> {
        let Some(path) = std::env::var_os(FILE_VARIABLE) else { return Ok(()) };
        let Self { file, finding, test, line, governs, message } = self;
        // One write, so that lines from parallel tests do not mix.
        let line = format!("{finding:?}\t{test}\t{line}\t{governs}\t{message}\t{file}\n");
        OpenOptions::new().append(true).open(path)?.write_all(line.as_bytes())
    }

    /// Reads a line that [`append`](Self::append) wrote.
    pub fn parse(line: &'a str) -> Option<Self> {
        let [finding, test, line, governs, message, file] =
            line.splitn(6, '\t').collect::<Vec<_>>().try_into().ok()?;
        let findings = [Finding::Fails, Finding::Passes, Finding::Stale];
        let finding = findings.into_iter().find(|known| format!("{known:?}") == finding)?;
        Some(Self {
            file,
            finding,
            test,
            line: line.parse().ok()?,
            governs: governs.parse().ok()?,
            message,
        })
    }
}
