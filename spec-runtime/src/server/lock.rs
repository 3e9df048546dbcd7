//! One case at a time on a server, across threads, processes and checkouts.
//!
//! The lock is a file, which the system releases however its holder dies. Its content is what the
//! holder has yet to undo.

use std::collections::BTreeSet;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;

use super::undo::Undo;
use super::uri::Uri;

pub(super) struct ServerLock(Vec<File>);

impl ServerLock {
    /// Waits for every server in `uri`.
    ///
    /// A server is known by its port alone. It has many names, and to ask it for one would disturb
    /// whoever holds it. At worst, two servers with one port number take turns.
    pub(super) fn acquire(uri: &Uri) -> Result<Self, String> {
        let ports: BTreeSet<u16> =
            uri.hosts.iter().filter_map(|host| host.rsplit(':').next()?.parse().ok()).collect();
        let lock = |port| {
            let locked = open(port).and_then(|file| file.lock().map(|()| file));
            locked.map_err(|error| format!("cannot lock {}: {error}", path(port).display()))
        };
        ports.into_iter().map(lock).collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn remember(&mut self, undo: &Undo) -> Result<(), String> {
        let line = format!("{}\n", undo.to_json());
        self.each_file(|file| file.write_all(line.as_bytes()))
    }

    /// What this holder, or one that was killed, has yet to undo.
    pub(super) fn pending(&mut self) -> Result<BTreeSet<Undo>, String> {
        let mut lines = Vec::new();
        self.each_file(|file| file.rewind().and_then(|()| file.read_to_end(&mut lines)).map(drop))?;
        Ok(String::from_utf8_lossy(&lines).lines().filter_map(Undo::from_json).collect())
    }

    pub(super) fn forget_all(&mut self) -> Result<(), String> {
        self.each_file(|file| file.set_len(0).and_then(|()| file.rewind()))
    }

    fn each_file(&mut self, action: impl FnMut(&mut File) -> io::Result<()>) -> Result<(), String> {
        self.0
            .iter_mut()
            .try_for_each(action)
            .map_err(|error| format!("cannot use the server's lock file: {error}"))
    }
}

/// `TMPDIR` is passed over where there is a `/tmp`, since two runs may not agree on it.
fn path(port: u16) -> PathBuf {
    let folder = Some(PathBuf::from("/tmp")).filter(|tmp| cfg!(unix) && tmp.is_dir());
    folder.unwrap_or_else(std::env::temp_dir).join(format!("spec-runtime-{port}.lock"))
}

fn open(port: u16) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    match options.clone().create_new(true).open(path(port)) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => options.open(path(port)),
        // Other users of this machine take the same lock.
        #[cfg(unix)]
        Ok(file) => {
            file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666)).map(|()| file)
        }
        created => created,
    }
}

/// Removes the lock file of a server that is gone for good.
pub fn remove_lock_file(port: u16) {
    // There is none if no case ran.
    let _ = fs::remove_file(path(port));
}
