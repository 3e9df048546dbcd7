//! One case at a time on a deployment, across threads, processes and checkouts.
//!
//! There is a lock file for each address of each member, and a case holds them all. So whoever
//! holds one of them can greet that member, and learn of the rest, without disturbing any case.
//! The system releases the files however their holder dies. Their content is what it has yet to undo.

use std::collections::BTreeSet;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;

use fs4::FileExt;

use super::note::Note;
use super::socket;

pub(super) struct ServerLock {
    hosts: Vec<String>,
    /// Held alone.
    own: Vec<LockFile>,
    /// Version 0.1 locks a file for each port. To share that keeps it out, and lets other hosts in.
    by_port: Vec<LockFile>,
    /// It is last, so that whoever takes it next finds the rest free.
    seat: Option<Seat>,
}

impl ServerLock {
    /// Waits for every one of `hosts`. Everyone takes the files in one order, so nobody deadlocks.
    pub(super) fn acquire(hosts: &[String]) -> Result<Self, String> {
        let ports: BTreeSet<u16> =
            hosts.iter().filter_map(|host| host.rsplit(':').next()?.parse().ok()).collect();
        let by_port = ports.iter().map(|port| LockFile::take(&port.to_string(), false));
        let by_port = by_port.collect::<Result<_, _>>()?;
        let own = keys(hosts).into_iter().map(|key| LockFile::take(&key, true));
        Ok(Self { hosts: hosts.to_vec(), by_port, seat: None, own: own.collect::<Result<_, _>>()? })
    }

    pub(super) fn keep(&mut self, seat: Seat) {
        self.seat = Some(seat);
    }

    pub(super) fn covers(&self, hosts: &[String]) -> bool {
        hosts.iter().all(|host| self.hosts.contains(host))
            || keys(hosts).iter().all(|key| self.own.iter().any(|file| file.path == path(key)))
    }

    /// Waits as well for the server process `id`, which others may know by an unrelated address.
    pub(super) fn add_process(&mut self, id: &str) -> Result<(), String> {
        LockFile::take(&format!("process-{id}"), true).map(|file| self.own.push(file))
    }

    pub(super) fn remember(&mut self, note: &Note) -> Result<(), String> {
        self.own.iter_mut().try_for_each(|file| file.append(note))
    }

    /// What this holder, or one that was killed, has yet to undo.
    pub(super) fn pending(&mut self) -> Result<BTreeSet<Note>, String> {
        let mut notes = BTreeSet::new();
        for file in &mut self.own {
            notes.extend(file.notes()?);
        }
        for file in &mut self.by_port {
            notes.extend(file.notes()?.into_iter().filter(|note| concerns(note, &self.hosts)));
        }
        Ok(notes)
    }

    pub(super) fn forget_all(&mut self) -> Result<(), String> {
        self.own.iter_mut().try_for_each(LockFile::clear)?;
        for file in &mut self.by_port {
            let (done, foreign): (Vec<_>, Vec<_>) =
                file.notes()?.into_iter().partition(|note| concerns(note, &self.hosts));
            if !done.is_empty() {
                file.clear()?;
                foreign.iter().try_for_each(|note| file.append(note))?;
            }
        }
        Ok(())
    }
}

/// Files with nothing to undo are removed, while they are still held.
#[cfg(unix)]
impl Drop for ServerLock {
    fn drop(&mut self) {
        for LockFile { file, path } in &self.own {
            if file.metadata().is_ok_and(|metadata| metadata.len() == 0) {
                // Another user's file cannot be removed, and does no harm.
                let _ = fs::remove_file(path);
            }
        }
    }
}

/// A case's claim on one of several deployments, which can be tried for without waiting.
pub(super) struct Seat {
    _file: File,
}

impl Seat {
    pub(super) fn try_take(host: &str) -> Result<Option<Self>, String> {
        let path = path(&format!("seat-{host}"));
        let unusable =
            |error: &dyn std::fmt::Display| format!("cannot lock {}: {error}", path.display());
        let Some(file) = open(&path).map_err(|error| unusable(&error))? else { return Ok(None) };
        match FileExt::try_lock(&file) {
            Ok(()) => Ok(Some(Self { _file: file })),
            Err(fs4::TryLockError::WouldBlock) => Ok(None),
            Err(error) => Err(unusable(&error)),
        }
    }
}

