//! Passes what a child writes on to a function, piece by piece.

use std::io::{self, IsTerminal, Read};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// A process that a test left running may hold the stream open for ever.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct Relay {
    /// This channel gets a message for each piece that is relayed, and closes at the end of the stream.
    progress: mpsc::Receiver<()>,
}

impl Relay {
    /// Gives a stream for a child, which is a terminal if this process's standard error is one.
    pub(crate) fn like_stderr(
        pass_on: impl FnMut(&[u8]) + Send + 'static,
    ) -> io::Result<(Self, Stdio)> {
        if let Some(Ok((reader, writer))) = io::stderr().is_terminal().then(pseudo_terminal) {
            return Ok((Self::new(reader, pass_on), writer));
        }
        io::pipe().map(|(reader, writer)| (Self::new(reader, pass_on), writer.into()))
    }

    /// Gives a pipe that children inherit, and can open under `/dev/fd`.
    #[cfg(unix)]
    pub(crate) fn inheritable(
        pass_on: impl FnMut(&[u8]) + Send + 'static,
    ) -> io::Result<(Self, io::PipeWriter)> {
        let (reader, writer) = io::pipe()?;
        rustix::io::fcntl_setfd(&writer, rustix::io::FdFlags::empty())?;
        Ok((Self::new(reader, pass_on), writer))
    }

    fn new(
        mut reader: impl Read + Send + 'static,
        mut pass_on: impl FnMut(&[u8]) + Send + 'static,
    ) -> Self {
        let (sender, progress) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                pass_on(&buffer[..length]);
                let _ = sender.try_send(());
            }
        });
        Self { progress }
    }

    /// Waits for the rest of the output. This process must have closed its own end of the stream.
    pub(crate) fn finish(self) {
        /// More pieces than a pipe can hold, so that a process which goes on writing is left behind.
        const MAX_PIECES: usize = 256;
        (0..MAX_PIECES).take_while(|_| self.progress.recv_timeout(PATIENCE).is_ok()).for_each(drop);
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
