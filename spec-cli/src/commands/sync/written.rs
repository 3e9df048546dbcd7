//! What `sync` last wrote in this checkout.
//!
//! The lock cannot say that: after a pull it is someone else's, and names newer files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use spec_core::files::root;
use spec_core::files::synced::RECORDS;

use super::error::{Result, SyncError};
use super::folder::Folder;
use super::lock::{Hash, Lock};
use super::path::SafePath;
use crate::system::files::{make_folder, read_if_there, write};

const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
struct Record {
    version: u32,
    files: BTreeMap<SafePath, Hash>,
}

pub(super) struct Written {
    location: PathBuf,
    pub(super) files: BTreeMap<SafePath, Hash>,
}

impl Written {
    /// The record for `lock`. A folder may be filled from several locks, and each has its own.
    pub(super) fn read(folder: &Folder, lock: &Path) -> Result<Self> {
        let whole = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let lock = root::relative(&whole(lock), &whole(&folder.0));
        let name = format!("{RECORDS}/{}.json", Hash::of(lock.as_bytes()).abbreviated());
        let location = folder.locate(&name.try_into()?)?;
        let Some(content) = read_if_there(&location)? else {
            return Ok(Self { location, files: BTreeMap::new() });
        };
        match serde_json::from_slice(&content) {
            Ok(Record { version: VERSION, files }) => Ok(Self { location, files }),
            _ => Err(SyncError::DamagedRecord(location)),
        }
    }

    /// Notes that the folder now matches `lock`.
    pub(super) fn update(&self, lock: &Lock) -> Result {
        let files: BTreeMap<_, _> =
            lock.files().into_iter().map(|(path, hash)| (path.clone(), hash.clone())).collect();
        if files == self.files {
            return Ok(());
        }
        let records = self.location.parent().unwrap_or(Path::new("."));
        make_folder(records)?;
        write(&records.join(".gitignore"), b"*\n")?;
        let record = serde_json::to_vec(&Record { version: VERSION, files });
        Ok(write(&self.location, &record.expect("a record has only strings for keys"))?)
    }
}
