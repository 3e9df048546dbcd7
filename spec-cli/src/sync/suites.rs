//! Finds suites in the repository, and reads their files.

use std::collections::{BTreeMap, BTreeSet};

use spec_core::suggest;

use super::git::{Blob, Repository};
use super::lock::Suite;
use super::path::SafePath;
use crate::output::Result;

/// Files by their paths in the folder.
pub(super) type Files = BTreeMap<SafePath, Vec<u8>>;

/// Reads `SUITE` or `NAME=PATH`, either of which may end in `@REV`. The suite has no files yet.
pub(super) fn parse(argument: &str) -> Result<(SafePath, Suite)> {
    let (place, revision) = argument
        .split_once('@')
        .map_or((argument, None), |(place, revision)| (place, Some(revision)));
    let (name, path) = match place.split_once('=') {
        Some((name, path)) => (name, path.to_owned()),
        None => (place, format!("source/{}/tests", place.trim_end_matches('/'))),
    };
    let safe = |path: &str| SafePath::try_from(path.trim_end_matches('/').to_owned());
    Ok((
        safe(name)?,
        Suite { path: safe(&path)?, commit: revision.map(str::to_owned), files: BTreeMap::new() },
    ))
}

/// The files of the suite `name`, which is at `path` in `commit`.
pub(super) fn read(
    repository: &mut Repository,
    commit: &str,
    name: &SafePath,
    path: &SafePath,
) -> Result<Files> {
    let commit = repository.commit(commit)?;
    let tree = repository.tree(&commit)?;
    let (prefix, mut paths, mut blobs) = (format!("{path}/"), Vec::new(), Vec::new());
    for (found, blob) in
        tree.iter().filter(|(found, _)| *found == path.as_str() || found.starts_with(&prefix))
    {
        let found = SafePath::try_from(found.clone())?;
        if blob.is_regular {
            paths.push(found.below(path).map_or_else(|| name.clone(), |below| name.join(&below)));
            blobs.push(blob);
        } else {
            eprintln!("warning: {found} is a link, so it is left out");
        }
    }
    if paths.is_empty() {
        return Err(format!("commit {commit} has no files at {path}; {}", remedy(name, &tree)));
    }
    Ok(paths.into_iter().zip(repository.contents(&blobs)?).collect())
}

fn remedy(name: &SafePath, tree: &BTreeMap<String, Blob>) -> String {
    let suites: BTreeSet<_> = tree
        .keys()
        .filter_map(|path| {
            Some(spec_core::one_line(path.strip_prefix("source/")?.split_once("/tests/")?.0))
        })
        .collect();
    let suites = Vec::from_iter(suites);
    if suites.is_empty() {
        return "it has no `source/SUITE/tests` at all, so check --from, or write NAME=PATH"
            .to_owned();
    }
    let (nearest, all) = (suggest::choices(name.as_str(), &suites), suites.join(", "));
    if suites.iter().all(|suite| nearest.contains(suite)) {
        nearest
    } else {
        format!("{nearest}\nthe suites are: {all}")
    }
}
