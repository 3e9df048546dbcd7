//! Changes to the user's crate, which can all be taken back.

use std::fs;
use std::path::{Path, PathBuf};

use spec_core::files::root;

use crate::system::atomic;
use crate::system::output::Result;

#[derive(Default)]
pub(super) struct Changes {
    /// Each file, and what it held before.
    files: Vec<(PathBuf, Option<String>)>,
    /// The folders that were not there, each after the one that holds it.
    folders: Vec<PathBuf>,
}

pub(super) fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

impl Changes {
    pub(super) fn make_folder(&mut self, path: &Path) -> Result {
        let missing: Vec<_> = path.ancestors().take_while(|folder| !folder.exists()).collect();
        self.folders.extend(missing.into_iter().rev().map(Path::to_owned));
        fs::create_dir_all(path).map_err(|error| format!("cannot make {}: {error}", path.display()))
    }

    /// Writes a file, unless there is one.
    pub(super) fn create(&mut self, path: &Path, content: &str) -> Result {
        if path.is_dir() {
            return Err(format!("the folder {} is in the way; move it", path.display()));
        }
        if path.symlink_metadata().is_ok() {
            return Ok(());
        }
        path.parent().map_or(Ok(()), |folder| self.make_folder(folder))?;
        atomic::write(path, content.as_bytes())?;
        self.files.push((path.to_owned(), None));
        Ok(())
    }

    /// Replaces a file by what `edit` makes of it. Its kind of line end is kept.
    pub(super) fn edit(
        &mut self,
        path: &Path,
        edit: impl FnOnce(&str) -> Result<String>,
    ) -> Result {
        let old = read(path)?;
        let unix = old.replace("\r\n", "\n");
        let new = edit(&unix)?;
        if new != unix {
            let new = if unix == old { new } else { new.replace('\n', "\r\n") };
            // Through a link, it is the file behind it that is meant.
            let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            atomic::write(&real, new.as_bytes())?;
            if self.files.iter().all(|(changed, _)| changed != path) {
                self.files.push((real, Some(old)));
            }
        }
        Ok(())
    }

    pub(super) fn undo(self) {
        for (path, old) in self.files.iter().rev() {
            let undone = match old {
                Some(old) => atomic::write(path, old.as_bytes()),
                None => fs::remove_file(path)
                    .map_err(|error| format!("cannot remove {}: {error}", path.display())),
            };
            undone.unwrap_or_else(|error| eprintln!("warning: {error}"));
        }
        // One that is not empty holds something of the user's by now.
        self.folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }

    /// A line for each file, as it is seen from the folder `here`.
    pub(super) fn summary(&self, here: &Path) -> String {
        let line = |(path, old): &(PathBuf, Option<String>)| {
            let verb = if old.is_some() { "added to" } else { "wrote" };
            format!("{verb:>10} {}\n", root::relative(path, here))
        };
        self.files.iter().map(line).collect()
    }
}
