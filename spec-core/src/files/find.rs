//! Lists the fixture files that a pattern names.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::glob::Glob;

crate::error_enum! {
    /// Why a suite's files cannot be listed.
    pub enum FindError {
        UnknownSyntax { name: String } => "a file cannot be read as {name:?}; {}", crate::suggest::choices(name, &Syntax::NAMED.map(|(name, _)| name));
        Unlisted { cause: walkdir::Error } => "cannot list the fixtures: {cause}";
    }
}

/// The language of a fixture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// YAML 1.2 with the core schema and merge keys.
    Yaml,
    /// JSON.
    Json,
    /// TOML.
    Toml,
    /// YAML with any number of documents, read as an array of them.
    YamlDocuments,
    /// A JSON value on each line, read as an array of them.
    JsonLines,
    /// Text, read as an array of the matches of `split`.
    Split,
    /// The file is not parsed.
    Bytes,
}

impl Syntax {
    /// The values of `read = "…"`.
    const NAMED: [(&str, Self); 6] = [
        ("json", Self::Json),
        ("yaml", Self::Yaml),
        ("toml", Self::Toml),
        ("yaml-documents", Self::YamlDocuments),
        ("json-lines", Self::JsonLines),
        ("bytes", Self::Bytes),
    ];

    /// The syntax that `read = "…"` names.
    pub fn named(name: &str) -> Result<Self, FindError> {
        let found = Self::NAMED.iter().find(|(known, _)| *known == name);
        found
            .map(|(_, syntax)| *syntax)
            .ok_or_else(|| FindError::UnknownSyntax { name: name.to_owned() })
    }

    /// The language that a file's extension names.
    pub fn of(file_name: &str) -> Option<Self> {
        match file_name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "yml" | "yaml" => Some(Self::Yaml),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// A fixture on disk.
#[derive(Clone, Debug)]
pub struct Found {
    /// The file's path from the root, with `/`.
    pub path: String,
    /// Where to open it.
    pub location: PathBuf,
    /// How the file is parsed.
    pub syntax: Syntax,
}

impl Found {
    /// The path without its extension, which a YAML file shares with its JSON twin.
    pub fn stem(&self) -> &str {
        self.path.rsplit_once('.').map_or(&self.path, |(stem, _)| stem)
    }
}

/// A suite's files, sorted by path. With `read`, every file counts and has that syntax. Without
/// it, YAML and JSON files count, and of two twins only the YAML.
pub fn suite(
    root: &Path,
    pattern: &Glob,
    excludes: &[Glob],
    read: Option<Syntax>,
) -> Result<Vec<Found>, FindError> {
    let mut found = all(root, pattern, read)?;
    found.retain(|file| !is_excluded(&file.path, pattern, excludes));
    Ok(if read.is_some() { found } else { without_json_twins(&found) })
}

/// Whether one of `excludes` covers `path`, read from the root or from the fixed start of `pattern`.
pub(super) fn is_excluded(path: &str, pattern: &Glob, excludes: &[Glob]) -> bool {
    let below_prefix = path.strip_prefix(pattern.fixed_prefix()).unwrap_or(path);
    excludes.iter().any(|exclude| exclude.covers(path, "/") || exclude.covers(below_prefix, "/"))
}

/// `found`, which is sorted by path, but for each JSON file that has a YAML twin there.
pub fn without_json_twins(found: &[Found]) -> Vec<Found> {
    let has_yaml_twin = |file: &Found| {
        let namesakes = &found[found.partition_point(|other| other.path.as_str() < file.stem())..];
        let mut namesakes =
            namesakes.iter().take_while(|other| other.path.starts_with(file.stem()));
        namesakes.any(|other| other.syntax == Syntax::Yaml && other.stem() == file.stem())
    };
    found
        .iter()
        .filter(|file| file.syntax == Syntax::Yaml || !has_yaml_twin(file))
        .cloned()
        .collect()
}

/// The files under `root` that match `pattern`, sorted by path: with `read` all, and else YAML and JSON.
pub fn all(root: &Path, pattern: &Glob, read: Option<Syntax>) -> Result<Vec<Found>, FindError> {
    let base = root.join(pattern.fixed_prefix());
    if !base.is_dir() {
        return Ok(Vec::new());
    }
    let walk = WalkDir::new(&base)
        .follow_links(true)
        .min_depth(1)
        .max_depth(pattern.max_depth().unwrap_or(usize::MAX));
    let mut found = Vec::new();
    for entry in walk.into_iter().filter_entry(|entry| !is_clutter(entry)) {
        let (location, depth) = match entry {
            Ok(entry) if entry.file_type().is_file() => (entry.path().to_owned(), entry.depth()),
            Ok(_) => continue,
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) => match error.path() {
                Some(path) if is_hidden(path) => continue,
                // Listed if it is named like a fixture, so that reading it reports the fault.
                Some(path) if is_dead_link(path) => (path.to_owned(), error.depth()),
                _ if error.io_error().map(io::Error::kind) == Some(io::ErrorKind::NotFound) => {
                    continue;
                }
                _ => return Err(FindError::Unlisted { cause: error }),
            },
        };
        let mut names: Vec<_> =
            location.iter().rev().take(depth).map(|name| name.to_string_lossy()).collect();
        names.reverse();
        let path = pattern.fixed_prefix().to_owned() + &names.join("/");
        if let Some(syntax) = read.or_else(|| Syntax::of(&path)).filter(|_| pattern.matches(&path))
        {
            found.push(Found { path, location, syntax });
        }
    }
    Ok(crate::sorted_by_text(found, |file| &file.path))
}

/// Dotfiles, editors' lock files, and caches such as cargo's `target`.
fn is_clutter(entry: &DirEntry) -> bool {
    is_hidden(entry.path())
        || (entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]))
}

fn is_dead_link(path: &Path) -> bool {
    path.is_symlink() && !path.exists()
}
