//! Finds expected files whose fixture is missing, which no case would ever check.

use std::path::Path;

use super::beside::PathTemplate;
use super::find::{self, FindError, Syntax};
use super::glob::Glob;
use super::walk::{Hidden, is_passed_over, walk};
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
        let (mut fixtures, mut folders) =
            (Vec::new(), vec![self.pattern.fixed_prefix().to_owned()]);
        for entry in walk(self.root, self.pattern, Hidden::Named)? {
            if entry.is_folder {
                folders.push(entry.path + "/");
            } else if self.pattern.matches(&entry.path) {
                fixtures.push(entry.path);
            }
        }
        let mut orphans = Vec::new();
        for template in templates {
            let mut own = if template.has_wildcards() {
                self.of_wildcards(template)?
            } else {
                self.of_folders(template, &folders, &fixtures)
            };
            // A fixture that is there but does not run, as when it is excluded, still owns its files.
            let paired = fixtures.iter().map(|fixture| template.path_for(self.pattern, fixture));
            let paired = TextSet::new(paired.collect());
            own.retain(|orphan| !paired.contains(&orphan.path));
            orphans.append(&mut own);
        }
        orphans.retain(|Orphan { path, fixture }| {
            let is_excluded = |path| find::is_excluded(path, self.pattern, self.excludes);
            !self.in_use.contains(path) && !is_excluded(path) && !is_excluded(fixture)
        });
        let mut orphans = crate::sorted_by_text(orphans, |orphan| &orphan.path);
        orphans.dedup_by(|a, b| a.path == b.path);
        Ok(orphans)
    }

    /// The files that match `template`, each with the fixture that it would go with.
    fn of_wildcards(&self, template: &PathTemplate) -> Result<Vec<Orphan>, FindError> {
        let mut orphans = Vec::new();
        let Ok(shape) = Glob::new(&template.as_str().replace("{stem}", "*").replace("{name}", "*"))
        else {
            return Ok(orphans);
        };
        // The pattern, read as a template, leads back from such a file to its fixture.
        let patterns = self.pattern.as_templates();
        let inverses = Vec::from_iter(patterns.iter().flat_map(|text| PathTemplate::new(text)));
        let leads_back = inverses.len() == patterns.len() && !template.as_str().contains('{');
        for file in find::all(self.root, &shape, Some(Syntax::Bytes))? {
            let mut fixtures = inverses.iter().map(|inverse| inverse.path_for(&shape, &file.path));
            // A class in the pattern may refuse what the template's `?` has taken.
            let is_named =
                |fixture: &String| fixture.contains('?') || self.pattern.matches(fixture);
            match fixtures.find(is_named) {
                Some(fixture) => orphans.push(Orphan { path: file.path, fixture }),
                None if leads_back && shape.as_str().contains('?') => {}
                None => {
                    orphans.push(Orphan { path: file.path, fixture: self.pattern.as_str().into() })
                }
            }
        }
        Ok(orphans)
    }

    /// The files that `template` names from each folder that the pattern could take a fixture from,
    /// each with that fixture.
    fn of_folders(
        &self,
        template: &PathTemplate,
        folders: &[String],
        fixtures: &[String],
    ) -> Vec<Orphan> {
        let in_use = fixtures.iter().filter(|fixture| self.in_use.contains(fixture));
        let extensions = in_use.map(|path| path[find::without_extension(path).len()..].to_owned());
        let (extensions, mut orphans) = (TextSet::new(extensions.collect()), Vec::new());
        let patterns = self.pattern.as_templates();
        for folder in with_missing_folders(folders, &patterns, template).as_slice() {
            let mut names = Vec::new();
            if template.as_str().contains('{') {
                for extension in extensions.as_slice() {
                    let shape =
                        template.path_for(self.pattern, &format!("{folder}{STEM}{extension}"));
                    names.extend(self.stems_of(&shape).into_iter().map(|stem| stem + extension));
                }
            } else if self.pattern.has_files_in(folder) {
                // Every fixture of a folder has the same file, so any name leads to it.
                let fixture = format!("{folder}{}", folder_and_name(&patterns[0]).1);
                orphans.push(Orphan { path: template.path_for(self.pattern, &fixture), fixture });
            }
            for fixture in names.iter().map(|name| format!("{folder}{name}")) {
                if self.pattern.matches(&fixture) && !is_passed_over(&fixture, false, self.pattern)
                {
                    orphans
                        .push(Orphan { path: template.path_for(self.pattern, &fixture), fixture });
                }
            }
        }
        orphans.retain(|orphan| self.root.join(&orphan.path).is_file());
        orphans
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
            let stem = name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix));
            stems.extend(stem.map(str::to_owned));
        }
        stems
    }
}

/// `folders`, and those that `patterns` ask for below them. A template that starts with `..` can
/// name a file that is there though the fixture's own folder is not.
fn with_missing_folders(
    folders: &[String],
    patterns: &[String],
    template: &PathTemplate,
) -> TextSet {
    let steps_up = template.as_str().split('/').filter(|part| *part == "..").count();
    let mut all = folders.to_vec();
    for pattern in patterns {
        let mut below = String::new();
        for part in pattern.rsplit('/').skip(1).take(steps_up) {
            below = format!("{part}/{below}");
            all.extend(folders.iter().map(|folder| format!("{folder}{below}")));
        }
    }
    TextSet::new(all)
}

fn folder_and_name(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}
