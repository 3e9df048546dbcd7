//! Passes a child's output on to the user, and reads it on the way.

use std::io::{self, IsTerminal, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// Only the start of a longer line is read.
const MAX_LINE_BYTES: usize = 4096;
/// A process that a test left running may hold the stream open for ever.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Stdout,
    Stderr,
}

pub(crate) struct Relay {
    /// This channel gets a message for each piece of output that is relayed, and closes at the end of
    /// the stream.
    progress: mpsc::Receiver<()>,
}

impl Relay {
    /// Connects that `stream` of `command`, and gives each of its lines to `read_line`. With `is_shown`
    /// the user sees the output too, in colour if this process writes to a terminal.
    pub(crate) fn new(
        command: &mut Command,
        stream: Stream,
        is_shown: bool,
        mut read_line: impl FnMut(&str) + Send + 'static,
    ) -> io::Result<Self> {
        let (mut reader, writer) = channel(stream, is_shown)?;
        let mut user: Box<dyn Write + Send> = match stream {
            _ if !is_shown => Box::new(io::sink()),
            Stream::Stdout => Box::new(io::stdout()),
            Stream::Stderr => Box::new(io::stderr()),
        };
        match stream {
            Stream::Stdout => command.stdout(writer),
            Stream::Stderr => command.stderr(writer),
        };
        let (sender, progress) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let (mut buffer, mut line) = ([0; 8192], Vec::new());
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                for &byte in &buffer[..length] {
                    if byte == b'\n' {
                        read_line(&String::from_utf8_lossy(&std::mem::take(&mut line)));
                    } else if line.len() < MAX_LINE_BYTES {
                        line.push(byte);
                    }
                }
                // The tests go on even if the user has stopped reading.
                let _ = user.write_all(&buffer[..length]).and_then(|()| user.flush());
                let _ = sender.try_send(());
            }
        });
        Ok(Self { progress })
    }

    /// Waits for the rest of the output. `command` is dropped first, since it holds the stream open.
    pub(crate) fn finish(self, command: Command) {
        /// More pieces than a pipe can hold, so that a process which goes on writing is left behind.
        const MAX_PIECES: usize = 256;
        drop(command);
        (0..MAX_PIECES).take_while(|_| self.progress.recv_timeout(PATIENCE).is_ok()).for_each(drop);
    }
}

fn channel(stream: Stream, is_shown: bool) -> io::Result<(Box<dyn Read + Send>, Stdio)> {
    let is_terminal = match stream {
        Stream::Stdout => io::stdout().is_terminal(),
        Stream::Stderr => io::stderr().is_terminal(),
    };
    match (is_shown && is_terminal).then(pseudo_terminal) {
        Some(Ok((reader, writer))) => Ok((Box::new(reader), writer)),
        _ => io::pipe().map(|(reader, writer)| (Box::new(reader) as _, writer.into())),
    }
}

#[cfg(unix)]
fn pseudo_terminal() -> io::Result<(std::fs::File, Stdio)> {
    use rustix::fs::{Mode, OFlags};
    use rustix::{pty, termios};

    let ours = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&ours, rustix::io::FdFlags::CLOEXEC)?;
    pty::grantpt(&ours)?;
    pty::unlockpt(&ours)?;
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let theirs = rustix::fs::open(pty::ptsname(&ours, Vec::new())?, flags, Mode::empty())?;
    if let Ok(size) = termios::tcgetwinsize(io::stderr()) {
        termios::tcsetwinsize(&theirs, size)?;
    }
    Ok((ours.into(), theirs.into()))
}

#[cfg(not(unix))]
fn pseudo_terminal() -> io::Result<(std::fs::File, Stdio)> {
    Err(io::ErrorKind::Unsupported.into())
}
