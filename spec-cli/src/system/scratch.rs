//! Temporary folders that do not pile up, even if this process is killed.
//!
//! Each holds a lock file, which the system releases however its owner dies. Making a folder first
//! removes every one whose lock is free.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Once;
use std::{env, io};

use fs4::FileExt;
use tempfile::TempDir;

pub(crate) const PREFIX: &str = "cargo-spec-";
/// The name holds the version of this arrangement.
const LOCK: &str = "owner-1.lock";

/// A folder that only this user can read. It is removed when this is dropped.
pub(crate) struct Scratch {
    folder: TempDir,
    /// Fields are dropped in order, so the lock is held until the folder is gone.
    _lock: File,
}

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        static SWEPT: Once = Once::new();
        SWEPT.call_once(sweep);
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix(PREFIX).tempdir()?;
        // The file gets its name only once it is locked, so that no sweep can find it free.
        let unnamed = tempfile::NamedTempFile::new_in(folder.path())?;
        FileExt::lock(unnamed.as_file())?;
        Ok(Self { _lock: unnamed.persist(folder.path().join(LOCK))?, folder })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }
}

fn sweep() {
    for entry in fs::read_dir(env::temp_dir()).into_iter().flatten().flatten() {
        let is_scratch = entry.file_name().to_string_lossy().starts_with(PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_dir());
        if is_scratch {
            remove_if_abandoned(&entry.path());
        }
    }
}

/// Removes `folder` if it is a scratch folder whose owner is dead.
pub(super) fn remove_if_abandoned(folder: &Path) {
    if File::open(folder.join(LOCK)).is_ok_and(|lock| FileExt::try_lock(&lock).is_ok()) {
        // A folder that cannot be removed now is left for the next sweep.
        let _ = fs::remove_dir_all(folder);
    }
}
