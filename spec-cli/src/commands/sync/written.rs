//! What `sync` last wrote in this checkout.
//!
//! The lock cannot say that: after a pull it is someone else's, and names newer files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use spec_core::files::root;
use spec_core::files::synced::RECORDS;

use super::error::{Result, SyncError};
use super::folder::Folder;
use crate::fetched::{Hash, Lock, Record, SafePath};
use crate::system::files::{make_folder, read_if_there, write};

const VERSION: u32 = 1;

pub(super) struct Written {
    location: PathBuf,
    /// The lock's path from the folder.
    lock: String,
    /// Whether the record has that path. Those of earlier releases do not.
    names_lock: bool,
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
            return Ok(Self { location, lock, names_lock: true, files: BTreeMap::new() });
        };
        match serde_json::from_slice(&content) {
            Ok(Record { version: VERSION, lock: named, files }) => {
                Ok(Self { location, lock, names_lock: named.is_some(), files })
            }
            _ => Err(SyncError::DamagedRecord(location)),
        }
    }

    /// Notes that the folder now matches `lock`.
    pub(super) fn update(&self, lock: &Lock) -> Result {
        let files: BTreeMap<_, _> =
            lock.files().into_iter().map(|(path, hash)| (path.clone(), hash.clone())).collect();
        if files == self.files && self.names_lock {
            return Ok(());
        }
        let records = self.location.parent().unwrap_or(Path::new("."));
        make_folder(records)?;
        write(&records.join(".gitignore"), b"*\n")?;
        let record =
            serde_json::to_vec(&Record { version: VERSION, lock: Some(self.lock.clone()), files });
        Ok(write(&self.location, &record.expect("a record has only strings for keys"))?)
    }
}
