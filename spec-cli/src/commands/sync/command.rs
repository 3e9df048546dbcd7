//! Brings the folder and the lock up to date, unless that would lose someone's work.

use std::collections::BTreeSet;
use std::process::ExitCode;

use spec_core::files::synced::LOCK;

use super::cases;
use super::error::{Result, SyncError};
use super::folder::{Difference, Folder};
use super::git::Repositories;
use super::journal::Writer;
use super::suites::{self, Files};
use super::wanted;
use super::written::Written;
use crate::args::SyncOptions;
use crate::fetched::{Hash, Lock, SafePath};
use crate::system::error::SystemError;
use crate::system::output::print;

const LICENCE: &str = "note: the fixtures of mongodb/specifications are © MongoDB, Inc., and licensed \
CC BY-NC-SA 3.0 US. You can commit the lock alone, and restore them with `cargo spec sync`.";

pub(crate) fn run(options: &SyncOptions) -> Result<ExitCode> {
    run_with(options, |_| Ok(()))
}

/// Syncs. Before anything is written, `prepare` is given the name and the files of each suite that
/// `options` name, and may call the sync off.
pub(crate) fn run_with<E: From<SyncError> + From<SystemError>>(
    options: &SyncOptions,
    prepare: impl FnOnce(Vec<(String, Files)>) -> std::result::Result<(), E>,
) -> std::result::Result<ExitCode, E> {
    let folder = options.into.clone().map_or_else(Folder::nearest, |path| Ok(Folder(path)))?;
    let lock_path = options.lock.clone().unwrap_or_else(|| folder.0.join(LOCK));
    if options.suites.is_empty() && !lock_path.exists() {
        return Err(SyncError::NothingToRestore(lock_path).into());
    }
    let writer = (!options.check).then(|| Writer::new(&folder, &lock_path)).transpose()?;
    let old = Lock::read(&lock_path).map_err(SyncError::Lock)?;
    let mut repositories = Repositories::default();
    let (new, mut files) = wanted::lock(options, old.as_ref(), &mut repositories)?;
    let written = Written::read(&folder, &lock_path)?;
    let earlier: Vec<_> = old.iter().flat_map(Lock::files).chain(&written.files).collect();
    let differences = folder.differences(&earlier, &new.files())?;
    let lines = |only: fn(&&Difference) -> bool| {
        differences.iter().filter(only).map(Difference::line).collect::<String>()
    };
    if writer.is_some() && !options.force && differences.iter().any(Difference::needs_force) {
        return Err(SyncError::WouldLose(lines(|difference| difference.needs_force())).into());
    }
    let report = changed_cases(&folder, old.as_ref(), &new, &files, &mut repositories)?;
    let is_current = differences.is_empty() && old.as_ref() == Some(&new);
    prepare(named_files(options, &new, &files))?;
    match writer {
        _ if is_current => {
            print(&format!("{} matches {}\n", folder.0.display(), lock_path.display()))?
        }
        None => {
            print(&format!(
                "{report}{}run this without --check to bring the folder and the lock up to date\n",
                lines(|_| true)
            ))?;
            return Ok(ExitCode::FAILURE);
        }
        Some(writer) => {
            restore(&new, &differences, &mut files, &mut repositories)?;
            // A fetch can take minutes.
            if folder.differences(&earlier, &new.files())? != differences
                || Lock::read(&lock_path).map_err(SyncError::Lock)? != old
            {
                return Err(SyncError::EditedMeanwhile.into());
            }
            let changes: Vec<_> = differences
                .iter()
                .map(|Difference { path, .. }| (path, files.get(path).map(Vec::as_slice)))
                .collect();
            writer.apply(&changes, &new.to_bytes())?;
            print(&format!(
                "{report}changed {} files in {}, at {}\n",
                changes.len(),
                folder.0.display(),
                commits(options, &new).join(" and ")
            ))?;
            if new.has_mongodbs_fixtures() && !old.as_ref().is_some_and(Lock::has_mongodbs_fixtures)
            {
                eprintln!("{LICENCE}");
            }
        }
    }
    if !options.check {
        // The files are in place, so this must not pass for a failure to write them.
        written.update(&new).unwrap_or_else(|error| eprintln!("warning: {error}"));
    }
    Ok(ExitCode::SUCCESS)
}

fn named_files(options: &SyncOptions, lock: &Lock, files: &Files) -> Vec<(String, Files)> {
    let own = |argument: &String| {
        let (name, _) = suites::parse(argument).ok()?;
        let paths = lock.suites.get(&name)?.files.keys();
        Some((
            name.to_string(),
            paths.filter_map(|path| Some((path.clone(), files.get(path)?.clone()))).collect(),
        ))
    };
    options.suites.iter().filter_map(own).collect()
}

/// The commits of the suites that are named, or else the lock's.
fn commits<'a>(options: &SyncOptions, lock: &'a Lock) -> Vec<&'a str> {
    let named = options
        .suites
        .iter()
        .filter_map(|argument| lock.suites.get(&suites::parse(argument).ok()?.0));
    let commits: BTreeSet<_> = named.map(|suite| lock.source_of(suite).1).collect();
    if commits.is_empty() { vec![&lock.commit] } else { Vec::from_iter(commits) }
}

/// Fetches into `files` each file that must be written and is not there yet, and checks it against the
/// lock's hash.
fn restore(
    lock: &Lock,
    differences: &[Difference],
    files: &mut Files,
    repositories: &mut Repositories,
) -> Result {
    for (name, suite) in &lock.suites {
        let is_needed =
            |path: &&SafePath| suite.files.contains_key(*path) && !files.contains_key(*path);
        let needed: Vec<_> =
            differences.iter().map(|difference| &difference.path).filter(is_needed).collect();
        if needed.is_empty() {
            continue;
        }
        let (url, commit) = lock.source_of(suite);
        let mut read = suites::read(repositories.holding(url, commit)?, commit, name, &suite.path)?;
        for path in needed {
            let content =
                read.remove(path).filter(|content| Hash::of(content) == suite.files[path]);
            let content = content.ok_or_else(|| SyncError::WrongHash {
                path: path.to_string(),
                suite: name.to_string(),
            })?;
            files.insert(path.clone(), content);
        }
    }
    Ok(())
}

fn changed_cases(
    folder: &Folder,
    old: Option<&Lock>,
    new: &Lock,
    files: &Files,
    repositories: &mut Repositories,
) -> Result<String> {
    let mut report = String::new();
    for (name, suite) in &new.suites {
        let earlier = old.and_then(|old| Some((old, old.suites.get(name)?)));
        let mut before = Files::new();
        if let Some((old, earlier)) = earlier {
            if earlier.files == suite.files {
                continue;
            }
            for (path, hash) in &earlier.files {
                before.extend(
                    folder
                        .read(path)?
                        .filter(|content| hash.is_of(content))
                        .map(|content| (path.clone(), content)),
                );
            }
            if before.len() < earlier.files.len() {
                let (url, commit) = old.source_of(earlier);
                match suites::read(repositories.at(url)?, commit, name, &earlier.path) {
                    Ok(read) => before = read,
                    Err(error) => eprintln!(
                        "warning: old cases of {name} may be listed as added, since {error}"
                    ),
                }
            }
        }
        let after = suite.files.keys().map(|path| (path.clone(), files[path].clone())).collect();
        report += &format!("{name}: {}", cases::report(&before, &after, suite.path.is_mongodbs()));
    }
    Ok(report)
}
