//! The lock: where each suite came from, and the hash of each file that was written.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::path::SafePath;
use crate::system::output::Result;

pub(super) const VERSION: u32 = 1;

/// A SHA-256, in hex.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub(super) struct Hash(String);

impl Hash {
    pub(super) fn of(content: &[u8]) -> Self {
        Self(hex::encode(Sha256::digest(content)))
    }

    /// Whether this is the hash of `content`, with either kind of line end. Git may change them.
    pub(super) fn is_of(&self, content: &[u8]) -> bool {
        let with_other_line_ends = |text: &str| {
            let unix = text.replace("\r\n", "\n");
            [unix.replace('\n', "\r\n"), unix].iter().any(|text| Self::of(text.as_bytes()) == *self)
        };
        Self::of(content) == *self || str::from_utf8(content).is_ok_and(with_other_line_ends)
    }

    pub(super) fn abbreviated(&self) -> &str {
        &self.0[..16]
    }
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Lock {
    pub(super) version: u32,
    pub(super) url: String,
    pub(super) commit: String,
    /// By the name that each has in the folder.
    pub(super) suites: BTreeMap<SafePath, LockedSuite>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LockedSuite {
    /// Its folder or file in the repository.
    pub(super) path: SafePath,
    /// The commit that it is pinned to, if it does not follow the lock's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) commit: Option<String>,
    /// By their paths in the folder.
    pub(super) files: BTreeMap<SafePath, Hash>,
}

impl Lock {
    pub(super) fn read(path: &Path) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let shown = path.display();
        let content = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|error| format!("cannot read {shown}: {error}"))?,
        };
        let damaged =
            |error| format!("{shown} is damaged: {error}; restore it from version control");
        match serde_json::from_slice::<Versioned>(&content).map_err(damaged)?.version {
            VERSION => serde_json::from_slice(&content).map(Some).map_err(damaged),
            other => Err(format!(
                "{shown} has version {other}, and this reads version {VERSION}; upgrade `cargo spec`"
            )),
        }
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        (serde_json::to_string_pretty(self).expect("a lock has only strings for keys") + "\n")
            .into()
    }

    pub(super) fn files(&self) -> BTreeMap<&SafePath, &Hash> {
        self.suites.values().flat_map(|suite| &suite.files).collect()
    }

    pub(super) fn commit_of<'a>(&'a self, suite: &'a LockedSuite) -> &'a str {
        suite.commit.as_deref().unwrap_or(&self.commit)
    }
}
