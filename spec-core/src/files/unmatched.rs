//! Says why a pattern takes no file, or leaves out one that it names.

use std::path::Path;

use super::find::{self, FindError, Found, Syntax};
use super::glob::Glob;
use super::root;
use super::walk::{Hidden, walk};
use crate::TextSet;

/// How to have the file at `path` read, if it is neither YAML nor JSON by its extension.
pub fn reader_advice(path: &str) -> String {
    match Syntax::usual_for(path) {
        Some(syntax) => format!("`read = {:?}`", syntax.name()),
        None => format!("`read = \"…\"` ({}) or `split`", Syntax::names().join(", ")),
    }
}

/// Why `pattern` gives a suite with this `read` no file under `root`, and the remedy.
pub fn no_files(root: &Path, shown_root: &str, pattern: &Glob, read: Option<Syntax>) -> String {
    let kind = if read.is_some() { "file" } else { "YAML or JSON file" };
    let mut folders = Path::new(pattern.fixed_prefix()).ancestors();
    let is_empty = |folder: &&Path| {
        root.join(folder).read_dir().is_ok_and(|mut entries| entries.next().is_none())
    };
    if let Some(empty) = folders.find(is_empty) {
        let folder = root::shown_file(shown_root, &empty.to_string_lossy());
        return format!(
            "no {kind} matches {:?}, and the folder {} is empty; run `git submodule update --init` if it \
             is a submodule, or else `cargo spec sync`",
            pattern.as_str(),
            folder.trim_end_matches('/')
        );
    }
    let found = |read| find::all(root, pattern, read).unwrap_or_default();
    let others = found(Some(Syntax::Bytes));
    let has_reader = others.iter().find(|file| Syntax::usual_for(&file.path).is_some());
    let remedy = if !found(read).is_empty() {
        "`exclude` removes every one, so narrow it".to_owned()
    } else if let Some(other) = has_reader.or(others.first()) {
        format!("to take {:?}, add {}", other.path, reader_advice(&other.path))
    } else if let Ok(Some(hidden)) = first_hidden_match(root, pattern) {
        format!(
            "a wildcard passes over hidden files and folders, such as {hidden:?}, so spell the start of \
             that name, as in `.*`"
        )
    } else {
        "correct the pattern, or set `root = \"…\"`".to_owned()
    };
    format!("no {kind} matches {:?} under {shown_root}; {remedy}", pattern.as_str())
}

fn first_hidden_match(root: &Path, pattern: &Glob) -> Result<Option<String>, FindError> {
    let entries = walk(root, pattern, Hidden::All)?;
    let mut files = entries.into_iter().filter(|entry| !entry.is_folder);
    Ok(files.find(|file| pattern.matches(&file.path)).map(|file| file.path))
}

/// The files that a suite without `read` leaves out, though `pattern` spells their extension, as
/// `*.{yml,toml}` does. Each has no reader, or else is the JSON twin of a fixture.
pub fn named_in_vain(
    root: &Path,
    pattern: &Glob,
    excludes: &[Glob],
    in_use: &TextSet,
) -> Result<Vec<Found>, FindError> {
    let mut files = find::suite(root, pattern, excludes, Some(Syntax::Bytes))?;
    files.retain(|file| !in_use.contains(&file.path) && pattern.spells_extension_of(&file.path));
    Ok(files)
}
