//! The files that go with each fixture, such as its expected result.

use std::path::Path;

use super::find::{Found, Syntax, without_extension};
use super::glob::{Glob, Wildcard};
use crate::TextSet;

crate::error_enum! {
    /// Why a text is not a [`PathTemplate`].
    pub enum TemplateError {
        UnknownPlaceholder => r#"only `{{stem}}` and `{{name}}` can be in braces here, as in "{{stem}}.json""#;
        Backslash => r"a path separates folders with `/` on every platform; replace the `\`";
        NoFile => r#"write a file's path from the fixture's folder, as in "{{stem}}.json" or "../out/{{stem}}.txt""#;
    }
}

/// A path from a fixture's folder, in which `{stem}` and `{name}` stand for the fixture's own name
/// without and with its extension. A path with wildcards starts from the root instead, and each
/// wildcard stands for what its counterpart in the suite's pattern matched.
#[derive(Clone, Debug)]
pub struct PathTemplate(String);

impl PathTemplate {
    /// Reads a template, or says what is wrong with it.
    pub fn new(text: &str) -> Result<Self, TemplateError> {
        let fixed = text.replace("{stem}", "x").replace("{name}", "x");
        let mut below = fixed.split('/').skip_while(|part| matches!(*part, "." | ".."));
        if fixed.contains(['{', '}']) {
            Err(TemplateError::UnknownPlaceholder)
        } else if fixed.contains('\\') {
            Err(TemplateError::Backslash)
        } else if below.clone().next().is_none()
            || below.any(|part| matches!(part, "" | "." | ".."))
        {
            Err(TemplateError::NoFile)
        } else {
            Ok(Self(text.to_owned()))
        }
    }

    /// The template as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(super) fn has_wildcards(&self) -> bool {
        self.0.contains(['*', '?'])
    }

    /// The path, from the root, of the file that goes with `fixture`, which matches `pattern`. A
    /// wildcard for which the pattern has no counterpart stays as it is.
    pub fn path_for(&self, pattern: &Glob, fixture: &str) -> String {
        let mut parts: Vec<&str> = fixture.split('/').collect();
        let name = parts.pop().unwrap_or_default();
        let stem = without_extension(name);
        let mut captures = Vec::new();
        if self.has_wildcards() {
            (parts, captures) = (Vec::new(), pattern.captures(fixture));
        }
        // This takes one pass, since a fixture's own name may have braces or stars.
        let (mut filled, mut rest) = (String::new(), self.0.as_str());
        while let Some(first) = rest.chars().next() {
            let mut captured =
                |kind| Some(captures.remove(captures.iter().position(|(own, _)| *own == kind)?).1);
            let (length, value) = match first {
                '{' => (
                    "{stem}".len(),
                    Some(if rest.starts_with("{stem}") { stem } else { name }.to_owned()),
                ),
                '*' if rest.starts_with("**") => (2, captured(Wildcard::Folders)),
                '*' => (1, captured(Wildcard::Text)),
                '?' => (1, captured(Wildcard::Character)),
                _ => (first.len_utf8(), None),
            };
            filled += value.as_deref().unwrap_or(&rest[..length]);
            rest = &rest[length..];
        }
        for part in filled.split('/').filter(|part| !matches!(*part, "" | ".")) {
            match parts.last() {
                Some(last) if part == ".." && *last != ".." => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        parts.join("/")
    }
}

/// The files beside a suite's fixtures.
#[derive(Debug, Default)]
pub struct Beside {
    /// Each file once, sorted by path.
    pub files: Vec<Found>,
    /// For each fixture and each template, the file's index, if there is one.
    pub links: Vec<Vec<Option<usize>>>,
}

impl Beside {
    /// Finds the files that `templates` name. A file that goes with a fixture is no fixture itself, so
    /// it is taken out of `fixtures`.
    pub fn find(
        root: &Path,
        pattern: &Glob,
        fixtures: &mut Vec<Found>,
        templates: &[PathTemplate],
    ) -> Self {
        // A dead link counts, so that reading it reports the fault.
        let is_file = |path: &Path| path.is_file() || (path.is_symlink() && !path.exists());
        // For each fixture and each template, the path of the file, or an empty path if there is none.
        let mut paths = Vec::new();
        for fixture in fixtures.iter() {
            for template in templates {
                let path = template.path_for(pattern, &fixture.path);
                paths.push(if path != fixture.path && is_file(&root.join(&path)) {
                    path
                } else {
                    String::new()
                });
            }
        }
        let (claimed, mut kept) = (TextSet::new(paths.clone()), Vec::new());
        for (index, fixture) in std::mem::take(fixtures).into_iter().enumerate() {
            if !claimed.contains(&fixture.path) {
                kept.extend_from_slice(&paths[index * templates.len()..][..templates.len()]);
                fixtures.push(fixture);
            }
        }
        let mut existing = kept.clone();
        existing.retain(|path| !path.is_empty());
        let (existing, mut beside) = (TextSet::new(existing), Self::default());
        for index in 0..fixtures.len() {
            let own = &kept[index * templates.len()..][..templates.len()];
            beside.links.push(own.iter().map(|path| existing.index_of(path)).collect());
        }
        for path in existing.as_slice() {
            beside.files.push(Found {
                path: path.clone(),
                location: root.join(path),
                syntax: Syntax::of(path).unwrap_or(Syntax::Bytes),
            });
        }
        beside
    }

    /// Whether template number `index` names a file for any fixture.
    pub fn is_used(&self, index: usize) -> bool {
        self.links.iter().any(|links| links[index].is_some())
    }
}
