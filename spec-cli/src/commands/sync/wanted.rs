//! Works out the lock that the command line asks for.

use std::collections::BTreeMap;
use std::path::Path;

use spec_core::files::synced::LOCK;
use spec_core::suggest;

use super::error::{Result, SyncError};
use super::git::{Repositories, Repository, without_user};
use super::journal::STAGING;
use super::suites::{self, Files};
use crate::args::SyncOptions;
use crate::fetched::{Hash, Lock, LockedSuite, SafePath};

const UPSTREAM: &str = "https://github.com/mongodb/specifications";

type Suites = BTreeMap<SafePath, LockedSuite>;

/// The new lock, and the files of each suite that is named or has moved.
pub(super) fn lock(
    options: &SyncOptions,
    old: Option<&Lock>,
    repositories: &mut Repositories,
) -> Result<(Lock, Files)> {
    if options.remove {
        return Ok((without(old, &options.suites)?, Files::new()));
    }
    let named = named_suites(options, old)?;
    // A local path is made absolute, so that the lock holds wherever the command is next run.
    let absolute = |from: &String| {
        Path::new(from)
            .canonicalize()
            .map_or_else(|_| from.clone(), |path| path.display().to_string())
    };
    let from = options.from.as_ref().map(absolute);
    let revision = options.revision.as_deref();
    if let Some(clone) = &from {
        repositories.prefer(clone);
    }
    if let Some(old) = old.filter(|_| named.is_empty() && revision.is_none()) {
        // With only one repository in the lock, `--from` can mean no other.
        if let Some(clone) = from.filter(|_| old.suites.values().all(|suite| suite.url.is_none())) {
            repositories.redirect(&old.url, &clone);
        }
        return Ok((old.clone(), Files::new()));
    }
    let only_restores = revision.is_none() && named.values().all(|named| named.is_own_as_locked);
    let url = match (old, &from) {
        (Some(old), Some(from))
            if !only_restores && (named.is_empty() || is_all_named(old, &named)) =>
        {
            repositories.redirect(&old.url, from);
            without_user(from)
        }
        (Some(old), _) => old.url.clone(),
        (None, from) => without_user(from.as_deref().unwrap_or(UPSTREAM)),
    };
    let from = from
        .inspect(|from| repositories.redirect(&without_user(from), from))
        .map(|from| without_user(&from));
    Update { old, url, from, revision, repositories }.apply(named)
}

/// A suite on the command line.
struct Named {
    suite: LockedSuite,
    /// Whether its path is the lock's, as opposed to one that the argument describes.
    is_locked: bool,
    /// Whether it is a locked suite with a repository of its own, and is given no new path or pin.
    /// Without `--rev`, `--from` then names a clone of that repository.
    is_own_as_locked: bool,
}

fn named_suites(options: &SyncOptions, old: Option<&Lock>) -> Result<BTreeMap<SafePath, Named>> {
    let named = |argument: &String| {
        let (name, described) = suites::parse(argument)?;
        let locked = old.and_then(|old| old.suites.get(&name));
        let url = locked.and_then(|locked| locked.url.clone());
        let named = match locked.filter(|_| !suites::gives_path(argument)) {
            Some(locked) => {
                let is_own_as_locked = url.is_some() && described.commit.is_none();
                let commit = described.commit.or_else(|| locked.commit.clone());
                Named {
                    suite: LockedSuite { commit, ..locked.clone() },
                    is_locked: true,
                    is_own_as_locked,
                }
            }
            None => Named {
                suite: LockedSuite { url, ..described },
                is_locked: false,
                is_own_as_locked: false,
            },
        };
        Ok((name, named))
    };
    options.suites.iter().map(named).collect()
}

/// Whether every suite from the lock's own repository is named, so that the repository may change.
fn is_all_named(old: &Lock, named: &BTreeMap<SafePath, Named>) -> bool {
    old.suites.iter().all(|(name, suite)| suite.url.is_some() || named.contains_key(name))
}

struct Update<'a> {
    old: Option<&'a Lock>,
    /// The repository of the new lock.
    url: String,
    from: Option<String>,
    revision: Option<&'a str>,
    repositories: &'a mut Repositories,
}

