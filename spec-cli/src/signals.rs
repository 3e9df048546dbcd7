//! Ctrl-C and its kin, caught so that the throwaway server can be removed first.

use std::process::{Child, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::signal;

use crate::Result;

const POLL_INTERVAL: Duration = Duration::from_millis(10);

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal to stop is only noted, for [`poll`] and [`wait`] to act on.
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
        .try_for_each(register)
        .map_err(|error| format!("cannot catch Ctrl-C: {error}"))
}

pub(crate) fn received() -> Option<i32> {
    Some(RECEIVED.load(Ordering::SeqCst) as i32).filter(|signal| *signal != 0)
}

/// The code by which a shell shows that `signal` ended a process.
pub(crate) fn exit_code(signal: i32) -> ExitCode {
    ExitCode::from((128 + signal) as u8)
}

/// Asks `check` until it has an answer, or a signal comes.
pub(crate) fn poll<T>(mut check: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    while received().is_none() {
        if let Some(answer) = check()? {
            return Ok(answer);
        }
        thread::sleep(POLL_INTERVAL);
    }
    Err("interrupted".to_owned())
}

/// Waits for `child`, passing a signal on to it. Gives the code to exit with.
pub(crate) fn wait(child: &mut Child) -> Result<ExitCode> {
    let failed = |error| format!("cannot wait for cargo: {error}");
    let finished = poll(|| child.try_wait().map_err(failed));
    let Some(signal) = received() else { return finished.map(code_of) };
    if finished.is_err() {
        pass_on(child, signal);
        child.wait().map_err(failed)?;
    }
    Ok(exit_code(signal))
}

#[cfg(unix)]
fn pass_on(child: &mut Child, signal: i32) {
    use rustix::process::{Pid, Signal, kill_process};
    // It fails only if the child has just ended.
    let _ = kill_process(
        Pid::from_child(child),
        Signal::from_named_raw(signal).unwrap_or(Signal::TERM),
    );
}

#[cfg(not(unix))]
fn pass_on(child: &mut Child, _signal: i32) {
    let _ = child.kill();
}

fn code_of(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return exit_code(signal);
    }
    ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}
