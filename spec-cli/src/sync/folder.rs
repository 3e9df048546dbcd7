//! The folder of fixtures: what is in it, and what must change.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{env, fs};

use spec_core::root;

use super::lock::Hash;
use super::path::SafePath;
use crate::output::Result;

pub(super) struct Folder(pub(super) PathBuf);

/// A file that is not as it should be.
pub(super) struct Difference {
    pub(super) path: SafePath,
    pub(super) state: State,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Missing,
    /// It is as it was written, and is now to be replaced or removed.
    Outdated,
    Edited,
    /// It was not written by `sync`.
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
    pub(super) fn nearest() -> Result<Self> {
        let here = env::current_dir()
            .map_err(|error| format!("cannot find the current folder: {error}"))?;
        let package =
            here.ancestors().find(|folder| folder.join("Cargo.toml").is_file()).unwrap_or(&here);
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
                return Err(format!(
                    "{} is a link, and nothing is written through one; remove it",
                    location.display()
                ));
            }
        }
        Ok(location)
    }

    pub(super) fn read(&self, path: &SafePath) -> Result<Option<Vec<u8>>> {
        read_if_there(&self.locate(path)?)
    }

    pub(super) fn hash(&self, path: &SafePath) -> Result<Option<Hash>> {
        Ok(self.read(path)?.as_deref().map(Hash::of))
    }

    /// How the folder differs from `wanted`, given what was `written` to it before.
    pub(super) fn differences(
        &self,
        written: &BTreeMap<&SafePath, &Hash>,
        wanted: &BTreeMap<&SafePath, &Hash>,
    ) -> Result<Vec<Difference>> {
        let mut differences = Vec::new();
        for path in written.keys().chain(wanted.keys()).copied().collect::<BTreeSet<_>>() {
            let state = match (self.hash(path)?, written.get(path)) {
                (found, _) if found.as_ref() == wanted.get(path).copied() => continue,
                (None, _) => State::Missing,
                (Some(found), Some(written)) if found == **written => State::Outdated,
                (Some(_), Some(_)) => State::Edited,
                (Some(_), None) => State::Foreign,
            };
            differences.push(Difference { path: path.clone(), state });
        }
        Ok(differences)
    }
}

pub(super) fn read_if_there(location: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(location) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other
            .map(Some)
            .map_err(|error| format!("cannot read {}: {error}; move it aside", location.display())),
    }
}
