//! The files of tab-separated lines through which tests talk to `cargo spec`.
//!
//! The two are installed apart, so either may be the older. A line of version 1 has no number. A
//! later line starts with its version, and follows a line of version 1 for an older `cargo spec`.

use std::fs::OpenOptions;
use std::io::{self, Write};

/// The newest version of the lines.
pub const VERSION: u32 = 2;

/// Appends `lines` to the file that `variable` names, if it is set.
pub(crate) fn append(variable: &str, lines: &str) -> io::Result<()> {
    let Some(path) = std::env::var_os(variable) else { return Ok(()) };
    // One write, so that lines from parallel tests do not mix.
    OpenOptions::new().append(true).open(path)?.write_all(lines.as_bytes())
}

/// The version of `line`, and its fields.
pub(crate) fn versioned(line: &str) -> (u32, &str) {
    let numbered =
        line.split_once('\t').and_then(|(first, rest)| Some((first.parse().ok()?, rest)));
    numbered.unwrap_or((1, line))
}

/// Fails if the tests wrote lines that are too new to be read.
pub fn check_versions(lines: &str) -> Result<(), String> {
    match lines.lines().map(|line| versioned(line).0).find(|version| *version > VERSION) {
        None => Ok(()),
        Some(version) => Err(format!(
            "the tests report in version {version}, and this `cargo spec` reads up to {VERSION}; \
             install the `cargo spec` that goes with your spec-runtime"
        )),
    }
}