/// Whether a note in a file by port is about one of `hosts`, and not another host with that port.
fn concerns(note: &Note, hosts: &[String]) -> bool {
    match note {
        Note::FailPoint { address, .. } => hosts.iter().any(|host| socket::are_same(host, address)),
        Note::Transactions => true,
    }
}

/// Every address of every host, or its name if it has none here.
fn keys(hosts: &[String]) -> BTreeSet<String> {
    let addresses = |host: &String| match &socket::resolve(host)[..] {
        [] => vec![host.to_lowercase()],
        sockets => sockets.iter().map(ToString::to_string).collect(),
    };
    hosts.iter().flat_map(addresses).collect()
}

/// `TMPDIR` is passed over where there is a `/tmp`, since two runs may not agree on it.
fn path(key: &str) -> PathBuf {
    let folder = Some(PathBuf::from("/tmp")).filter(|tmp| cfg!(unix) && tmp.is_dir());
    let key =
        key.replace(|character: char| !character.is_ascii_alphanumeric() && character != '.', "-");
    folder.unwrap_or_else(std::env::temp_dir).join(format!("spec-runtime-{key}.lock"))
}

struct LockFile {
    file: File,
    path: PathBuf,
}

impl LockFile {
    fn take(key: &str, is_exclusive: bool) -> Result<Self, String> {
        let path = path(key);
        let attempt = || {
            let Some(file) = open(&path)? else { return Ok(None) };
            if is_exclusive {
                FileExt::lock(&file)?
            } else {
                FileExt::lock_shared(&file)?
            }
            io::Result::Ok(is_still_there(&file)?.then_some(file))
        };
        loop {
            match attempt() {
                Ok(Some(file)) => return Ok(Self { file, path }),
                // The last holder removed it.
                Ok(None) => {}
                Err(error) => return Err(format!("cannot lock {}: {error}", path.display())),
            }
        }
    }

    fn notes(&mut self) -> Result<Vec<Note>, String> {
        let mut lines = Vec::new();
        let read = self.file.rewind().and_then(|()| self.file.read_to_end(&mut lines));
        read.map_err(|error| self.unusable(error))?;
        let lines = String::from_utf8_lossy(&lines);
        let notes = lines.lines().filter_map(|line| Note::from_line(line).transpose());
        notes.collect::<Result<_, _>>().map_err(|error| self.unusable(error))
    }

    fn append(&mut self, note: &Note) -> Result<(), String> {
        let end = self.file.seek(io::SeekFrom::End(0));
        end.and_then(|_| self.file.write_all(note.to_line().as_bytes()))
            .map_err(|error| self.unusable(error))
    }

    fn clear(&mut self) -> Result<(), String> {
        self.file.set_len(0).map_err(|error| self.unusable(error))
    }

    fn unusable(&self, cause: impl std::fmt::Display) -> String {
        format!("cannot use the lock file {}: {cause}", self.path.display())
    }
}

/// The file at `path`, made if need be. Gives `None` if it vanished meanwhile.
fn open(path: &std::path::Path) -> io::Result<Option<File>> {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    match options.clone().create_new(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => match options.open(path) {
            _ if path.is_symlink() => Err(io::Error::other("it is a link; remove it")),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            opened => opened.map(Some),
        },
        // Other users of this machine take the same lock.
        #[cfg(unix)]
        Ok(file) => file
            .set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666))
            .map(|()| Some(file)),
        created => created.map(Some),
    }
}

#[cfg(unix)]
fn is_still_there(file: &File) -> io::Result<bool> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?) > 0)
}

#[cfg(not(unix))]
fn is_still_there(_: &File) -> io::Result<bool> {
    Ok(true)
}

/// Removes the lock files of a server on loopback that is gone for good.
pub fn remove_lock_file(port: u16) {
    for key in [port.to_string(), format!("127.0.0.1:{port}"), format!("seat-127.0.0.1:{port}")] {
        // There is none if no case ran.
        let _ = fs::remove_file(path(&key));
    }
}
