//! A second process that ends the servers if this one is killed, and so cannot end them itself.
//!
//! The watchdog reads process ids from a pipe, which closes however this process dies. After an
//! orderly stop it is killed before the pipe closes, so it never acts on an id that is out of date.

use std::io::{self, BufRead, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{env, thread};

use super::{scratch, signals};

/// The hidden command that runs [`stand_guard`].
pub(crate) const COMMAND: &str = "watchdog";

pub(crate) struct Watchdog(Child);

impl Watchdog {
    /// Starts a watchdog, which will also remove the scratch `folder`.
    pub(crate) fn start(folder: &Path) -> io::Result<Self> {
        let mut command = Command::new(env::current_exe()?);
        command
            .arg(COMMAND)
            .arg(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // A signal to this process's whole group must not reach it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().map(Self)
    }

    pub(crate) fn guard(&mut self, process: u32) -> io::Result<()> {
        self.0
            .stdin
            .as_mut()
            .map_or(Ok(()), |pipe| pipe.write_all(format!("{process}\n").as_bytes()))
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        // Both fail only if it has stopped already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The body of the watchdog process, which cleans up once `cargo spec` has ended.
pub(crate) fn stand_guard(folder: &Path) {
    let lines = io::stdin().lock().lines().map_while(Result::ok);
    let processes: Vec<i32> = lines.filter_map(|line| line.parse().ok()).collect();
    for process in processes {
        #[cfg(unix)]
        super::children::send(process, rustix::process::Signal::KILL.as_raw());
        #[cfg(not(unix))]
        let _ = Command::new("taskkill").args(["/F", "/PID", &process.to_string()]).status();
    }
    // A server that is dying could still make a file.
    thread::sleep(signals::POLL_INTERVAL * 20);
    scratch::remove_if_abandoned(folder);
}
