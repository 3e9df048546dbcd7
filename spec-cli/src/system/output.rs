//! Standard output.

use std::io::{self, Write};

use super::error::{Result, cannot};

/// Writes to standard output. A reader that has stopped reading is no error.
pub(crate) fn print(text: &str) -> Result {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.map_err(cannot("write the output")),
    }
}
