//! Runs a program, and ends everything that it started if this process is told to stop.

use std::io;
use std::process::{Child, Command, ExitCode, ExitStatus};

use crate::system::error::{Result, cannot};
use crate::system::open_files;
use crate::system::signals::{self, Interrupted};

/// Runs `cargo` to its end, passing a signal on. Gives the code to exit with.
pub(crate) fn run(cargo: &mut Command) -> Result<ExitCode> {
    run_watching(cargo, &mut || {})
}

/// Does what [`run`] does, and calls `watch` every few milliseconds meanwhile.
pub(crate) fn run_watching(cargo: &mut Command, watch: &mut dyn FnMut()) -> Result<ExitCode> {
    let ended = run_to_end(cargo, watch).map_err(cannot("run cargo"))?;
    Ok(ended.map_or_else(
        |Interrupted| signals::received().map_or(ExitCode::FAILURE, signals::exit_code),
        code_of,
    ))
}

/// Runs `command` until it ends, or until a signal has ended it and all that it started.
pub(crate) fn run_to_end(
    command: &mut Command,
    watch: &mut dyn FnMut(),
) -> io::Result<std::result::Result<ExitStatus, Interrupted>> {
    let family = Family::new();
    let mut child = open_files::with_users_limit(|| command.spawn())?;
    let finished = signals::poll::<_, Interrupted>(|| {
        watch();
        Ok(child.try_wait().transpose())
    });
    if let Some(signal) = signals::received() {
        family.end(&mut child, signal);
        return child.wait().map(|_| Err(Interrupted));
    }
    finished.map_or_else(|interrupted| Ok(Err(interrupted)), |status| status.map(Ok))
}

/// Waits for `child`. If a signal tells this process to stop first, the child is killed and has no status.
pub(crate) fn wait(mut child: Child) -> io::Result<Option<ExitStatus>> {
    match signals::poll::<_, Interrupted>(|| Ok(child.try_wait().transpose())) {
        Ok(status) => status.map(Some),
        Err(Interrupted) => child.kill().and_then(|()| child.wait()).map(|_| None),
    }
}

/// Ends this process by the signal that ended a child, or else gives the child's code to exit with.
pub(crate) fn end_like(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        // If the signal cannot be raised, the exit code still names it.
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    code_of(status)
}

fn code_of(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return signals::exit_code(signal);
    }
    ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}

/// Every process that descends from this one from now on. Cargo passes no signal on to its tests.
#[cfg(target_os = "linux")]
struct Family {
    /// The servers, which are stopped later.
    spared: Vec<i32>,
}

#[cfg(target_os = "linux")]
impl Family {
    /// How long a process has to end by itself.
    const PATIENCE: std::time::Duration = std::time::Duration::from_secs(5);

    fn new() -> Self {
        // A test that outlives cargo then becomes a child of ours, and can still be found.
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
        Self { spared: Self { spared: Vec::new() }.members() }
    }

    fn members(&self) -> Vec<i32> {
        let processes = procfs::process::all_processes().into_iter().flatten();
        let running: Vec<_> = processes
            .filter_map(|process| process.ok()?.stat().ok())
            .filter(|stat| stat.state != 'Z' && !self.spared.contains(&stat.pid))
            .collect();
        let (mut members, mut next) = (vec![std::process::id() as i32], 0);
        while let Some(&member) = members.get(next) {
            members.extend(running.iter().filter(|stat| stat.ppid == member).map(|stat| stat.pid));
            next += 1;
        }
        members.split_off(1)
    }

    fn end(&self, _cargo: &mut Child, signal: i32) {
        let (start, mut told) = (std::time::Instant::now(), Vec::new());
        while let members @ [_, ..] = &self.members()[..] {
            for &member in members {
                if start.elapsed() > Self::PATIENCE {
                    send(member, rustix::process::Signal::KILL.as_raw());
                } else if !told.contains(&member) {
                    told.push(member);
                    send(member, signal);
                }
            }
            std::thread::sleep(signals::POLL_INTERVAL);
        }
    }
}

#[cfg(unix)]
pub(super) fn send(process: i32, signal: i32) {
    use rustix::process::{Pid, Signal, kill_process};
    if let Some(process) = Pid::from_raw(process) {
        // Sending the signal fails only if the process has just ended.
        let _ = kill_process(process, Signal::from_named_raw(signal).unwrap_or(Signal::TERM));
    }
}

/// Elsewhere only cargo itself is known.
#[cfg(not(target_os = "linux"))]
struct Family;

#[cfg(not(target_os = "linux"))]
impl Family {
    fn new() -> Self {
        Self
    }

    #[cfg(unix)]
    fn end(&self, cargo: &mut Child, signal: i32) {
        if matches!(cargo.try_wait(), Ok(None)) {
            send(cargo.id() as i32, signal);
        }
    }

    #[cfg(not(unix))]
    fn end(&self, cargo: &mut Child, _signal: i32) {
        let _ = cargo.kill();
    }
}
