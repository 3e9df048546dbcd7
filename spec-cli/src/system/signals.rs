//! Ctrl-C and its kin, caught so that the throwaway server can be removed first.

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::signal;

use super::error::{Result, cannot};

pub(crate) const POLL_INTERVAL: Duration = Duration::from_millis(10);

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal to stop is only noted, for [`poll`] to act on.
pub(crate) fn catch() -> Result {
    let signals = [
        signal::SIGINT,
        signal::SIGTERM,
        #[cfg(unix)]
        signal::SIGHUP,
    ];
    let register = |signal| {
        signal_hook::flag::register_usize(signal, Arc::clone(&RECEIVED), signal as usize).map(drop)
    };
    signals
        .into_iter()
        .filter(|signal| !is_ignored(*signal))
        .try_for_each(register)
        .map_err(cannot("catch Ctrl-C"))
}

/// Whether this process was started with hang-ups ignored, as `nohup` does. To catch the signal
/// would undo that, for this process and for its children.
#[cfg(target_os = "linux")]
fn is_ignored(signal: i32) -> bool {
    let status = procfs::process::Process::myself().and_then(|process| process.status());
    signal == signal::SIGHUP && status.is_ok_and(|status| status.sigign & (1 << (signal - 1)) != 0)
}

#[cfg(not(target_os = "linux"))]
fn is_ignored(_signal: i32) -> bool {
    false
}

pub(crate) fn received() -> Option<i32> {
    Some(RECEIVED.load(Ordering::SeqCst) as i32).filter(|signal| *signal != 0)
}

/// The code by which a shell shows that `signal` ended a process.
pub(crate) fn exit_code(signal: i32) -> ExitCode {
    ExitCode::from((128 + signal) as u8)
}

/// A signal told this process to stop.
#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// Asks `check` until it has an answer, or a signal comes.
pub(crate) fn poll<T, E: From<Interrupted>>(
    mut check: impl FnMut() -> std::result::Result<Option<T>, E>,
) -> std::result::Result<T, E> {
    while received().is_none() {
        if let Some(answer) = check()? {
            return Ok(answer);
        }
        thread::sleep(POLL_INTERVAL);
    }
    Err(Interrupted.into())
}
