//! Paths that cannot lead out of the folder that they are joined to.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::error::{LockError, Result};

/// A relative path with `/`, made only of plain names.
#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(try_from = "String")]
pub(crate) struct SafePath(String);

impl SafePath {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    fn join(&self, below: &Self) -> Self {
        Self(format!("{self}/{below}"))
    }

    /// This path from `folder`, if it is inside it.
    fn below(&self, folder: &Self) -> Option<Self> {
        Some(Self(self.0.strip_prefix(&folder.0)?.strip_prefix('/')?.to_owned()))
    }
}

impl TryFrom<String> for SafePath {
    type Error = LockError;

    fn try_from(path: String) -> Result<Self> {
        // Windows drops dots and spaces from the end of a name.
        let is_plain = |name: &str| {
            !name.is_empty()
                && !name.ends_with(['.', ' '])
                && !name.eq_ignore_ascii_case(".git")
                && !name.contains(|c: char| c.is_control() || matches!(c, '\\' | ':'))
        };
        match path.split('/').all(is_plain) {
            true => Ok(Self(path)),
            false => Err(LockError::UnsafePath(path)),
        }
    }
}

impl fmt::Display for SafePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Where a suite is in its repository.
#[derive(Clone, Deserialize, PartialEq, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) enum Place {
    /// The whole repository, written as `.`.
    Root,
    /// A folder or a file.
    At(SafePath),
}

impl Place {
    /// Whether the file at `path` in the repository belongs to the suite.
    pub(crate) fn holds(&self, path: &str) -> bool {
        match self {
            Self::Root => true,
            Self::At(own) => path
                .strip_prefix(own.as_str())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/')),
        }
    }

    /// Where the file at `path` in the repository goes in the folder, for the suite `name`.
    pub(crate) fn destination(&self, path: &SafePath, name: &SafePath) -> SafePath {
        match self {
            Self::Root => name.join(path),
            Self::At(own) => {
                path.below(own).map_or_else(|| name.clone(), |below| name.join(&below))
            }
        }
    }

    /// The path in the repository of the file that is at `destination` in the folder, for the suite `name`.
    pub(super) fn source(&self, destination: &SafePath, name: &SafePath) -> Option<SafePath> {
        match (self, destination.below(name)) {
            (Self::Root, below) => below,
            (Self::At(own), Some(below)) => Some(own.join(&below)),
            (Self::At(own), None) => (destination == name).then(|| own.clone()),
        }
    }

    /// Whether it is laid out as the suites of mongodb/specifications are, wherever they are mirrored.
    pub(crate) fn is_mongodbs(&self) -> bool {
        matches!(self, Self::At(own) if own.0.starts_with("source/") && own.0.split('/').nth(2) == Some("tests"))
    }
}

impl TryFrom<String> for Place {
    type Error = LockError;

    fn try_from(path: String) -> Result<Self> {
        match path.trim_start_matches("./") {
            "." => Ok(Self::Root),
            below => below.to_owned().try_into().map(Self::At),
        }
    }
}

impl From<Place> for String {
    fn from(place: Place) -> Self {
        match place {
            Place::Root => ".".to_owned(),
            Place::At(path) => path.0,
        }
    }
}
