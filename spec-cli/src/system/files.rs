//! Reads and writes the user's files.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{Result, cannot, cannot_do};

pub(crate) fn current_folder() -> Result<PathBuf> {
    std::env::current_dir().map_err(cannot("find the current folder"))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(cannot_do("read", path))
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(cannot_do("read", path))
}

pub(crate) fn read_if_there(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(cannot_do("read", path)),
    }
}

pub(crate) fn remove_if_there(path: &Path) -> Result {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other.map_err(cannot_do("remove", path)),
    }
}

pub(crate) fn make_folder(path: &Path) -> Result {
    fs::create_dir_all(path).map_err(cannot_do("make", path))
}

/// Replaces a file so that it is whole or untouched, whenever this process is stopped. If `path` is
/// a link, the file behind it is replaced and the link stays.
pub(crate) fn write(path: &Path, content: &[u8]) -> Result {
    write_with(path, &|out| out.write_all(content))
}

/// Writes a file's content piece by piece.
type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Does what [`write()`] does, for content that need not be in memory whole.
pub(crate) fn write_with(path: &Path, content: Content<'_>) -> Result {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let replace = || {
        let old = fs::metadata(&real).ok();
        // A pipe or a device cannot be replaced.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&File::create(&real)?, content);
        }
        let unfinished = beside(&real, content)?;
        old.map_or(Ok(()), |old| unfinished.as_file().set_permissions(old.permissions()))?;
        unfinished.persist(&real).map(drop).map_err(io::Error::from)
    };
    replace().map_err(cannot_do("write", path))
}

/// Writes a whole file unless there is one, even one that has just appeared. Gives whether it did.
pub(crate) fn create(path: &Path, content: &[u8]) -> Result<bool> {
    let unfinished = beside(path, &|out| out.write_all(content));
    match unfinished.and_then(|unfinished| Ok(unfinished.persist_noclobber(path)?)) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        other => other.map(|_| true).map_err(cannot_do("write", path)),
    }
}

/// A temporary file with `content`, in the folder of `path`.
fn beside(path: &Path, content: Content<'_>) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut builder = tempfile::Builder::new();
    // As for any new file, the umask then narrows these permissions.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let unfinished = builder.tempfile_in(folder.unwrap_or(Path::new(".")))?;
    fill(unfinished.as_file(), content).map(|()| unfinished)
}

fn fill(file: &File, content: Content<'_>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out).and_then(|()| out.flush())
}

/// Waits until no other `cargo spec` is changing `folder`, and keeps the others out until the result
/// is dropped. Where a folder cannot be locked, as on Windows, runs do not take turns.
pub(crate) fn take_turn(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|handle| fs4::FileExt::lock(handle).is_ok())
}

/// The nearest folder that has a `Cargo.toml`, from `path` upwards.
pub(crate) fn package_around(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join("Cargo.toml").is_file())
}
