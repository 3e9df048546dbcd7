//! Changes many files and the lock as one step.
//!
//! The new files, and copies of the old, are first put in a staging folder with a journal. Then the
//! files are renamed into place, and the lock is written last. Until it is, the journal undoes the
//! change: at once after an error or Ctrl-C, and on the next run after a kill.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::error::{Result, SyncError};
use super::folder::Folder;
use crate::fetched::{Hash, SafePath};
use crate::system::error::cannot_do;
use crate::system::files::{self, read_if_there};
use crate::system::signals::{self, Interrupted};

const VERSION: u32 = 1;
/// Suites pass over it, since its name starts with a dot.
pub(super) const STAGING: &str = ".cargo-spec-sync";

#[derive(Deserialize, Serialize)]
struct Journal {
    version: u32,
    /// The hash of the lock that completes the change.
    lock: Hash,
    /// Each path, and the hash that it will have unless it is removed.
    files: Vec<(SafePath, Option<Hash>)>,
}

/// The right to change a folder, which one process has at a time.
pub(super) struct Writer<'a> {
    folder: &'a Folder,
    lock: &'a Path,
    staging: PathBuf,
    _turn: Option<File>,
}

impl<'a> Writer<'a> {
    /// Waits for its turn, and undoes any change that was left unfinished.
    pub(super) fn new(folder: &'a Folder, lock: &'a Path) -> Result<Self> {
        files::make_folder(&folder.0)?;
        let turn = files::take_turn(&folder.0);
        let staging = folder.locate(&STAGING.to_owned().try_into()?)?;
        let writer = Self { folder, lock, staging, _turn: turn };
        writer.settle()?;
        Ok(writer)
    }

    /// Writes or removes each file, then writes the lock.
    pub(super) fn apply(&self, changes: &[(&SafePath, Option<&[u8]>)], lock: &[u8]) -> Result {
        signals::catch()?;
        let outcome = self.stage(changes, lock).and_then(|()| self.swap(changes, lock));
        self.settle().and(outcome)
    }

    fn staged(&self, age: &str, index: usize) -> PathBuf {
        self.staging.join(format!("{age}-{index}"))
    }

    fn stage(&self, changes: &[(&SafePath, Option<&[u8]>)], lock: &[u8]) -> Result {
        fs::create_dir(&self.staging).map_err(failed(&self.staging))?;
        for (index, (path, new)) in changes.iter().enumerate() {
            for (age, content) in [("old", self.folder.read(path)?.as_deref()), ("new", *new)] {
                let write = |content| fs::write(self.staged(age, index), content);
                content.map_or(Ok(()), write).map_err(failed(&self.staging))?;
            }
        }
        let files =
            changes.iter().map(|(path, new)| ((*path).clone(), new.map(Hash::of))).collect();
        let journal =
            serde_json::to_vec(&Journal { version: VERSION, lock: Hash::of(lock), files });
        Ok(files::write(
            &self.staging.join("journal.json"),
            &journal.expect("a journal has no maps"),
        )?)
    }

    fn swap(&self, changes: &[(&SafePath, Option<&[u8]>)], lock: &[u8]) -> Result {
        for (index, (path, _)) in changes.iter().enumerate() {
            if signals::received().is_some() {
                return Err(Interrupted.into());
            }
            self.put(&self.staged("new", index), path)?;
        }
        Ok(files::write(self.lock, lock)?)
    }

    /// Moves `staged` to `path`. If there is no such file, `path` is to have none either.
    fn put(&self, staged: &Path, path: &SafePath) -> Result {
        let location = self.folder.locate(path)?;
        let mut parents =
            location.ancestors().skip(1).take_while(|parent| *parent != self.folder.0);
        if staged.exists() {
            parents.next().map_or(Ok(()), fs::create_dir_all).map_err(failed(&location))?;
            return fs::rename(staged, &location).map_err(failed(&location));
        }
        fs::remove_file(&location).map_err(failed(&location))?;
        // This stops at the first folder that is not empty.
        let _ = parents.try_for_each(fs::remove_dir);
        Ok(())
    }

    /// Undoes the journal's change unless it is complete, and removes the staging folder.
    fn settle(&self) -> Result {
        if let Some(journal) = read_if_there(&self.staging.join("journal.json"))? {
            let journal = serde_json::from_slice::<Journal>(&journal)
                .ok()
                .filter(|journal| journal.version == VERSION);
            let journal = journal.ok_or_else(|| SyncError::ForeignJournal(self.staging.clone()))?;
            if read_if_there(self.lock)?.as_deref().map(Hash::of) != Some(journal.lock) {
                for (index, (path, new)) in journal.files.iter().enumerate() {
                    // A file with any other content was never replaced, or the user has edited it
                    // since.
                    if self.folder.hash(path).is_ok_and(|found| found == *new) {
                        self.put(&self.staged("old", index), path)?;
                    }
                }
            }
        }
        match self.staging.exists() {
            true => fs::remove_dir_all(&self.staging).map_err(failed(&self.staging)),
            false => Ok(()),
        }
    }
}

fn failed(path: &Path) -> impl FnOnce(io::Error) -> SyncError {
    move |error| cannot_do("write", path)(error).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_is_killed_at_any_step_is_undone_by_the_next() {
        let paths = ["s/changed", "s/gone", "s/deep/new"]
            .map(|path| SafePath::try_from(path.to_owned()).unwrap());
        let changes =
            [(&paths[0], Some(&b"2"[..])), (&paths[1], None), (&paths[2], Some(&b"3"[..]))];
        for steps in 0..=changes.len() {
            let home = tempfile::tempdir().unwrap();
            let (folder, lock) = (Folder(home.path().to_owned()), home.path().join("lock"));
            let old = [(&paths[0], Some(&b"0"[..])), (&paths[1], Some(&b"1"[..]))];
            Writer::new(&folder, &lock).unwrap().apply(&old, b"old").unwrap();

            let killed = Writer::new(&folder, &lock).unwrap();
            killed.stage(&changes, b"new").unwrap();
            (0..steps)
                .for_each(|index| killed.put(&killed.staged("new", index), &paths[index]).unwrap());
            drop(killed);

            Writer::new(&folder, &lock).unwrap();
            let found = paths.each_ref().map(|path| folder.read(path).unwrap());
            assert_eq!(found, [Some(b"0".to_vec()), Some(b"1".to_vec()), None]);
            assert_eq!(fs::read(&lock).unwrap(), b"old");
            assert!(!home.path().join(STAGING).exists() && !home.path().join("s/deep").exists());
        }
    }
}