impl Update<'_> {
    fn apply(mut self, mut named: BTreeMap<SafePath, Named>) -> Result<(Lock, Files)> {
        for Named { suite, is_own_as_locked, .. } in named.values_mut() {
            if *is_own_as_locked && self.revision.is_none() {
                if let Some((own, clone)) = suite.url.as_ref().zip(self.from.as_ref()) {
                    self.repositories.redirect_as(own, clone);
                }
                continue;
            }
            // A suite with a repository of its own has a commit because it must, and not as a pin.
            if *is_own_as_locked {
                suite.commit = None;
            }
            suite.url =
                self.from.clone().or_else(|| suite.url.clone()).filter(|url| *url != self.url);
        }
        let uses_locks_repository =
            named.is_empty() || named.values().any(|named| named.suite.url.is_none());
        let commit = match self.old {
            Some(old) if !uses_locks_repository => old.commit.clone(),
            _ => self.commit_in(&self.url.clone())?,
        };
        let has_moved = self.old.is_none_or(|old| old.commit != commit);
        let mut all: Suites = self.old.map(|old| old.suites.clone()).unwrap_or_default();
        let mut files = Files::new();
        for (name, suite) in all.iter_mut().filter(|(name, suite)| {
            has_moved && suite.commit.is_none() && !named.contains_key(name)
        }) {
            files.extend(read(self.repositories.at(&self.url)?, &commit, name, suite)?);
        }
        for (name, Named { mut suite, is_locked, .. }) in named {
            let commit = match (&suite.url, &suite.commit) {
                (Some(url), None) => self.commit_in(url)?,
                _ => commit.clone(),
            };
            let repository = self.repositories.at(suite.url.as_deref().unwrap_or(&self.url))?;
            if !is_locked {
                suites::resolve_short_name(repository, &commit, &name, &mut suite)?;
            }
            let own = suite.commit.as_deref().or(suite.url.as_ref().map(|_| &*commit));
            suite.commit = own.map(|revision| repository.commit(revision)).transpose()?;
            files.extend(read(repository, &commit, &name, &mut suite)?);
            all.insert(name, suite);
        }
        check_no_overlap(&all)?;
        Ok((Lock::new(self.url, commit, all), files))
    }

    /// The commit of `url` that is asked for: that of `--rev`, or else the lock's, or else the newest.
    fn commit_in(&mut self, url: &str) -> Result<String> {
        let repository = self.repositories.at(url)?;
        match (self.revision, self.old) {
            (Some(revision), _) => repository.commit(revision),
            (None, None) => repository.commit("HEAD"),
            (None, Some(old)) => match repository.commit(&old.commit) {
                // A repository that lacks the lock's commit is not a mirror of the lock's repository.
                Err(SyncError::UnknownRevision { .. }) if url != old.url => {
                    repository.commit("HEAD")
                }
                other => other,
            },
        }
    }
}

/// Reads `suite` at its own commit, or else at `commit`, and records the hashes of its files.
fn read(
    repository: &mut Repository,
    commit: &str,
    name: &SafePath,
    suite: &mut LockedSuite,
) -> Result<Files> {
    let files =
        suites::read(repository, suite.commit.as_deref().unwrap_or(commit), name, &suite.path)?;
    suite.files = files.iter().map(|(path, content)| (path.clone(), Hash::of(content))).collect();
    Ok(files)
}

/// `lock` without the suites `names`.
fn without(lock: Option<&Lock>, names: &[String]) -> Result<Lock> {
    let Lock { url, commit, mut suites, .. } = lock.ok_or(SyncError::NothingToRemove)?.clone();
    let listed: Vec<_> = suites.keys().map(ToString::to_string).collect();
    if let Some(name) = names.iter().find(|name| !listed.contains(name)) {
        return Err(SyncError::NotInLock {
            name: name.clone(),
            choices: suggest::choices(name, &listed),
        });
    }
    suites.retain(|suite, _| names.iter().all(|name| name != suite.as_str()));
    Ok(Lock::new(url, commit, suites))
}

fn check_no_overlap(suites: &Suites) -> Result {
    let mut owners = BTreeMap::from([LOCK, STAGING].map(|own| (own, "`cargo spec sync`")));
    for (name, suite) in suites {
        for path in suite.files.keys() {
            if let Some(other) = owners.insert(path.as_str(), name.as_str()) {
                return Err(SyncError::Overlap {
                    first: other.to_owned(),
                    second: name.to_string(),
                    path: path.to_string(),
                });
            }
        }
    }
    Ok(())
}
