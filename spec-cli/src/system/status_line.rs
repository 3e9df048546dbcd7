//! A line that stays at the foot of the terminal, while other programs go on writing above it.

use std::env;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";
const ERASE_LINE: &str = "\x1b[2K";
/// Ctrl-Z and Ctrl-\ return to the shell, which must get its whole terminal back.
const LEAVING_SIGNALS: &[i32] = &[
    #[cfg(unix)]
    signal_hook::consts::SIGTSTP,
    #[cfg(unix)]
    signal_hook::consts::SIGQUIT,
];

/// Dropping it gives the line back.
pub(crate) struct StatusLine {
    /// The terminal's height when its last row was set aside.
    rows: Option<u16>,
    /// One of the [`LEAVING_SIGNALS`] that has come and has yet to take effect, or else 0.
    pending_signal: Arc<AtomicUsize>,
    /// Once this is set, those signals take effect at once.
    is_dropped: Arc<AtomicBool>,
}

impl StatusLine {
    /// From now on, [`heed_signals`](Self::heed_signals) must be called often.
    pub(crate) fn new() -> Self {
        let line = Self { rows: None, pending_signal: Arc::default(), is_dropped: Arc::default() };
        for &signal in LEAVING_SIGNALS {
            // If a signal cannot be caught, it takes effect as usual.
            let _ = signal_hook::flag::register_usize(
                signal,
                Arc::clone(&line.pending_signal),
                signal as usize,
            )
            .and_then(|_| {
                signal_hook::flag::register_conditional_default(
                    signal,
                    Arc::clone(&line.is_dropped),
                )
            });
        }
        line
    }

    /// Gives the line back and lets a signal that has come take effect.
    pub(crate) fn heed_signals(&mut self) {
        if let signal @ 1.. = self.pending_signal.swap(0, Ordering::SeqCst) {
            self.release();
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }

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

    fn release(&mut self) {
        if let Some(rows) = self.rows.take() {
            write(&format!("{SAVE_CURSOR}\x1b[r\x1b[{rows};1H{ERASE_LINE}{RESTORE_CURSOR}"));
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.release();
        self.is_dropped.store(true, Ordering::SeqCst);
        self.heed_signals();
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
