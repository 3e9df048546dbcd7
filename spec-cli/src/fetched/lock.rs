//! The lock: where each suite came from, and the hash of each file that was written.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::error::{LockError, Result};
use super::path::{Place, SafePath};
use crate::system::files;

/// Version 2 added a suite's own `url`, and `.` as its path.
const NEWEST_VERSION: u32 = 2;

/// A SHA-256, in hex.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub(crate) struct Hash(String);

impl Hash {
    pub(crate) fn of(content: &[u8]) -> Self {
        Self(hex::encode(Sha256::digest(content)))
    }

    /// Whether this is the hash of `content`, with either kind of line end. Git may change them.
    pub(crate) fn is_of(&self, content: &[u8]) -> bool {
        let with_other_line_ends = |text: &str| {
            let unix = text.replace("\r\n", "\n");
            [unix.replace('\n', "\r\n"), unix].iter().any(|text| Self::of(text.as_bytes()) == *self)
        };
        Self::of(content) == *self || str::from_utf8(content).is_ok_and(with_other_line_ends)
    }

    pub(crate) fn abbreviated(&self) -> &str {
        &self.0[..16]
    }
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lock {
    version: u32,
    /// The repository of each suite that has none of its own.
    pub(crate) url: String,
    pub(crate) commit: String,
    /// By the name that each has in the folder.
    pub(crate) suites: BTreeMap<SafePath, LockedSuite>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LockedSuite {
    /// The suite's folder or file in the repository.
    pub(crate) path: Place,
    /// The suite's repository, if that is not the lock's. Such a suite also has its own commit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) url: Option<String>,
    /// The commit that it is pinned to, if it does not follow the lock's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) commit: Option<String>,
    /// By their paths in the folder.
    pub(crate) files: BTreeMap<SafePath, Hash>,
}

/// What `sync` last wrote in one checkout's folder, from one lock.
#[derive(Deserialize, Serialize)]
pub(crate) struct Record {
    pub(crate) version: u32,
    /// The lock's path from the folder. The records of earlier releases lack it.
    pub(crate) lock: Option<String>,
    pub(crate) files: BTreeMap<SafePath, Hash>,
}

impl Lock {
    /// A lock in the oldest version that can hold `suites`, so that older releases read it if they can.
    pub(crate) fn new(
        url: String,
        commit: String,
        suites: BTreeMap<SafePath, LockedSuite>,
    ) -> Self {
        let needs_newest =
            suites.values().any(|suite| suite.url.is_some() || suite.path == Place::Root);
        Self { version: if needs_newest { NEWEST_VERSION } else { 1 }, url, commit, suites }
    }

    pub(crate) fn read(path: &Path) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let Some(content) = files::read_if_there(path)? else { return Ok(None) };
        let damaged = |cause| LockError::Damaged { lock: path.to_owned(), cause };
        match serde_json::from_slice::<Versioned>(&content).map_err(damaged)?.version {
            1..=NEWEST_VERSION => serde_json::from_slice(&content).map(Some).map_err(damaged),
            found => {
                Err(LockError::TooNew { lock: path.to_owned(), found, newest: NEWEST_VERSION })
            }
        }
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        (serde_json::to_string_pretty(self).expect("a lock has only strings for keys") + "\n")
            .into()
    }

    pub(crate) fn files(&self) -> BTreeMap<&SafePath, &Hash> {
        self.suites.values().flat_map(|suite| &suite.files).collect()
    }

    /// The repository and the commit that `suite` comes from.
    pub(crate) fn source_of<'a>(&'a self, suite: &'a LockedSuite) -> (&'a str, &'a str) {
        (suite.url.as_deref().unwrap_or(&self.url), suite.commit.as_deref().unwrap_or(&self.commit))
    }

    pub(crate) fn has_mongodbs_fixtures(&self) -> bool {
        self.suites.values().any(|suite| suite.path.is_mongodbs())
    }
}
