//! Walks the folders that a pattern can reach, past what is hidden and what is a cache.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::glob::Glob;

/// A file or a folder that a walk has met.
pub(super) struct Listed {
    /// Its path from the root, with `/`.
    pub(super) path: String,
    pub(super) location: PathBuf,
    pub(super) is_folder: bool,
}

/// Which hidden files and folders a walk takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hidden {
    /// Those whose names the pattern starts to spell, as `.env` and `.*` do.
    Named,
    All,
}

/// What is below the fixed start of `pattern`, as deep as a match can be.
pub(super) fn walk(root: &Path, pattern: &Glob, hidden: Hidden) -> walkdir::Result<Vec<Listed>> {
    let base = root.join(pattern.fixed_prefix());
    if !base.is_dir() {
        return Ok(Vec::new());
    }
    let mut walk = WalkDir::new(&base)
        .follow_links(true)
        .min_depth(1)
        .max_depth(pattern.max_depth().unwrap_or(usize::MAX))
        .into_iter();
    let listed = |location: &Path, depth, is_folder| {
        let mut names: Vec<_> =
            location.iter().rev().take(depth).map(|name| name.to_string_lossy()).collect();
        names.reverse();
        let path = pattern.fixed_prefix().to_owned() + &names.join("/");
        Listed { path, location: location.to_owned(), is_folder }
    };
    let mut found = Vec::new();
    while let Some(entry) = walk.next() {
        match entry {
            Ok(entry) if entry.file_type().is_file() || entry.file_type().is_dir() => {
                let entry = listed(entry.path(), entry.depth(), entry.file_type().is_dir());
                if !is_clutter(&entry, pattern, hidden) {
                    found.push(entry);
                } else if entry.is_folder {
                    walk.skip_current_dir();
                }
            }
            Ok(_) => {}
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => match error.path().map(|path| listed(path, error.depth(), false)) {
                Some(entry) if is_clutter(&entry, pattern, hidden) => {}
                // Listed if it is named like a fixture, so that reading it reports the fault.
                Some(entry) if is_dead_link(&entry.location) => found.push(entry),
                _ if error.io_error().map(io::Error::kind) == Some(io::ErrorKind::NotFound) => {}
                _ => return Err(error),
            },
        }
    }
    Ok(found)
}

/// Whether `entry` is hidden or is a cache such as cargo's `target`, and only a wildcard would take it.
fn is_clutter(entry: &Listed, pattern: &Glob, hidden: Hidden) -> bool {
    let Listed { path, location, is_folder } = entry;
    if *is_folder && location.join("CACHEDIR.TAG").exists() {
        return !pattern.reaches(path, true, &|part| !part.contains(['*', '?']));
    }
    hidden == Hidden::Named && is_passed_over(path, *is_folder, pattern)
}

/// Whether the last name in `path` is that of a dotfile or of an editor's lock file, and `pattern` does
/// not spell its start.
pub(super) fn is_passed_over(path: &str, is_folder: bool, pattern: &Glob) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    let start = [".", "~$"].into_iter().find(|start| name.starts_with(start));
    start.is_some_and(|start| !pattern.reaches(path, is_folder, &|part| part.starts_with(start)))
}

fn is_dead_link(path: &Path) -> bool {
    path.is_symlink() && !path.exists()
}
