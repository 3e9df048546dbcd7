//! Finds the user's Rust files that have a suite.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

/// The path and the text of each Rust file under `folder` that mentions `spec_tests`.
pub(crate) fn with_suites(folder: &Path) -> impl Iterator<Item = (PathBuf, String)> {
    let is_source = |entry: &DirEntry| {
        !entry.path().join("CACHEDIR.TAG").exists() && entry.file_name() != ".git"
    };
    let files =
        WalkDir::new(folder).into_iter().filter_entry(is_source).flatten().map(DirEntry::into_path);
    files
        .filter(|path| path.extension().is_some_and(|kind| kind == "rs"))
        .filter_map(|path| fs::read_to_string(&path).ok().map(|text| (path, text)))
        .filter(|(_, text)| text.contains("spec_tests"))
}
