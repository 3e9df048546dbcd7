//! Fingerprints the planner's source, so that the plan cache never serves another planner's plans.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

/// The second is there only in a checkout. A published version is pinned, and never changes.
const SOURCES: [&str; 2] = ["src", "../spec-core/src"];

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for folder in SOURCES {
        if Path::new(folder).is_dir() {
            hash(Path::new(folder), &mut hasher)?;
            println!("cargo::rerun-if-changed={folder}");
        }
    }
    println!("cargo::rustc-env=SPEC_PLANNER_SOURCE={:016x}", hasher.finish());
    Ok(())
}

fn hash(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut entries = Vec::new();
    for entry in fs::read_dir(path)? {
        entries.push(entry?.path());
    }
    entries.sort();
    entries.iter().try_for_each(|entry| hash(entry, hasher))
}
