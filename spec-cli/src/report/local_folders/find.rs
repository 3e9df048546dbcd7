//! Tells the paths of this machine from a fixture's own text, which may look like a path too.

use std::env;
use std::path::{Path, PathBuf};

use crate::system::scratch;

pub(super) const SEPARATORS: [char; 2] = ['/', '\\'];
const MAX_NAME_BYTES: usize = 255;

/// Every machine has these, so a fixture may well name what is in them, and they tell nothing of this one.
const SYSTEM_FOLDERS: [&str; 14] = [
    "bin", "boot", "dev", "etc", "lib", "lib64", "proc", "run", "sbin", "sys", "usr", "var",
    "System", "Windows",
];
/// The temporary folder that every user of a machine shares. A file that is directly in it stays in the text.
const SHARED_TEMPORARY_FOLDER: &str = "/tmp";
/// How the names of temporary folders start. Most of those are gone before a report is written.
const TEMPORARY: [&str; 2] = [scratch::PREFIX, ".tmp"];

/// The folders that are this user's or this build's, even if they are inside one of the system's.
pub(super) fn users_folders() -> impl Iterator<Item = PathBuf> {
    let variables = ["CARGO_HOME", "RUSTUP_HOME", "CARGO_TARGET_DIR", "XDG_CACHE_HOME"];
    let temporary = Some(env::temp_dir()).filter(|own| own != Path::new(SHARED_TEMPORARY_FOLDER));
    let named = variables.into_iter().filter_map(env::var_os).map(PathBuf::from);
    named.chain(dirs::home_dir()).chain(temporary)
}

/// The folder of each path in `text` whose first two names exist here, unless it is one of the system's.
pub(super) fn existing_folders(text: &str) -> impl Iterator<Item = &str> {
    let roots = text.match_indices(SEPARATORS).flat_map(|(at, _)| [at.checked_sub(2), Some(at)]);
    roots.flatten().filter_map(|start| {
        let (before, path) = text.split_at_checked(start)?;
        may_start_after(before).then(|| folder_at_the_start(path))?
    })
}

pub(super) fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || "_-".contains(character)
}

/// Whether a whole path can follow `text`: it does not end in the middle of another path or a word.
pub(super) fn may_start_after(text: &str) -> bool {
    // A path may follow an escape such as `\n`, an option such as `-L`, or a colour such as `[1m`.
    let ends_in_a_sign =
        matches!(text.as_bytes(), [.., b'\\', _] | [.., b' ', b'-', _] | [.., b'0'..=b'9', b'm']);
    ends_in_a_sign || !text.ends_with(|last| is_in_a_name(last) || last == '.')
}

/// The length of the `/` or the `C:\` with which `text` starts, if it may be a whole path.
pub(super) fn root_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', ..] => Some(1),
        [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => Some(3),
        _ => None,
    }
}

/// The folder to hide at the start of `text`, if that is a path on this machine.
///
/// The names are looked up one by one, so they may hold spaces. A cargo package keeps its own name,
/// by which a reader knows whose source a panic is in.
fn folder_at_the_start(text: &str) -> Option<&str> {
    let root = root_length(text)?;
    let top = text[root..].split_once(SEPARATORS)?.0;
    let mut folder = &text[..root + top.len()];
    if top.is_empty()
        || top.len() > MAX_NAME_BYTES
        || SYSTEM_FOLDERS.contains(&top)
        || !Path::new(folder).is_dir()
    {
        return None;
    }
    let mut is_deep = false;
    loop {
        let start = text.len() - text[folder.len()..].trim_start_matches(SEPARATORS).len();
        let name = (start > folder.len()).then(|| existing_name(folder, &text[start..])).flatten();
        let Some(name) = name else { return is_deep.then_some(folder) };
        let path = Path::new(folder).join(name);
        if (path.exists() && !path.is_dir()) || (is_deep && path.join("Cargo.toml").is_file()) {
            return (folder != SHARED_TEMPORARY_FOLDER).then_some(folder);
        }
        (folder, is_deep) = (&text[..start + name.len()], true);
    }
}

/// The longest name at the start of `rest` that `folder` has, or had as a temporary folder.
fn existing_name<'a>(folder: &str, rest: &'a str) -> Option<&'a str> {
    let whole = rest.split(['/', '\\', '\n']).next()?;
    let ends = whole.char_indices().filter(|(_, own)| !is_in_a_name(*own)).map(|(at, _)| at);
    let ends = ends.chain([whole.len()]).take_while(|end| *end <= MAX_NAME_BYTES);
    let names = Vec::from_iter(
        ends.map(|end| &whole[..end]).filter(|own| !own.trim_matches('.').is_empty()),
    );
    let is_temporary = |name: &&&str| {
        TEMPORARY.iter().any(|start| name.starts_with(start))
            && Path::new(folder) == env::temp_dir()
    };
    let existing = names.iter().rfind(|name| Path::new(folder).join(name).exists());
    existing.or_else(|| names.iter().find(is_temporary)).copied()
}
