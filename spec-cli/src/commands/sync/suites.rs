//! Finds suites in the repository, and reads their files.

use std::collections::{BTreeMap, BTreeSet};

use spec_core::suggest;

use super::error::{Result, SyncError};
use super::git::{Blob, Repository};
use crate::fetched::{LockedSuite, Place, SafePath};

/// Files by their paths in the folder.
pub(crate) type Files = BTreeMap<SafePath, Vec<u8>>;

/// The suites that are not at `source/NAME/tests`: a name, its path, and the last commit that had it
/// if upstream has since removed it.
#[rustfmt::skip]
const SHORT_NAMES: [(&str, &str, Option<&str>); 7] = [
    ("cmap", "source/connection-monitoring-and-pooling/tests/cmap-format", None),
    ("command-logging", "source/command-logging-and-monitoring/tests/logging", None),
    ("command-monitoring", "source/command-logging-and-monitoring/tests/monitoring", None),
    ("sdam", "source/server-discovery-and-monitoring/tests", None),
    ("change-streams-legacy", "source/change-streams/tests/legacy", Some("51ca03b07d0c6681951d82043aa5b49869a66e87")),
    ("cmap-draft", "source/connection-monitoring-and-pooling/tests", Some("c8e309183d3cf233ee5dd4e3852100d8f3b2c417")),
    ("command-monitoring-legacy", "source/command-monitoring/tests/legacy", Some("09ee1ebc481f1502e3246971a9419e484d736207")),
];

/// Gives `suite` the place that its short name stands for, unless `commit` has a suite of that name.
pub(super) fn resolve_short_name(
    repository: &mut Repository,
    commit: &str,
    name: &SafePath,
    suite: &mut LockedSuite,
) -> Result {
    let is_bare = String::from(suite.path.clone()) == format!("source/{name}/tests");
    let short = SHORT_NAMES.iter().find(|(short, ..)| is_bare && *short == name.as_str());
    let Some((_, path, last_commit)) = short else { return Ok(()) };
    let commit = repository.commit(suite.commit.as_deref().unwrap_or(commit))?;
    if !repository.tree(&commit)?.keys().any(|found| suite.path.holds(found)) {
        suite.path = (*path).to_owned().try_into()?;
        suite.commit = suite.commit.take().or(last_commit.map(str::to_owned));
    }
    Ok(())
}

/// Whether `argument` is of the form `NAME=PATH`.
pub(super) fn gives_path(argument: &str) -> bool {
    argument.split('@').next().is_some_and(|place| place.contains('='))
}

/// Reads `SUITE` or `NAME=PATH`, either of which may end in `@REV`. The suite has no files yet.
pub(super) fn parse(argument: &str) -> Result<(SafePath, LockedSuite)> {
    let (place, revision) = argument
        .split_once('@')
        .map_or((argument, None), |(place, revision)| (place, Some(revision)));
    let (name, path) = match place.split_once('=') {
        Some((name, path)) => (name, path.to_owned()),
        None => (place, format!("source/{}/tests", place.trim_end_matches('/'))),
    };
    let trimmed = |path: &str| path.trim_end_matches('/').to_owned();
    Ok((
        trimmed(name).try_into()?,
        LockedSuite {
            path: trimmed(&path).try_into()?,
            url: None,
            commit: revision.map(str::to_owned),
            files: BTreeMap::new(),
        },
    ))
}

/// The files of the suite `name`, which is at `place` in `commit`.
pub(super) fn read(
    repository: &mut Repository,
    commit: &str,
    name: &SafePath,
    place: &Place,
) -> Result<Files> {
    let commit = repository.commit(commit)?;
    let tree = repository.tree(&commit)?;
    let (mut paths, mut blobs) = (Vec::new(), Vec::new());
    for (found, blob) in tree.iter().filter(|(found, _)| place.holds(found)) {
        let found = SafePath::try_from(found.clone())?;
        if blob.is_regular {
            paths.push(place.destination(&found, name));
            blobs.push(blob);
        } else {
            eprintln!("warning: {found} is a link, so it is left out");
        }
    }
    if paths.is_empty() {
        return Err(SyncError::NoFiles {
            commit,
            place: place.clone().into(),
            remedy: remedy(name, &tree),
        });
    }
    Ok(paths.into_iter().zip(repository.contents(&blobs)?).collect())
}

fn remedy(name: &SafePath, tree: &BTreeMap<String, Blob>) -> String {
    let mut suites: BTreeSet<_> = tree
        .keys()
        .filter_map(|path| {
            Some(spec_core::one_line(path.strip_prefix("source/")?.split_once("/tests/")?.0))
        })
        .collect();
    if suites.is_empty() {
        return "it has no `source/SUITE/tests` at all, so check --from, or write NAME=PATH"
            .to_owned();
    }
    suites.extend(SHORT_NAMES.map(|(name, ..)| name.to_owned()));
    let suites = Vec::from_iter(suites);
    let (nearest, all) = (suggest::choices(name.as_str(), &suites), suites.join(", "));
    if suites.iter().all(|suite| nearest.contains(suite)) {
        nearest
    } else {
        format!("{nearest}\nthe suites are: {all}")
    }
}
