//! Lists the fixture files that a pattern names.

use std::path::{Path, PathBuf};
use std::{io, slice};

use walkdir::WalkDir;

use super::glob::Glob;

crate::error_enum! {
    /// Why a suite's files cannot be listed.
    pub enum FindError {
        UnknownSyntax { name: String } => "a file cannot be read as {name:?}; {}", crate::suggest::choices(name, &Syntax::names());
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

    pub(super) fn names() -> [&'static str; 6] {
        Self::NAMED.map(|(name, _)| name)
    }

    /// The value of `read` that gives this syntax, or else `split`.
    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(_, syntax)| *syntax == self).map_or("split", |(name, _)| name)
    }

    /// The language that a file's extension names, if a suite takes such a file without `read`.
    pub fn of(file_name: &str) -> Option<Self> {
        Self::usual_for(file_name).filter(|syntax| matches!(syntax, Self::Yaml | Self::Json))
    }

    /// The language that a file's extension names.
    pub fn usual_for(file_name: &str) -> Option<Self> {
        match file_name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "yml" | "yaml" => Some(Self::Yaml),
            "json" => Some(Self::Json),
            "toml" => Some(Self::Toml),
            "jsonl" | "ndjson" | "jsonlines" | "ldjson" => Some(Self::JsonLines),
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
        without_extension(&self.path)
    }
}

/// `path` without the extension of its last name. The dot that starts a name begins no extension.
pub fn without_extension(path: &str) -> &str {
    let name_start = path.rfind('/').map_or(0, |slash| slash + 1);
    path.rfind('.').filter(|dot| *dot > name_start).map_or(path, |dot| &path[..dot])
}

/// Reads the brackets of `pattern` and of each of `excludes` as classes, unless that would lose a file
/// whose path has those very brackets.
pub fn settle_brackets(
    root: &Path,
    pattern: &mut Glob,
    excludes: &mut [Glob],
) -> Result<(), FindError> {
    if let Some(classes) = pattern.with_classes() {
        let files = all(root, pattern, Some(Syntax::Bytes))?;
        if files.iter().all(|file| classes.matches(&file.path)) {
            *pattern = classes;
        }
    }
    for exclude in excludes {
        let Some(classes) = exclude.with_classes() else { continue };
        let covers = |glob, file: &Found| is_excluded(&file.path, pattern, slice::from_ref(glob));
        let files = all(root, pattern, Some(Syntax::Bytes))?;
        if files.iter().all(|file| !covers(&*exclude, file) || covers(&classes, file)) {
            *exclude = classes;
        }
    }
    Ok(())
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
    let mut found = Vec::new();
    for Listed { path, location, is_folder } in walk(root, pattern, Hidden::Named)? {
        let syntax = read.or_else(|| Syntax::of(&path));
        if let Some(syntax) = syntax.filter(|_| !is_folder && pattern.matches(&path)) {
            found.push(Found { path, location, syntax });
        }
    }
    Ok(crate::sorted_by_text(found, |file| &file.path))
}

/// A file or a folder that a walk has met.
pub(super) struct Listed {
    /// Its path from the root, with `/`.
    pub(super) path: String,
    location: PathBuf,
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
pub(super) fn walk(root: &Path, pattern: &Glob, hidden: Hidden) -> Result<Vec<Listed>, FindError> {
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
                _ => return Err(FindError::Unlisted { cause: error }),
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
