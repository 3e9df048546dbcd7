//! Where a crate gets the `spec-runtime` that goes with this `cargo spec`.

use std::path::Path;
use std::{env, fs};

use percent_encoding::percent_decode_str;
use toml_edit::{DocumentMut, InlineTable, Item};

/// The keys of a dependency on it.
pub(super) fn of_runtime() -> InlineTable {
    let installed_from = installed_from().unwrap_or_default();
    let sibling = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("spec-runtime");
    match installed_from.strip_prefix("git+") {
        Some(url) => from_git(url),
        None if sibling.is_dir() => InlineTable::from_iter([("path", &*sibling.to_string_lossy())]),
        None => InlineTable::from_iter([("version", env!("CARGO_PKG_VERSION"))]),
    }
}

/// `url` is as cargo records it: `URL?branch=NAME#COMMIT`.
fn from_git(url: &str) -> InlineTable {
    let url = url.split('#').next().unwrap_or(url);
    let (url, query) = url.split_once('?').unwrap_or((url, ""));
    let reference = query
        .split_once('=')
        .map(|(kind, name)| (kind, percent_decode_str(name).decode_utf8_lossy().into_owned()));
    [("git", url.to_owned())].into_iter().chain(reference).collect()
}

/// The source of this program, as `cargo install` recorded it in `.crates.toml`.
fn installed_from() -> Option<String> {
    let program = env::current_exe().ok()?;
    let notes = fs::read_to_string(program.parent()?.with_file_name(".crates.toml")).ok()?;
    let notes: DocumentMut = notes.parse().ok()?;
    let is_installed_by = |programs: &Item| {
        programs.as_array().is_some_and(|all| {
            all.iter().any(|name| name.as_str() == program.file_name().and_then(|own| own.to_str()))
        })
    };
    let (own, _) =
        notes.get("v1")?.as_table()?.iter().find(|(_, programs)| is_installed_by(programs))?;
    Some(own.split_once('(')?.1.strip_suffix(')')?.to_owned())
}
