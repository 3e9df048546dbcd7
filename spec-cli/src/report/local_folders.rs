//! The folders of the machine that a report's texts name, so that a published page can leave them out.
//!
//! A fixture's own text may look like a path, and must stay as it is. So a path counts as the
//! machine's only if it leads at least two names deep into the machine's file system.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::env;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::text::Text;
use crate::system::scratch;

const SEPARATORS: [char; 2] = ['/', '\\'];
const MAX_NAME_BYTES: usize = 255;
/// How the names of temporary folders start. Most of those are gone before a report is written.
const TEMPORARY: [&str; 2] = [scratch::PREFIX, ".tmp"];
const FOR_THE_WORKSPACE: &str = ".";
const FOR_ANY_OTHER: &str = "…";

/// What is shown in place of each folder.
#[derive(Clone, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct LocalFolders(BTreeMap<Text, Text>);

impl LocalFolders {
    /// The folders of this machine that `texts` name.
    pub(crate) fn named_in<'a>(texts: impl Iterator<Item = &'a Text>, workspace: &Path) -> Self {
        let (mut folders, workspace) = (Self::default(), workspace.to_string_lossy());
        for text in HashSet::<_>::from_iter(texts.filter(|text| text.contains(SEPARATORS))) {
            for path in starts(text).map(|start| &text[start..]) {
                let (folder, stand_in) = match folder_here(path) {
                    Some(_) if is_within(path, &workspace) => (&*workspace, FOR_THE_WORKSPACE),
                    Some(folder) => (folder, FOR_ANY_OTHER),
                    None => continue,
                };
                folders.0.insert(Text::new(folder), Text::new(stand_in));
            }
        }
        folders
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(&mut self, more: &Self) {
        self.0.extend(more.0.clone());
    }

    /// Adds the folder of `file` if that is a whole path, of whichever machine, and is not hidden yet.
    pub(crate) fn add_folder_of(&mut self, file: &str) {
        let folder = file.rsplit_once(SEPARATORS).map_or("", |(folder, _)| folder);
        if root_length(folder).is_some() && self.around(file).is_none() {
            self.0.insert(Text::new(folder), Text::new(FOR_ANY_OTHER));
        }
    }

    /// `text` with a stand-in for each of these folders, and for any folder of this machine.
    pub(super) fn hidden_in<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let (mut shown, mut done) = (String::new(), 0);
        for start in starts(text) {
            let path = &text[start..];
            let here = || Some((folder_here(path)?, FOR_ANY_OTHER));
            if start >= done
                && let Some((folder, stand_in)) = self.around(path).or_else(here)
            {
                shown.extend([&text[done..start], stand_in]);
                done = start + folder.len();
            }
        }
        if done == 0 { text.into() } else { (shown + &text[done..]).into() }
    }

    /// The deepest of these folders that `path` starts with, and its stand-in.
    fn around(&self, path: &str) -> Option<(&str, &str)> {
        let mut around = self.0.iter().rev().map(|(folder, stand_in)| (&**folder, &**stand_in));
        around.find(|(folder, _)| !folder.is_empty() && is_within(path, folder))
    }
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() || "_-".contains(character)
}

fn is_within(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| !rest.starts_with(is_in_a_name))
}

/// The length of the `/` or the `C:\` with which `text` starts, if it may be a whole path.
fn root_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', ..] => Some(1),
        [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => Some(3),
        _ => None,
    }
}

/// Each place in `text` at which a whole path may start.
fn starts(text: &str) -> impl Iterator<Item = usize> {
    let roots = text.match_indices(SEPARATORS).flat_map(|(at, _)| [at.checked_sub(2), Some(at)]);
    roots.flatten().filter(|&start| {
        let Some((before, path)) = text.split_at_checked(start) else { return false };
        // A path may follow an escape such as `\n`, or an option such as `-L`.
        let follows_a_sign = matches!(before.as_bytes(), [.., b'\\', _] | [.., b' ', b'-', _]);
        let is_inside = before.ends_with(|last| is_in_a_name(last) || last == '.');
        root_length(path).is_some() && (follows_a_sign || !is_inside)
    })
}

