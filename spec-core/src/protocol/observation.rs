//! How tests tell `cargo spec bless` what a `known` file should say.

use std::io;

use super::lines;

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
    /// The suite has this test, so an entry may be moved to it.
    Exists,
}

/// One line of the file.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    /// The path of the `known` file.
    pub file: &'a str,
    /// The suite's package and module. Empty in a line of version 1.
    pub suite: &'a str,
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
        let Self { file, suite, finding, test, line, governs, message } = self;
        let fields = format!("{finding:?}\t{test}\t{line}\t{governs}\t{message}\t{file}");
        lines::append(FILE_VARIABLE, &format!("{fields}\n2\t{suite}\t{fields}\n"))
    }

    /// Reads a line that [`append`](Self::append) wrote, in any version.
    pub fn parse(line: &'a str) -> Option<Self> {
        let (suite, fields) = match lines::versioned(line) {
            (1, fields) => ("", fields),
            (_, fields) => fields.split_once('\t')?,
        };
        let [finding, test, line, governs, message, file] =
            fields.splitn(6, '\t').collect::<Vec<_>>().try_into().ok()?;
        let findings = [Finding::Fails, Finding::Passes, Finding::Stale, Finding::Exists];
        let finding = findings.into_iter().find(|known| format!("{known:?}") == finding)?;
        let (line, governs) = (line.parse().ok()?, governs.parse().ok()?);
        Some(Self { file, suite, finding, test, line, governs, message })
    }
}
