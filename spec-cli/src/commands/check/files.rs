//! The fixtures that paths on the command line name.

use std::path::{Path, PathBuf};

use spec_core::files::find;
use spec_core::files::glob::Glob;
use spec_planner::Node;
use spec_planner::read::{self, Syntax};

use super::error::{CheckError, Result};

#[derive(Clone)]
pub(crate) struct Fixture {
    pub(crate) location: PathBuf,
    pub(crate) syntax: Syntax,
}

impl Fixture {
    pub(crate) fn shown(&self) -> String {
        spec_core::one_line(&self.location.to_string_lossy())
    }

    pub(crate) fn read(&self) -> Result<Node> {
        read::content(&self.location)
            .and_then(|content| read::bytes(&content, self.syntax))
            .map_err(|cause| CheckError::Unreadable { file: self.shown(), cause })
    }

    /// The file beside this one with the same stem and `extension`, whether or not it exists.
    pub(crate) fn sibling(&self, extension: &str) -> Self {
        let syntax = if extension == "json" { Syntax::Json } else { Syntax::Yaml };
        Self { location: self.location.with_extension(extension), syntax }
    }
}

/// Each named file, and every fixture under each named folder, once.
pub(crate) fn list(paths: &[PathBuf]) -> Result<Vec<Fixture>> {
    let mut fixtures = paths.iter().map(|path| under(path)).collect::<Result<Vec<_>>>()?.concat();
    fixtures.sort_by(|a, b| a.location.cmp(&b.location));
    fixtures.dedup_by(|a, b| a.location == b.location);
    Ok(fixtures)
}

fn under(path: &Path) -> Result<Vec<Fixture>> {
    if path.is_dir() {
        let found = find::all(path, &Glob::everything_in(""), None)?;
        if found.is_empty() {
            return Err(CheckError::NoFixtures(path.to_owned()));
        }
        return Ok(found
            .into_iter()
            .map(|file| Fixture { location: file.location, syntax: file.syntax })
            .collect());
    }
    match Syntax::of(&path.to_string_lossy()) {
        _ if !path.exists() => Err(CheckError::Missing(path.to_owned())),
        Some(syntax) => Ok(vec![Fixture { location: path.to_owned(), syntax }]),
        None => Err(CheckError::NotAFixture(path.to_owned())),
    }
}
