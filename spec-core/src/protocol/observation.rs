//! How tests tell `cargo spec bless` what a `known` file should say.

use std::io;

use super::lines;

/// Names the file to append to.
pub const FILE_VARIABLE: &str = "SPEC_BLESS";

/// The kinds of thing that a test can tell `bless`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    /// A test fails, and no entry says so or its entry expects another failure. The message is
    /// for a `cargo spec` that knows no exact pins.
    Fails,
    /// A test passes, though its entry says that it fails.
    Passes,
    /// A test ended as the file says.
    Agrees,
    /// An entry names no test.
    Stale,
    /// The suite has this test, so an entry may be moved to it.
    Exists,
    /// The suite was built with the known file whose hash is the message.
    BuiltWith,
    /// A test fails in a way that is not recorded. The message is the cause, and its pins follow.
    Cause,
    /// The message is the cause of a failure, and names something that the driver lacks, so no pin is
    /// needed.
    Lack,
    /// The message is the exact pin of the test's next mismatch.
    Pin,
    /// The message is a line of the [`Failed`](super::failed::Failed) of a failure that is not recorded.
    /// It says all that `Fails`, `Cause`, `Lack` and `Pin` say to an older `cargo spec`.
    Failed,
    /// A test timed out, lost its server, or failed in a way that cannot be pinned.
    NoVerdict,
    /// The suite has this test. The message is the hashes of its case, with and without its description.
    Case,
    /// The message is a `when` predicate that holds.
    Holds,
}

/// Every kind of finding. A line of version 1 is written only for the first [`KINDS_IN_VERSION_1`].
const FINDINGS: [Finding; 13] = {
    use Finding::*;
    [
        Fails, Passes, Agrees, Stale, Exists, BuiltWith, Cause, Lack, Pin, Failed, NoVerdict, Case,
        Holds,
    ]
};
const KINDS_IN_VERSION_1: usize = 9;

/// One line of the file of observations.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    /// The path of the `known` file.
    pub file: &'a str,
    /// The suite's package and module. Empty in a line of version 1.
    pub suite: &'a str,
    /// The kind of this observation.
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

/// The message of [`Finding::BuiltWith`], for a known file with this `content`.
pub fn fingerprint(content: &[u8]) -> String {
    format!("{} {:08x}", content.len(), crate::stable_hash(&String::from_utf8_lossy(content)))
}

impl<'a> Observation<'a> {
    /// Appends the observation, if anyone is collecting them.
    pub fn append(&self) -> io::Result<()> {
        let Self { file, suite, finding, test, line, governs, message } = self;
        let fields = format!("{finding:?}\t{test}\t{line}\t{governs}\t{message}\t{file}");
        let is_old = FINDINGS[..KINDS_IN_VERSION_1].contains(finding);
        let first = if is_old { format!("{fields}\n") } else { String::new() };
        lines::append(FILE_VARIABLE, &format!("{first}2\t{suite}\t{fields}\n"))
    }

    /// Reads a line that [`append`](Self::append) wrote, in any version.
    pub fn parse(line: &'a str) -> Option<Self> {
        let (suite, fields) = match lines::versioned(line) {
            (1, fields) => ("", fields),
            (_, fields) => fields.split_once('\t')?,
        };
        let [finding, test, line, governs, message, file] =
            fields.splitn(6, '\t').collect::<Vec<_>>().try_into().ok()?;
        let finding = FINDINGS.into_iter().find(|known| format!("{known:?}") == finding)?;
        let (line, governs) = (line.parse().ok()?, governs.parse().ok()?);
        Some(Self { file, suite, finding, test, line, governs, message })
    }
}
