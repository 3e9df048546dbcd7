//! What the user is told.

use std::io::{self, Write};

/// An error is a message for the user, with the cause and the remedy.
pub(crate) type Result<T = ()> = std::result::Result<T, String>;

/// Writes to standard output. A reader that has stopped reading is no error.
pub(crate) fn print(text: &str) -> Result {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
