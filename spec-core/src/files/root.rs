//! The folder that a suite's pattern starts from.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// The folder that is the root when a suite names none.
pub const DEFAULT_FOLDER: &str = "spec-files";

/// The folder of the workspace that the crate in `crate_dir` belongs to, else the crate's own.
pub fn workspace(crate_dir: &Path) -> &Path {
    let declares_workspace = |folder: &&Path| {
        let is_header = |line: &str| {
            ["[workspace]", "[workspace."].iter().any(|start| line.trim_start().starts_with(start))
        };
        fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.lines().any(is_header))
    };
    crate_dir.ancestors().find(declares_workspace).unwrap_or(crate_dir)
}

/// The nearest `spec-files` from the crate's folder up to its workspace, else the crate's folder.
pub fn default(crate_dir: &Path) -> PathBuf {
    let workspace = workspace(crate_dir);
    let folders = crate_dir.ancestors().take_while(|folder| folder.starts_with(workspace));
    folders
        .map(|folder| folder.join(DEFAULT_FOLDER))
        .find(|root| root.is_dir())
        .unwrap_or_else(|| crate_dir.to_owned())
}

crate::error_enum! {
    /// Why the variables in a root cannot be replaced.
    pub enum ExpandError {
        Unclosed => "a `${{` is never closed; add the `}}`";
        NoName { reference: String } => "`${{{reference}}}` names no variable; write `${{NAME}}` or `${{NAME:-default}}`";
        Unset { name: String } => "the variable {name} is not set; set it, or give a default: `${{{name}:-path}}`";
    }
}

/// Replaces each `${VAR}` and `${VAR:-default}` in `template`. As in a shell, empty counts as unset.
pub fn expand(
    template: &str,
    mut variable: impl FnMut(&str) -> Option<String>,
) -> Result<String, ExpandError> {
    let mut expanded = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once("${") {
        let (reference, tail) = after.split_once('}').ok_or(ExpandError::Unclosed)?;
        let (name, default) = reference
            .split_once(":-")
            .map_or((reference, None), |(name, default)| (name, Some(default)));
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return Err(ExpandError::NoName { reference: reference.to_owned() });
        }
        let value = variable(name).filter(|value| !value.is_empty()).or(default.map(str::to_owned));
        let value = value.ok_or_else(|| ExpandError::Unset { name: name.to_owned() })?;
        expanded.extend([before, &value]);
        rest = tail;
    }
    Ok(expanded + rest)
}

/// `path` as seen from the folder `from`, with `/`; whole, if they share only the file system's root.
pub fn relative(path: &Path, from: &Path) -> String {
    let shared = path.components().zip(from.components()).take_while(|(a, b)| a == b).count();
    if !from.components().take(shared).any(|part| matches!(part, Component::Normal(_))) {
        return path.display().to_string();
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> = up
        .chain(path.components().skip(shared))
        .map(|part| part.as_os_str().to_string_lossy())
        .collect();
    if parts.is_empty() { ".".to_owned() } else { parts.join("/") }
}

/// A fixture's path as messages show it, given its root's.
pub fn shown_file(shown_root: &str, path: &str) -> String {
    let joined = if shown_root == "." { path.to_owned() } else { format!("{shown_root}/{path}") };
    crate::one_line(&joined)
}
