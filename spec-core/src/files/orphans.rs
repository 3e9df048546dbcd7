//! Finds expected files whose fixture is missing, which no case would ever check.

use std::path::Path;

use super::beside::PathTemplate;
use super::find::{self, FindError, Syntax};
use super::glob::Glob;
use crate::TextSet;

/// Stands for the stem of a fixture's name, and is in no path.
const STEM: char = '\0';

/// A file that a template names for a fixture which the suite would run, but which is not there.
pub struct Orphan {
    /// The file's path from the root.
    pub path: String,
    /// The path that its fixture would have.
    pub fixture: String,
}

/// Where a suite's files are.
pub struct Search<'a> {
    /// The suite's root.
    pub root: &'a Path,
    /// The suite's pattern.
    pub pattern: &'a Glob,
    /// The patterns of its `exclude`.
    pub excludes: &'a [Glob],
    /// The paths of its fixtures, and of the files beside them.
    pub in_use: TextSet,
}

impl Search<'_> {
    /// The orphans of each of `templates`.
    pub fn orphans(&self, templates: &[PathTemplate]) -> Result<Vec<Orphan>, FindError> {
        let mut paths = Vec::new();
        for file in find::all(
            self.root,
            &Glob::everything_in(self.pattern.fixed_prefix()),
            Some(Syntax::Bytes),
        )? {
            paths.push(file.path);
        }
        let mut orphans = Vec::new();
        for template in templates {
            if template.has_wildcards() {
                self.of_wildcards(template, &paths, &mut orphans)?;
            } else {
                self.of_stems(template, &paths, &mut orphans);
            }
        }
        orphans.retain(|Orphan { path, fixture }| {
            let is_excluded = |path| find::is_excluded(path, self.pattern, self.excludes);
            !self.in_use.contains(path) && !is_excluded(path) && !is_excluded(fixture)
        });
        Ok(crate::sorted_by_text(orphans, |orphan| &orphan.path))
    }

    /// Adds the files that match `template` and go with none of the fixtures among `paths`.
    fn of_wildcards(
        &self,
        template: &PathTemplate,
        paths: &[String],
        orphans: &mut Vec<Orphan>,
    ) -> Result<(), FindError> {
        let Ok(shape) = Glob::new(&template.as_str().replace("{stem}", "*").replace("{name}", "*"))
        else {
            return Ok(());
        };
        let mut paired = Vec::new();
        for path in paths {
            if self.pattern.matches(path) {
                paired.push(template.path_for(self.pattern, path));
            }
        }
        // The pattern, read as a template, leads back from such a file to its fixture.
        let (paired, inverse) = (TextSet::new(paired), PathTemplate::new(self.pattern.as_str()));
        for file in find::all(self.root, &shape, Some(Syntax::Bytes))? {
            let fixture = match &inverse {
                Ok(inverse) => inverse.path_for(&shape, &file.path),
                Err(_) => self.pattern.as_str().to_owned(),
            };
            if !paired.contains(&file.path) {
                orphans.push(Orphan { path: file.path, fixture });
            }
        }
        Ok(())
    }

    /// Tries `template` on each folder among `paths`, with each extension that the fixtures have.
    fn of_stems(&self, template: &PathTemplate, paths: &[String], orphans: &mut Vec<Orphan>) {
        let (mut folders, mut extensions) = (Vec::new(), Vec::new());
        for path in paths {
            let (folder, name) = folder_and_name(path);
            folders.push(folder.to_owned());
            if self.pattern.matches(path) && self.in_use.contains(path) {
                extensions.push(name[name.rfind('.').unwrap_or(name.len())..].to_owned());
            }
        }
        let extensions = TextSet::new(extensions);
        for folder in TextSet::new(folders).as_slice() {
            for extension in extensions.as_slice() {
                let shape = template.path_for(self.pattern, &format!("{folder}{STEM}{extension}"));
                for stem in self.stems_of(&shape) {
                    let fixture = format!("{folder}{stem}{extension}");
                    let path = template.path_for(self.pattern, &fixture);
                    if self.pattern.matches(&fixture)
                        && self.root.join(&path).is_file()
                        && !self.root.join(&fixture).exists()
                    {
                        orphans.push(Orphan { path, fixture });
                    }
                }
            }
        }
    }

    /// The texts that make the name of a file or a folder when they take the place of the first [`STEM`] in `shape`.
    fn stems_of(&self, shape: &str) -> Vec<String> {
        let mut stems = Vec::new();
        let Some((before, after)) = shape.split_once(STEM) else { return stems };
        let ((folder, prefix), suffix) =
            (folder_and_name(before), &after[..after.find(['/', STEM]).unwrap_or(after.len())]);
        let Ok(mut entries) = self.root.join(folder).read_dir() else { return stems };
        while let Some(Ok(entry)) = entries.next() {
            let name = entry.file_name().to_string_lossy().into_owned();
            match name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix)) {
                Some(stem) if !name.starts_with(['.', '~']) => stems.push(stem.to_owned()),
                _ => {}
            }
        }
        stems
    }
}

fn folder_and_name(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}
