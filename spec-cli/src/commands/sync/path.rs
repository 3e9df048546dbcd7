//! Paths that cannot lead out of the folder that they are joined to.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::system::output::Result;

/// A relative path with `/`, made only of plain names.
#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(try_from = "String")]
pub(crate) struct SafePath(String);

impl SafePath {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn join(&self, below: &Self) -> Self {
        Self(format!("{self}/{below}"))
    }

    /// This path from `folder`, if it is inside it.
    pub(super) fn below(&self, folder: &Self) -> Option<Self> {
        Some(Self(self.0.strip_prefix(&folder.0)?.strip_prefix('/')?.to_owned()))
    }
}

impl TryFrom<String> for SafePath {
    type Error = String;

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
            false => Err(format!(
                "the path {path:?} is refused: it must be relative, and made of plain names"
            )),
        }
    }
}

impl fmt::Display for SafePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
