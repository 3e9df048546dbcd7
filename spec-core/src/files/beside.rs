//! The files that go with each fixture, such as its expected result.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::find::{self, FindError, Found, Syntax};
use super::glob::{Glob, Wildcard};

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

    fn has_wildcards(&self) -> bool {
        self.0.contains(['*', '?'])
    }

    /// The path, from the root, of the file that goes with `fixture`, which matches `pattern`. A
    /// wildcard for which the pattern has no counterpart stays as it is.
    pub fn path_for(&self, pattern: &Glob, fixture: &str) -> String {
        let mut parts: Vec<&str> = fixture.split('/').collect();
        let name = parts.pop().unwrap_or_default();
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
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
        let existing = |fixture: &Found| -> Vec<Option<String>> {
            // A dead link counts, so that reading it reports the fault.
            let is_file = |path: &Path| path.is_file() || (path.is_symlink() && !path.exists());
            let paths =
                templates.iter().map(|template| Some(template.path_for(pattern, &fixture.path)));
            paths
                .map(|path| path.filter(|path| *path != fixture.path && is_file(&root.join(path))))
                .collect()
        };
        let mut own: Vec<_> =
            fixtures.drain(..).map(|fixture| (existing(&fixture), fixture)).collect();
        let indexes = |own: &[(Vec<Option<String>>, Found)]| -> BTreeMap<String, usize> {
            let paths: BTreeSet<_> =
                own.iter().flat_map(|(paths, _)| paths.iter().flatten()).collect();
            paths.into_iter().cloned().zip(0..).collect()
        };
        let claimed = indexes(&own);
        own.retain(|(_, fixture)| !claimed.contains_key(&fixture.path));
        let (indexes, mut links) = (indexes(&own), Vec::new());
        for (paths, fixture) in own {
            links.push(paths.into_iter().map(|path| Some(indexes[&path?])).collect());
            fixtures.push(fixture);
        }
        let found = |path: String| Found {
            location: root.join(&path),
            syntax: Syntax::of(&path).unwrap_or(Syntax::Bytes),
            path,
        };
        Self { files: indexes.into_keys().map(found).collect(), links }
    }

    /// Whether template number `index` names a file for any fixture.
    pub fn is_used(&self, index: usize) -> bool {
        self.links.iter().any(|links| links[index].is_some())
    }
}

/// The files that a template names for a fixture which the suite would run, but which is not there.
/// Each comes with the path of that fixture.
pub fn without_fixture(
    root: &Path,
    (pattern, excludes): (&Glob, &[Glob]),
    fixtures: &[Found],
    beside: &Beside,
    templates: &[PathTemplate],
) -> Result<Vec<(String, String)>, FindError> {
    /// Stands for the stem of a fixture's name, and is in no path.
    const STEM: char = '\0';
    fn folder_and_name(path: &str) -> (&str, &str) {
        path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
    }
    let extension = |fixture: &Found| {
        let (_, name) = folder_and_name(&fixture.path);
        name.rfind('.').map_or(String::new(), |dot| name[dot..].to_owned())
    };
    let extensions: BTreeSet<_> = fixtures.iter().map(extension).collect();
    let everything = Glob::everything_in(pattern.fixed_prefix());
    let everything = find::all(root, &everything, Some(Syntax::Bytes))?;
    let folders: BTreeSet<_> =
        everything.iter().map(|file| folder_and_name(&file.path).0).collect();
    let in_use: BTreeSet<_> =
        fixtures.iter().chain(&beside.files).map(|file| &*file.path).collect();

    let mut orphans = BTreeMap::new();
    for (folder, extension) in
        folders.iter().flat_map(|folder| extensions.iter().map(move |own| (folder, own)))
    {
        for template in templates.iter().filter(|template| !template.has_wildcards()) {
            let shape = template.path_for(pattern, &format!("{folder}{STEM}{extension}"));
            let Some((before, after)) = shape.split_once(STEM) else { continue };
            let ((listed, prefix), suffix) =
                (folder_and_name(before), after.split(['/', STEM]).next().unwrap_or(after));
            for entry in root.join(listed).read_dir().into_iter().flatten().flatten() {
                let name = entry.file_name().to_string_lossy().into_owned();
                let Some(stem) =
                    name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix))
                else {
                    continue;
                };
                let fixture = format!("{folder}{stem}{extension}");
                let path = template.path_for(pattern, &fixture);
                let is_wanted = |path: &str| !find::is_excluded(path, pattern, excludes);
                let would_run = pattern.matches(&fixture)
                    && is_wanted(&fixture)
                    && !name.starts_with(['.', '~']);
                let is_left_over =
                    !in_use.contains(&*path) && is_wanted(&path) && root.join(&path).is_file();
                if would_run && is_left_over && !root.join(&fixture).exists() {
                    orphans.insert(path, fixture);
                }
            }
        }
    }
    for template in templates.iter().filter(|template| template.has_wildcards()) {
        let any_name = template.0.replace("{stem}", "*").replace("{name}", "*");
        let Ok(shape) = Glob::new(&any_name) else { continue };
        let fixtures = everything.iter().filter(|file| pattern.matches(&file.path));
        let paired: BTreeSet<_> =
            fixtures.map(|file| template.path_for(pattern, &file.path)).collect();
        // The pattern, read as a template, leads back from such a file to its fixture.
        let inverse = PathTemplate::new(pattern.as_str()).ok();
        for Found { path, .. } in find::all(root, &shape, Some(Syntax::Bytes))? {
            let fixture = inverse.as_ref().map_or_else(
                || pattern.as_str().to_owned(),
                |inverse| inverse.path_for(&shape, &path),
            );
            let is_excluded =
                [&path, &fixture].iter().any(|path| find::is_excluded(path, pattern, excludes));
            if !is_excluded && !paired.contains(&path) && !in_use.contains(&*path) {
                orphans.insert(path, fixture);
            }
        }
    }
    Ok(orphans.into_iter().collect())
}
