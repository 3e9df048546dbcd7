//! A line that stays at the foot of the terminal, while other programs go on writing above it.

use std::env;
use std::io::{self, Write};

const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";
const ERASE_LINE: &str = "\x1b[2K";

/// Dropping it gives the line back.
#[derive(Default)]
pub(crate) struct StatusLine {
    /// The terminal's height when its last row was set aside.
    rows: Option<u16>,
}

impl StatusLine {
    /// Shows `text`, and says whether the terminal of standard error can do that.
    pub(crate) fn show(&mut self, text: &str) -> bool {
        let is_dumb = env::var_os("TERM").is_some_and(|kind| kind == "dumb");
        let Some((rows @ 3.., columns @ 2..)) = size().filter(|_| !is_dumb) else { return false };
        let mut codes = String::new();
        if self.rows.replace(rows) != Some(rows) {
            // The cursor leaves the last row, and then only the rows above that one scroll.
            codes = format!("\n{SAVE_CURSOR}\x1b[1;{}r{RESTORE_CURSOR}\x1b[1A", rows - 1);
        }
        let text = String::from_iter(text.chars().take(usize::from(columns) - 1));
        write(&format!(
            "{codes}{SAVE_CURSOR}\x1b[{rows};1H{ERASE_LINE}\x1b[0;7m{text}\x1b[0m{RESTORE_CURSOR}"
        ));
        true
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if let Some(rows) = self.rows {
            write(&format!("{SAVE_CURSOR}\x1b[r\x1b[{rows};1H{ERASE_LINE}{RESTORE_CURSOR}"));
        }
    }
}

/// One write keeps the codes from mixing with what other programs write.
fn write(codes: &str) {
    // The run goes on even if its terminal is gone.
    let _ = io::stderr().write_all(codes.as_bytes());
}

/// The rows and the columns of the terminal.
#[cfg(unix)]
fn size() -> Option<(u16, u16)> {
    rustix::termios::tcgetwinsize(io::stderr()).ok().map(|size| (size.ws_row, size.ws_col))
}

#[cfg(not(unix))]
fn size() -> Option<(u16, u16)> {
    None
}
