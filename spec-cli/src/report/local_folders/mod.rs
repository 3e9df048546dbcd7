//! The folders of the machine that a report's texts name, so that a published page can leave them out.
//!
//! They are found when the tests run, and saved with the report, since another machine may make the page.

mod find;
mod hide;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(super) use self::hide::Hider;
use super::text::Text;

const FOR_THE_WORKSPACE: &str = ".";
const FOR_ANY_OTHER: &str = "…";

/// What is shown in place of each folder.
#[derive(Clone, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct LocalFolders(BTreeMap<Text, Text>);

impl LocalFolders {
    /// The folders of this machine that `texts` name.
    pub(crate) fn named_in<'a>(
        texts: impl Iterator<Item = &'a Text>,
        workspace: Option<&Path>,
    ) -> Self {
        let mut known = Self::default();
        find::users_folders()
            .for_each(|folder| known.insert(&folder.to_string_lossy(), FOR_ANY_OTHER));
        let workspace = workspace.map(|folder| folder.to_string_lossy());
        workspace.iter().for_each(|folder| known.insert(folder, FOR_THE_WORKSPACE));
        let (known, mut named) = (known.hider(), Self::default());
        let is_in_workspace = |folder: &&str| {
            workspace.as_ref().is_some_and(|own| Path::new(folder).starts_with(&**own))
        };
        for text in HashSet::<_>::from_iter(texts) {
            known.folders_in(text).for_each(|(folder, stand_in)| named.insert(folder, stand_in));
            for folder in find::existing_folders(text).filter(|own| !is_in_workspace(own)) {
                named.insert(folder, FOR_ANY_OTHER);
            }
        }
        named
    }

    fn insert(&mut self, folder: &str, stand_in: &str) {
        let folder = folder.trim_end_matches(find::SEPARATORS);
        if find::root_length(folder).is_some() {
            self.0.insert(Text::new(folder), Text::new(stand_in));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(&mut self, more: &Self) {
        self.0.extend(more.0.clone());
    }

    /// Adds the folder of `file` if that is a whole path, of whichever machine, and is not hidden yet.
    pub(crate) fn add_folder_of(&mut self, file: &str) {
        let mut folders = file.match_indices(find::SEPARATORS).map(|(end, _)| &file[..end]);
        if let Some((folder, _)) = file.rsplit_once(find::SEPARATORS)
            && !folders.any(|own| self.0.contains_key(own))
        {
            self.insert(folder, FOR_ANY_OTHER);
        }
    }

    pub(super) fn hider(&self) -> Hider {
        Hider::new(&self.0)
    }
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
        let socket = tempfile::Builder::new().prefix("mongodb-").tempfile().unwrap();
        let (top_folder, gone) =
            (top.path().to_str().unwrap(), std::env::temp_dir().join("cargo-spec-gone"));
        let encoded = top_folder.replace('/', "%2F").replace(' ', "%20");
        let texts = [
            ("at TOP/crate/src/a.rs:3:1", "at ./src/a.rs:3:1"),
            ("\"TOP/fixtures/b.yml\" and TOP/fixtures/none/c", "\"…/b.yml\" and …/none/c"),
            ("file://TOP/registry/bson-3/src/de.rs", "file://…/bson-3/src/de.rs"),
            (r"in TOP. Then\nTOP/crate-2 -LTOP", r"in …. Then\n…/crate-2 -L…"),
            (r"\u{1b}[1mTOP/crate\u{1b}[0m", r"\u{1b}[1m.\u{1b}[0m"),
            (&format!("mongodb://{encoded}%2Fcrate%2Fm.sock"), "mongodb://.%2Fm.sock"),
            (&format!(r"{}\/crate\/a", top_folder.replace('/', r"\/")), r".\/a"),
            (&format!("{}/db/mongod.log", gone.display()), "…/db/mongod.log"),
            ("mongodb://%2Ftmp/db /no/such a/b </p> /var/run/m.sock /var/tmp/m.sock", ""),
            ("tlsCAFile=/etc/ssl/ca.pem /dev/null file:///usr/bin", ""),
            (socket.path().to_str().unwrap(), ""),
        ];
        let written = texts.map(|(text, _)| Text::new(&text.replace("TOP", top_folder)));
        let hider = LocalFolders::named_in(written.iter(), Some(&top.path().join("crate"))).hider();
        for (text, (as_written, hidden)) in written.iter().zip(texts) {
            assert_eq!(hider.hidden_in(text), if hidden.is_empty() { as_written } else { hidden });
        }
    }

    #[test]
    fn the_folder_of_a_fixture_from_any_system_is_hidden() {
        let mut folders = LocalFolders::default();
        for file in
            [r"C:\Users\ann\a.yml", "/Users/ann/b.yml", "/app/c.yml", "spec-files/d.yml", "/e.yml"]
        {
            folders.add_folder_of(file);
        }
        assert_eq!(
            folders.hider().hidden_in(
                r"C:\\Users\\ann\\a.yml /Users/ann/x /Users/anna /app/c my/app spec-files/d.yml"
            ),
            r"…\\a.yml …/x /Users/anna …/c my/app spec-files/d.yml"
        );
    }
}
