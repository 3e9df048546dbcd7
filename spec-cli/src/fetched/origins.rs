//! Finds the repository and the commit that a fixture was fetched from.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use spec_core::files::root;
use spec_core::files::synced::{LOCK, RECORDS};

use super::address::WebAddress;
use super::lock::{Hash, Lock, LockedSuite, Record};
use super::path::SafePath;

pub(crate) struct Origin {
    /// A repository that is a folder has no address.
    pub(crate) repository: Option<WebAddress>,
    pub(crate) commit: String,
    /// Whether any file of the same suite has been edited or removed since it was fetched.
    pub(crate) is_suite_edited: bool,
    is_edited: bool,
    /// The file's path in the repository.
    path: SafePath,
}

impl Origin {
    /// The page that shows the file, unless its lines may differ from those of the file here.
    pub(crate) fn link(&self) -> Option<String> {
        let repository = self.repository.as_ref().filter(|_| !self.is_edited)?;
        Some(repository.of_file(&self.commit, self.path.as_str()))
    }
}

#[derive(Default)]
pub(crate) struct Origins {
    /// The locks of each folder that has been looked at.
    locks: HashMap<PathBuf, Vec<Lock>>,
    /// Whether each suite that has been looked at is edited, by its path.
    edited_suites: HashMap<PathBuf, bool>,
}

impl Origins {
    /// The origin of `file`, if the lock of a folder above it lists it.
    pub(crate) fn of(&mut self, file: &Path) -> Option<Origin> {
        file.ancestors().skip(1).find_map(|folder| {
            let locks = self.locks.entry(folder.to_owned()).or_insert_with(|| locks_of(folder));
            let mut suites =
                locks.iter().flat_map(|lock| lock.suites.iter().map(move |own| (lock, own)));
            let within = SafePath::try_from(root::relative(file, folder)).ok()?;
            suites.find_map(|(lock, (name, suite))| {
                let (hash, (url, commit)) = (suite.files.get(&within)?, lock.source_of(suite));
                let is_suite_edited = self.edited_suites.entry(folder.join(name.as_str()));
                Some(Origin {
                    repository: WebAddress::of(url),
                    commit: commit.to_owned(),
                    is_suite_edited: *is_suite_edited.or_insert_with(|| has_edits(folder, suite)),
                    is_edited: is_as_fetched(file, hash) == Some(false),
                    path: suite.path.source(&within, name)?,
                })
            })
        })
    }
}

/// Whether `file` has this `hash`, unless the file is missing.
fn is_as_fetched(file: &Path, hash: &Hash) -> Option<bool> {
    fs::read(file).ok().map(|content| hash.is_of(&content))
}

/// A suite with no files at all has no edits, since a machine that runs an archive may have only the lock.
fn has_edits(folder: &Path, suite: &LockedSuite) -> bool {
    let files =
        suite.files.iter().map(|(path, hash)| is_as_fetched(&folder.join(path.as_str()), hash));
    let files = Vec::from_iter(files);
    files.iter().any(Option::is_some) && files.iter().any(|own| *own != Some(true))
}

/// The lock in `folder`, and any other from which `sync` has filled it. A damaged one tells nothing.
fn locks_of(folder: &Path) -> Vec<Lock> {
    let records = fs::read_dir(folder.join(RECORDS)).into_iter().flatten().flatten();
    let others = records.filter_map(|entry| {
        serde_json::from_slice::<Record>(&fs::read(entry.path()).ok()?).ok()?.lock
    });
    let paths = [LOCK.to_owned()].into_iter().chain(others.filter(|path| path != LOCK));
    paths.filter_map(|path| Lock::read(&folder.join(path)).ok()?).collect()
}
