//! Lists the fixture files that a pattern names.

use std::path::{Path, PathBuf};

use super::glob::Glob;
use super::walk::{Hidden, Listed, walk};

crate::error_enum! {
    /// Why a suite's files cannot be listed.
    pub enum FindError {
        UnknownSyntax { name: String } => "a file cannot be read as {name:?}; {}", crate::suggest::choices(name, &Syntax::names());
        Unlisted { cause: walkdir::Error } => "cannot list the fixtures: {cause}";
    }
}

impl From<walkdir::Error> for FindError {
    fn from(cause: walkdir::Error) -> Self {
        Self::Unlisted { cause }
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

/// Reads the brackets of `pattern` as classes, unless that would lose a file whose path has those very
/// brackets.
pub fn settle_brackets(root: &Path, pattern: &mut Glob) -> Result<(), FindError> {
    if let Some(classes) = pattern.with_classes() {
        let files = all(root, pattern, Some(Syntax::Bytes))?;
        if files.iter().all(|file| classes.matches(&file.path)) {
            *pattern = classes;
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
