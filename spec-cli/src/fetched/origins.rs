//! Finds the repository and the commit that a fixture was fetched from.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use spec_core::files::root;
use spec_core::files::synced::{LOCK, RECORDS};

use super::address::WebAddress;
use super::lock::{Lock, LockedSuite, Record};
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
    /// The edits to each suite that has been looked at, by its path and its lock's place among the folder's.
    edits: HashMap<(PathBuf, usize), Edits>,
}

impl Origins {
    /// The origin of `file`, if the lock of a folder above it lists it.
    pub(crate) fn of(&mut self, file: &Path) -> Option<Origin> {
        file.ancestors().skip(1).find_map(|folder| {
            let locks = self.locks.entry(folder.to_owned()).or_insert_with(|| locks_of(folder));
            let within = SafePath::try_from(root::relative(file, folder)).ok()?;
            locks.iter().enumerate().find_map(|(place, lock)| {
                let (name, suite) =
                    lock.suites.iter().find(|(_, own)| own.files.contains_key(&within))?;
                let edits = self.edits.entry((folder.join(name.as_str()), place));
                let edits = edits.or_insert_with(|| Edits::of(folder, suite));
                let (url, commit) = lock.source_of(suite);
                Some(Origin {
                    repository: WebAddress::of(url),
                    commit: commit.to_owned(),
                    is_suite_edited: edits.has_removals || !edits.changed.is_empty(),
                    is_edited: edits.changed.contains(&within),
                    path: suite.path.source(&within, name)?,
                })
            })
        })
    }
}

/// How a suite's files differ from those that were fetched.
struct Edits {
    changed: BTreeSet<SafePath>,
    has_removals: bool,
}

impl Edits {
    fn of(folder: &Path, suite: &LockedSuite) -> Self {
        let (mut changed, mut missing) = (BTreeSet::new(), 0);
        for (path, hash) in &suite.files {
            match fs::read(folder.join(path.as_str())) {
                Ok(content) if hash.is_of(&content) => {}
                Ok(_) => drop(changed.insert(path.clone())),
                Err(_) => missing += 1,
            }
        }
        // A machine that runs an archive may have the lock and none of the files.
        Self { changed, has_removals: missing > 0 && missing < suite.files.len() }
    }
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
