//! Remembers which of a deployment's processes a run has found to be up.
//!
//! A run may have many processes of its own, so the memory is a file beside the deployment's lock file.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs, process};

use serde_json::{Value, json};
use spec_core::protocol::outcomes;

use super::lock_file;

const VERSION: u64 = 1;
/// How many other runs are remembered, since some may be taking turns with this one.
const OTHER_RUNS: usize = 7;

/// What the test processes of this run share, and no other run has.
static RUN: LazyLock<String> = LazyLock::new(|| {
    let shared = [outcomes::FILE_VARIABLE, "NEXTEST_RUN_ID"].into_iter().find_map(env::var_os);
    let own = || format!("{:x}", RandomState::new().hash_one(process::id()));
    shared.map_or_else(own, |name| name.to_string_lossy().into_owned())
});

pub(super) fn path(lock_file: &Path) -> PathBuf {
    lock_file.with_extension("seen")
}

/// Adds the processes that are `up` to this run's, and gives those that it had before. The caller
/// holds `lock_file`.
pub(super) fn exchange(
    lock_file: &Path,
    up: &BTreeSet<String>,
) -> Result<BTreeSet<String>, String> {
    let path = path(lock_file);
    let in_file = || exchange_in(lock_file::open(&path)?.ok_or(io::ErrorKind::AlreadyExists)?, up);
    in_file().map_err(|error| format!("cannot use {}: {error}", path.display()))
}

fn exchange_in(mut file: fs::File, up: &BTreeSet<String>) -> io::Result<BTreeSet<String>> {
    let mut content = Vec::new();
    file.read_to_end(&mut content)?;
    // A file that is new, cut short or of another version holds nothing of this run's.
    let stored = serde_json::from_slice(&content).ok();
    let stored: Value =
        stored.filter(|stored: &Value| stored["version"] == VERSION).unwrap_or_default();
    let (own, others): (Vec<_>, Vec<_>) =
        stored["runs"].as_array().into_iter().flatten().partition(|run| run["id"] == *RUN);
    let names = own.iter().flat_map(|run| run["up"].as_array()).flatten();
    let before: BTreeSet<_> = names.filter_map(Value::as_str).map(str::to_owned).collect();
    if !before.is_superset(up) {
        let own = json!({ "id": *RUN, "up": Vec::from_iter(before.union(up)) });
        let runs = Vec::from_iter([&own].into_iter().chain(others.into_iter().take(OTHER_RUNS)));
        file.set_len(0)?;
        file.rewind()?;
        file.write_all(json!({ "version": VERSION, "runs": runs }).to_string().as_bytes())?;
    }
    Ok(before)
}
