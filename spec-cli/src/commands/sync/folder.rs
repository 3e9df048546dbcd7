//! The folder of fixtures: what is in it, and what must change.

use std::collections::BTreeMap;
use std::path::PathBuf;

use spec_core::files::root;

use super::error::{Result, SyncError};
use crate::fetched::{Hash, SafePath};
use crate::system::files;

pub(crate) struct Folder(pub(crate) PathBuf);

/// A file that is not as it should be.
#[derive(PartialEq)]
pub(super) struct Difference {
    pub(super) path: SafePath,
    pub(super) state: State,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Missing,
    /// The file is as `sync` wrote it, and is now to be replaced or removed.
    Outdated,
    Edited,
    /// The file was not written by `sync`.
    Foreign,
}

impl Difference {
    /// Whether to settle it would lose someone's work.
    pub(super) fn needs_force(&self) -> bool {
        matches!(self.state, State::Edited | State::Foreign)
    }

    pub(super) fn line(&self) -> String {
        let state = match self.state {
            State::Missing => "is missing",
            State::Outdated => "is out of date",
            State::Edited => "has been edited",
            State::Foreign => "was not written by `cargo spec sync`",
        };
        format!("  {} {state}\n", self.path)
    }
}

impl Folder {
    /// The `spec-files` that suites of the crate in the current folder use, or else a new one.
    pub(crate) fn nearest() -> Result<Self> {
        let here = files::current_folder()?;
        let package = files::package_around(&here).unwrap_or(&here);
        let root = root::default(package);
        let root = if root == package { package.join(root::DEFAULT_FOLDER) } else { root };
        Ok(Self(root::relative(&root, &here).into()))
    }

    /// Where `path` is. A link on the way could lead anywhere, so it is an error.
    pub(super) fn locate(&self, path: &SafePath) -> Result<PathBuf> {
        let mut location = self.0.clone();
        for name in path.as_str().split('/') {
            location.push(name);
            if location.is_symlink() {
                return Err(SyncError::Link(location));
            }
        }
        Ok(location)
    }

    pub(super) fn read(&self, path: &SafePath) -> Result<Option<Vec<u8>>> {
        files::read_if_there(&self.locate(path)?).map_err(SyncError::Unreadable)
    }

    pub(super) fn hash(&self, path: &SafePath) -> Result<Option<Hash>> {
        Ok(self.read(path)?.as_deref().map(Hash::of))
    }

    /// How the folder differs from `wanted`, given each content that a file may have been `written` with.
    pub(super) fn differences(
        &self,
        written: &[(&SafePath, &Hash)],
        wanted: &BTreeMap<&SafePath, &Hash>,
    ) -> Result<Vec<Difference>> {
        let mut earlier: BTreeMap<_, Vec<_>> =
            wanted.keys().map(|path| (*path, Vec::new())).collect();
        written.iter().for_each(|(path, hash)| earlier.entry(*path).or_default().push(*hash));
        let mut differences = Vec::new();
        for (path, earlier) in earlier {
            let state = match (self.read(path)?, wanted.get(path)) {
                (None, None) => continue,
                (Some(found), Some(wanted)) if wanted.is_of(&found) => continue,
                (None, Some(_)) => State::Missing,
                (Some(found), _) if earlier.iter().any(|hash| hash.is_of(&found)) => {
                    State::Outdated
                }
                (Some(_), _) if earlier.is_empty() => State::Foreign,
                (Some(_), _) => State::Edited,
            };
            differences.push(Difference { path: path.clone(), state });
        }
        Ok(differences)
    }
}