/// The folder to hide at the start of `text`, if that is a path on this machine.
///
/// The names are looked up one by one, so they may hold spaces. A cargo package keeps its own name,
/// by which a reader knows whose source a panic is in.
fn folder_here(text: &str) -> Option<&str> {
    let line = text.lines().next()?;
    let mut start = root_length(line)?;
    let mut folder = &line[..start + line[start..].find(SEPARATORS)?];
    if folder.len() == start || !Path::new(folder).is_dir() {
        return None;
    }
    let mut is_deep = false;
    loop {
        start = line.len() - line[folder.len()..].trim_start_matches(SEPARATORS).len();
        let name = (start > folder.len()).then(|| existing_name(folder, &line[start..])).flatten();
        let Some(name) = name else { return is_deep.then_some(folder) };
        let path = Path::new(folder).join(name);
        if path.is_file() || (is_deep && path.join("Cargo.toml").is_file()) {
            return Some(folder);
        }
        (folder, is_deep) = (&line[..start + name.len()], true);
    }
}

/// The longest name at the start of `rest` that `folder` has, or had as a temporary folder.
fn existing_name<'a>(folder: &str, rest: &'a str) -> Option<&'a str> {
    let whole = rest.split(SEPARATORS).next()?;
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

#[cfg(test)]
mod tests {
    use std::fs;

    use super::{LocalFolders, Text};

    #[test]
    fn folders_of_the_machine_are_hidden_on_another_and_a_fixtures_paths_are_not() {
        let top = tempfile::Builder::new().prefix("Ann Lee").tempdir().unwrap();
        for file in ["crate/src/a.rs", "fixtures/b.yml", "registry/bson-3/Cargo.toml"] {
            fs::create_dir_all(top.path().join(file).parent().unwrap()).unwrap();
            fs::write(top.path().join(file), "").unwrap();
        }
        let temporary = std::env::temp_dir().join("cargo-spec-gone").display().to_string();
        let texts = [
            ("at TOP/crate/src/a.rs:3:1", "at ./src/a.rs:3:1"),
            ("\"TOP/fixtures/b.yml\" and TOP/fixtures/none/c", "\"…/b.yml\" and …/none/c"),
            ("file://TOP/registry/bson-3/src/de.rs", "file://…/bson-3/src/de.rs"),
            (r"in TOP. Then\nTOP/crate-2 -LTOP", r"in …. Then\n…/crate-2 -L…"),
            (&format!("{temporary}/db/mongod.log"), "…/db/mongod.log"),
            ("mongodb://%2Ftmp/db /tmp/mongodb-27017.sock /no/such a/b </p>", ""),
        ];
        let whole = |text: &str| Text::new(&text.replace("TOP", top.path().to_str().unwrap()));
        let written = texts.map(|(text, _)| whole(text));
        let folders = LocalFolders::named_in(written.iter(), &top.path().join("crate"));
        drop(top);
        for (text, (as_written, hidden)) in written.iter().zip(texts) {
            assert_eq!(
                folders.hidden_in(text),
                if hidden.is_empty() { as_written } else { hidden }
            );
        }
    }

    #[test]
    fn the_folder_of_a_fixture_from_any_system_is_hidden() {
        let mut folders = LocalFolders::default();
        for file in [r"C:\Users\ann\a.yml", "/Users/ann/b.yml", "spec-files/c.yml"] {
            folders.add_folder_of(file);
        }
        assert_eq!(
            folders.hidden_in(r"C:\Users\ann\a.yml:1 /Users/ann/x /Users/anna spec-files/c.yml"),
            r"…\a.yml:1 …/x /Users/anna spec-files/c.yml"
        );
    }
}
