//! Decides what the folder should hold, and makes it so.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use spec_core::suggest;

use super::cases;
use super::folder::{Difference, Folder};
use super::git::{Repository, without_user};
use super::journal::{STAGING, Writer};
use super::lock::{Hash, Lock, VERSION};
use super::path::SafePath;
use super::suites::{self, Files};
use super::written::Written;
use crate::args::SyncOptions;
use crate::system::output::{Result, print};

const UPSTREAM: &str = "https://github.com/mongodb/specifications";
const LOCK: &str = "upstream.lock";
const LICENCE: &str = "note: the fixtures of mongodb/specifications are © MongoDB, Inc., and licensed \
CC BY-NC-SA 3.0 US. You can commit the lock alone, and restore them with `cargo spec sync`.";

pub(crate) fn run(options: &SyncOptions) -> Result<ExitCode> {
    run_with(options, |_| Ok(()))
}

/// Syncs. Before anything is written, `prepare` is given the name and the files of each suite that
/// `options` name, and may call the sync off.
pub(crate) fn run_with(
    options: &SyncOptions,
    prepare: impl FnOnce(Vec<(String, Files)>) -> Result,
) -> Result<ExitCode> {
    let folder = options.into.clone().map_or_else(Folder::nearest, |path| Ok(Folder(path)))?;
    let lock_path = options.lock.clone().unwrap_or_else(|| folder.0.join(LOCK));
    if options.suites.is_empty() && !lock_path.exists() {
        let example = "cargo spec sync connection-string";
        return Err(format!(
            "there is no {} to restore; name a suite, as in `{example}`",
            lock_path.display()
        ));
    }
    let writer = (!options.check).then(|| Writer::new(&folder, &lock_path)).transpose()?;
    let old = Lock::read(&lock_path)?;
    let url = url(options, old.as_ref());
    let mut repository = Repository::new(&url)?;

    let (new, mut files) = match &old {
        _ if options.remove => (without(old.as_ref(), &options.suites)?, Files::new()),
        Some(old) if options.suites.is_empty() && options.revision.is_none() => {
            (old.clone(), Files::new())
        }
        _ => updated(options, old.as_ref(), &url, &mut repository)?,
    };
    let written = Written::read(&folder, &lock_path)?;
    let earlier: Vec<_> = old.iter().flat_map(Lock::files).chain(&written.files).collect();
    let differences = folder.differences(&earlier, &new.files())?;
    let lines = |only: fn(&&Difference) -> bool| {
        differences.iter().filter(only).map(Difference::line).collect::<String>()
    };
    if writer.is_some() && !options.force && differences.iter().any(Difference::needs_force) {
        let files = lines(|difference| difference.needs_force());
        return Err(format!(
            "nothing was changed, since these files would be lost:\n{files}move them, or pass --force"
        ));
    }
    let report = changed_cases(&folder, old.as_ref(), &new, &files, &mut repository)?;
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
            restore(&new, &differences, &mut files, &mut repository)?;
            let changes: Vec<_> = differences
                .iter()
                .map(|Difference { path, .. }| (path, files.get(path).map(Vec::as_slice)))
                .collect();
            writer.apply(&changes, &new.to_bytes())?;
            print(&format!(
                "{report}changed {} files in {}, at {}\n",
                changes.len(),
                folder.0.display(),
                new.commit
            ))?;
            if old.is_none() {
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

/// `lock` without the suites `names`.
fn without(lock: Option<&Lock>, names: &[String]) -> Result<Lock> {
    let mut lock = lock.ok_or("there is no lock, so there is no suite to remove")?.clone();
    let listed: Vec<_> = lock.suites.keys().map(ToString::to_string).collect();
    if let Some(unknown) = names.iter().find(|name| !listed.contains(name)) {
        return Err(format!(
            "the lock has no suite {unknown:?}; {}",
            suggest::choices(unknown, &listed)
        ));
    }
    lock.suites.retain(|suite, _| names.iter().all(|name| name != suite.as_str()));
    Ok(lock)
}

/// A local path is made absolute, so that the lock holds wherever the command is next run.
fn url(options: &SyncOptions, old: Option<&Lock>) -> String {
    match &options.from {
        Some(from) => Path::new(from)
            .canonicalize()
            .map_or_else(|_| from.clone(), |path| path.display().to_string()),
        None => old.map_or(UPSTREAM, |old| &old.url).to_owned(),
    }
}

/// The lock that the options ask for, and the files of each suite that is named or has moved.
fn updated(
    options: &SyncOptions,
    old: Option<&Lock>,
    url: &str,
    repository: &mut Repository,
) -> Result<(Lock, Files)> {
    let named = options
        .suites
        .iter()
        .map(|suite| suites::parse(suite))
        .collect::<Result<BTreeMap<_, _>>>()?;
    let commit = repository
        .commit(options.revision.as_deref().or(old.map(|old| &*old.commit)).unwrap_or("HEAD"))?;
    let has_moved = old.is_none_or(|old| old.commit != commit);
    let mut all = old.map(|old| old.suites.clone()).unwrap_or_default();
    for (name, suite) in &named {
        // A bare name means the suite that the lock has by that name, wherever it came from.
        if !(all.contains_key(name)
            && options.suites.iter().any(|argument| argument == name.as_str()))
        {
            let mut suite = suite.clone();
            suites::resolve_short_name(repository, &commit, name, &mut suite)?;
            all.insert(name.clone(), suite);
        }
    }
    let mut files = Files::new();
    for (name, suite) in &mut all {
        if named.contains_key(name) || (has_moved && suite.commit.is_none()) {
            suite.commit =
                suite.commit.as_deref().map(|revision| repository.commit(revision)).transpose()?;
            let read = suites::read(
                repository,
                suite.commit.as_ref().unwrap_or(&commit),
                name,
                &suite.path,
            )?;
            suite.files =
                read.iter().map(|(path, content)| (path.clone(), Hash::of(content))).collect();
            files.extend(read);
        }
    }
    let lock = Lock { version: VERSION, url: without_user(url), commit, suites: all };
    check_no_overlap(&lock).map(|()| (lock, files))
}

fn check_no_overlap(lock: &Lock) -> Result {
    let mut owners = BTreeMap::from([LOCK, STAGING].map(|own| (own, "`cargo spec sync`")));
    for (name, suite) in &lock.suites {
        for path in suite.files.keys() {
            if let Some(other) = owners.insert(path.as_str(), name.as_str()) {
                return Err(format!(
                    "both {other} and {name} would write {path}; give one another name, as in NAME=PATH"
                ));
            }
        }
    }
    Ok(())
}

/// Adds to `files` those that must be written and have not been read, as the lock records them.
fn restore(
    lock: &Lock,
    differences: &[Difference],
    files: &mut Files,
    repository: &mut Repository,
) -> Result {
    for (name, suite) in &lock.suites {
        let is_needed =
            |path: &&SafePath| suite.files.contains_key(*path) && !files.contains_key(*path);
        let needed: Vec<_> =
            differences.iter().map(|difference| &difference.path).filter(is_needed).collect();
        if needed.is_empty() {
            continue;
        }
        let mut read = suites::read(repository, lock.commit_of(suite), name, &suite.path)?;
        for path in needed {
            let content =
                read.remove(path).filter(|content| Hash::of(content) == suite.files[path]);
            let content = content.ok_or_else(|| {
                format!("the lock's {path} is not the repository's; run `cargo spec sync {name}` to record it afresh")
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
    repository: &mut Repository,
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
                match suites::read(repository, old.commit_of(earlier), name, &earlier.path) {
                    Ok(read) => before = read,
                    Err(error) => eprintln!(
                        "warning: old cases of {name} may be listed as added, since {error}"
                    ),
                }
            }
        }
        let after = suite.files.keys().map(|path| (path.clone(), files[path].clone())).collect();
        report += &format!("{name}: {}", cases::report(&before, &after));
    }
    Ok(report)
}
