//! Keeps later tests off a deployment while a test that was given up on is still running.
//!
//! Beside each of the deployment's lock files, the test's process holds a second file, which names
//! the test. The system releases that file however the process ends.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use fs4::{FileExt, TryLockError};
use serde_json::{Value, json};

use super::lock_file;

const VERSION: u64 = 1;
/// How long after the verdict the thread, or its whole process, is given to end.
const GRACE: Duration = Duration::from_secs(5);
/// No system call waits for a file's lock with a time limit.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// It stands until it is dropped.
pub(super) struct Fence {
    path: PathBuf,
    _file: fs::File,
}

pub(super) fn path(lock_file: &Path) -> PathBuf {
    lock_file.with_extension("fence")
}

impl Fence {
    /// The caller holds `lock_file`, and has passed [`wait_until_down`].
    pub(super) fn raise(lock_file: &Path, test: &str) -> Result<Self, String> {
        let path = path(lock_file);
        let raise = || {
            let mut file = lock_file::open(&path)?.ok_or(io::ErrorKind::AlreadyExists)?;
            FileExt::lock(&file)?;
            file.set_len(0)?;
            writeln!(file, "{}", json!({ "version": VERSION, "test": test }))?;
            io::Result::Ok(file)
        };
        let file = raise().map_err(|error| format!("cannot lock {}: {error}", path.display()))?;
        Ok(Self { path, _file: file })
    }
}

impl Drop for Fence {
    fn drop(&mut self) {
        // A file that nobody holds keeps nobody out.
        let _ = fs::remove_file(&self.path);
    }
}

/// Fails if a fence beside `lock_file`, which the caller holds, outlasts its time of grace.
pub(super) fn wait_until_down(lock_file: &Path) -> Result<(), String> {
    let path = path(lock_file);
    let unusable = |error: io::Error| format!("cannot use {}: {error}", path.display());
    if !path.is_file() {
        return Ok(());
    }
    let Some(mut file) = lock_file::open(&path).map_err(unusable)? else { return Ok(()) };
    let raised = file.metadata().and_then(|metadata| metadata.modified()).map_err(unusable)?;
    loop {
        match FileExt::try_lock(&file) {
            Ok(()) => break,
            Err(TryLockError::Error(error)) => return Err(unusable(error)),
            Err(TryLockError::WouldBlock) if raised.elapsed().is_ok_and(|age| age < GRACE) => {
                thread::sleep(POLL_INTERVAL)
            }
            Err(TryLockError::WouldBlock) => return Err(still_running(&mut file)),
        }
    }
    drop(Fence { path, _file: file });
    Ok(())
}

fn still_running(file: &mut fs::File) -> String {
    let mut line = String::new();
    // Windows lets nobody read a file that another holds.
    let _ = file.read_to_string(&mut line);
    let note: Value = serde_json::from_str(&line).unwrap_or_default();
    let test = note["test"].as_str().map_or("an earlier test".to_owned(), |name| {
        format!("the test `{}`", spec_core::one_line(name))
    });
    format!(
        "{test} was given up on, and its threads may still be using the server\n\
         mend that test, or run with nextest, which ends a test's threads with its process"
    )
}
