//! The files of tab-separated lines through which tests talk to `cargo spec`.
//!
//! The two are installed apart, so either may be the older. A line of version 1 has no number. A
//! later line starts with its version, and follows a line of version 1 for an older `cargo spec`.
//! A reader passes over a field or a kind of line that it does not know, so those can be added to a version.

use std::fmt;
use std::fs::OpenOptions;
use std::io::{self, Write};

/// The newest version of the lines.
pub const VERSION: u32 = 2;

/// Appends `lines` to the file that `variable` names, if it is set.
pub(crate) fn append(variable: &str, lines: &str) -> io::Result<()> {
    let Some(path) = std::env::var_os(variable) else { return Ok(()) };
    // A single write keeps the lines of parallel tests from mixing.
    OpenOptions::new().append(true).open(path)?.write_all(lines.as_bytes())
}

/// The version of `line`, and its fields.
pub(crate) fn versioned(line: &str) -> (u32, &str) {
    let numbered =
        line.split_once('\t').and_then(|(first, rest)| Some((first.parse().ok()?, rest)));
    numbered.unwrap_or((1, line))
}

/// The tests wrote lines of this version, which is newer than [`VERSION`].
#[derive(Debug)]
pub struct TooNew(u32);

impl fmt::Display for TooNew {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the tests report in version {}, and this `cargo spec` reads up to {VERSION}; \
             install the `cargo spec` that goes with your spec-runtime",
            self.0
        )
    }
}

impl std::error::Error for TooNew {}

/// Fails if the tests wrote lines that are too new to be read.
pub fn check_versions(lines: &str) -> Result<(), TooNew> {
    let too_new = lines.lines().map(|line| versioned(line).0).find(|version| *version > VERSION);
    too_new.map_or(Ok(()), |version| Err(TooNew(version)))
}
