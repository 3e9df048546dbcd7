//! Writes an expected file for `SPEC_UPDATE`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::SystemTime;
use std::{process, thread};

use serde_json::Value;
use spec_core::files::synced::{LOCK, RECORDS};

use super::receipt;

spec_core::error_enum! {
    /// Why a file is left as it is.
    pub(super) enum Refusal {
        OutsideRoot => "it is not under the suite's root";
        IsFixture => "it is the fixture itself; correct `beside`";
        NoCounterpart => "`beside` has a wildcard that the pattern lacks; correct it";
        Link => "it is a link, or is behind one";
        Synced => "`cargo spec sync` fetched it, so it is someone else's to change; declare the case in a known file";
        Shared { cases: String } => "{cases} share it. The last of them writes it, if all give the same output in one `cargo test`; if they cannot, give each a file of its own, as `{{name}}.out` does";
        Disputed { first: String, second: String } => "{first} and {second} give different output for it, so it stays as it was; correct one, or give each a file of its own, as `{{name}}.out` does";
        Failed { cause: io::Error } => "{cause}";
    }
}

impl From<io::Error> for Refusal {
    fn from(cause: io::Error) -> Self {
        Self::Failed { cause }
    }
}

/// Makes `content` the file at `path`, which goes with `fixture`. Both paths are from `root`.
pub(super) fn write(root: &Path, fixture: &str, path: &str, content: &[u8]) -> Result<(), Refusal> {
    if path == fixture {
        return Err(Refusal::IsFixture);
    }
    if path.contains(['*', '?']) && !fixture.contains(['*', '?']) {
        return Err(Refusal::NoCounterpart);
    }
    let mut location = root.canonicalize()?;
    for name in path.split('/') {
        location.push(name);
        if name == ".." {
            return Err(Refusal::OutsideRoot);
        } else if location.is_symlink() {
            return Err(Refusal::Link);
        }
    }
    if is_synced(&location)? {
        return Err(Refusal::Synced);
    }
    let is_new = !location.exists();
    fs::create_dir_all(location.parent().unwrap_or(&location))?;
    // Without its receipt, the file only makes `suite_is_current` fail too.
    let _ = receipt::issue(&location, content);
    replace(&location, content)?;
    // Cargo does not know of a new file, but it rebuilds the tests when their fixture seems changed.
    let fixture = root.join(fixture);
    if is_new && !fixture.is_symlink() {
        // If this fails, `suite_is_current` says how to rebuild.
        let _ = File::open(fixture).and_then(|file| file.set_modified(SystemTime::now()));
    }
    Ok(())
}

/// Takes back a [`write`] of the file at `path`, which held `before` or else was missing.
pub(super) fn undo(root: &Path, path: &str, before: Option<&[u8]>) -> io::Result<()> {
    let location = root.join(path);
    before.map_or_else(|| fs::remove_file(&location), |content| replace(&location, content))
}

/// Whether a lock in a folder above `location`, or the record of a lock that is elsewhere, names it.
fn is_synced(location: &Path) -> io::Result<bool> {
    for folder in location.ancestors().skip(1) {
        let below =
            location.strip_prefix(folder).unwrap_or(location).to_string_lossy().replace('\\', "/");
        let mut lists = vec![folder.join(LOCK)];
        for record in folder.join(RECORDS).read_dir().into_iter().flatten() {
            lists.push(record?.path());
        }
        for list in lists.iter().filter(|list| !list.ends_with(".gitignore")) {
            let content = match fs::read(list) {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                content => content?,
            };
            let list: Value = serde_json::from_slice(&content).map_err(|error| {
                io::Error::other(format!("{} is damaged: {error}", list.display()))
            })?;
            let names_it = |owner: &Value| owner["files"].get(&below).is_some();
            if names_it(&list)
                || list["suites"].as_object().is_some_and(|suites| suites.values().any(names_it))
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// The file is whole or untouched, whenever this process is stopped.
fn replace(location: &Path, content: &[u8]) -> io::Result<()> {
    // A wildcard passes over a name that starts with a dot.
    let unfinished = location.with_file_name(format!(
        ".spec-update-{}-{:?}",
        process::id(),
        thread::current().id()
    ));
    let mut file = File::create_new(&unfinished)?;
    let written = file.write_all(content).and_then(|()| match fs::metadata(location) {
        Ok(old) => file.set_permissions(old.permissions()),
        Err(_) => Ok(()),
    });
    drop(file);
    written
        .and_then(|()| fs::rename(&unfinished, location))
        .inspect_err(|_| drop(fs::remove_file(&unfinished)))
}
