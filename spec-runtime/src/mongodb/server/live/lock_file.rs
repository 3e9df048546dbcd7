//! The files that locks are made of, and the notes in them.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use fs4::FileExt;

use super::note::Note;

/// `TMPDIR` is passed over where there is a `/tmp`, since two runs may not agree on it.
pub(super) fn path(key: &str) -> PathBuf {
    let folder = Some(PathBuf::from("/tmp")).filter(|tmp| cfg!(unix) && tmp.is_dir());
    let key =
        key.replace(|character: char| !character.is_ascii_alphanumeric() && character != '.', "-");
    folder.unwrap_or_else(std::env::temp_dir).join(format!("spec-runtime-{key}.lock"))
}

pub(super) struct LockFile {
    file: File,
    pub(super) path: PathBuf,
}

impl LockFile {
    pub(super) fn take(key: &str, is_exclusive: bool) -> Result<Self, String> {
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
                // Another process made it, or the last holder removed it.
                Ok(None) => {}
                Err(error) => return Err(format!("cannot lock {}: {error}", path.display())),
            }
        }
    }

    pub(super) fn notes(&mut self) -> Result<Vec<Note>, String> {
        let mut lines = Vec::new();
        let read = self.file.rewind().and_then(|()| self.file.read_to_end(&mut lines));
        read.map_err(|error| self.unusable(error))?;
        let lines = String::from_utf8_lossy(&lines);
        let notes = lines.lines().filter_map(|line| Note::from_line(line).transpose());
        notes.collect::<Result<_, _>>().map_err(|error| self.unusable(error))
    }

    pub(super) fn append(&mut self, note: &Note) -> Result<(), String> {
        let end = self.file.seek(io::SeekFrom::End(0));
        end.and_then(|_| self.file.write_all(note.to_line().as_bytes()))
            .map_err(|error| self.unusable(error))
    }

    pub(super) fn clear(&mut self) -> Result<(), String> {
        self.file.set_len(0).map_err(|error| self.unusable(error))
    }

    /// Removes the file if it has nothing to undo. It is still held meanwhile.
    #[cfg(unix)]
    pub(super) fn remove_if_empty(&self) {
        if self.file.metadata().is_ok_and(|metadata| metadata.len() == 0) {
            // Another user's file cannot be removed, and does no harm.
            let _ = fs::remove_file(&self.path);
        }
    }

    fn unusable(&self, cause: impl std::fmt::Display) -> String {
        format!("cannot use the lock file {}: {cause}", self.path.display())
    }
}

/// A case's claim on one of several deployments, which can be tried for without waiting.
pub(super) struct Reservation {
    _file: File,
}

impl Reservation {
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

/// The file at `path`, made if need be. Gives `None` if another process made it meanwhile.
#[cfg(unix)]
pub(super) fn open(path: &Path) -> io::Result<Option<File>> {
    use std::hash::{BuildHasher, RandomState};
    use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};

    let mut options = OpenOptions::new();
    match options.read(true).write(true).custom_flags(libc::O_NOFOLLOW).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(_) if path.is_symlink() => return Err(io::Error::other("it is a link; remove it")),
        opened => return opened.map(Some),
    }
    // Other users take the same lock, so the file gets its name only once they may write to it.
    let unique = RandomState::new().hash_one(std::process::id());
    let unnamed = path.with_extension(format!("{unique:x}"));
    let file = options.create_new(true).open(&unnamed)?;
    let named = file
        .set_permissions(PermissionsExt::from_mode(0o666))
        .and_then(|()| fs::hard_link(&unnamed, path));
    fs::remove_file(unnamed)?;
    match named {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(None),
        named => named.map(|()| Some(file)),
    }
}

#[cfg(not(unix))]
pub(super) fn open(path: &Path) -> io::Result<Option<File>> {
    OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path).map(Some)
}

#[cfg(unix)]
fn is_still_there(file: &File) -> io::Result<bool> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?) > 0)
}

#[cfg(not(unix))]
fn is_still_there(_: &File) -> io::Result<bool> {
    Ok(true)
}
