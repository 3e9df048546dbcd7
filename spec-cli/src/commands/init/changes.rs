//! Changes to the user's crate, which can all be taken back.

use std::fs;
use std::path::{Path, PathBuf};

use spec_core::files::root;

use super::error::{InitError, Result};
use crate::system::error::{self, cannot_do};
use crate::system::files;

#[derive(Default)]
pub(super) struct Changes {
    files: Vec<Changed>,
    /// The folders that were not there, each after the one that holds it.
    folders: Vec<PathBuf>,
}

struct Changed {
    path: PathBuf,
    /// The earlier text, or `None` for a new file.
    old: Option<String>,
    new: String,
}

impl Changes {
    pub(super) fn make_folder(&mut self, path: &Path) -> Result {
        let missing: Vec<_> = path.ancestors().take_while(|folder| !folder.exists()).collect();
        self.folders.extend(missing.into_iter().rev().map(Path::to_owned));
        Ok(files::make_folder(path)?)
    }

    /// Writes a file, unless there is one.
    pub(super) fn create(&mut self, path: &Path, content: &str) -> Result {
        if path.is_dir() {
            return Err(InitError::FolderInTheWay(path.to_owned()));
        }
        path.parent().map_or(Ok(()), |folder| self.make_folder(folder))?;
        if files::create(path, content.as_bytes())? {
            self.files.push(Changed { path: path.to_owned(), old: None, new: content.to_owned() });
        }
        Ok(())
    }

    /// Replaces a file by what `edit` makes of its present text. Its kind of line end is kept.
    pub(super) fn edit(
        &mut self,
        path: &Path,
        edit: impl FnOnce(&str) -> Result<String>,
    ) -> Result {
        let old = files::read_text(path)?;
        let unix = old.replace("\r\n", "\n");
        let new = edit(&unix)?;
        if new != unix {
            let new = if unix == old { new } else { new.replace('\n', "\r\n") };
            files::write(path, new.as_bytes())?;
            match self.files.iter_mut().find(|changed| changed.path == path) {
                Some(changed) => changed.new = new,
                None => self.files.push(Changed { path: path.to_owned(), old: Some(old), new }),
            }
        }
        Ok(())
    }

    pub(super) fn undo(self) {
        for changed in self.files.iter().rev() {
            changed.undo().unwrap_or_else(|error| eprintln!("warning: {error}"));
        }
        // A folder that is not empty holds something of the user's by now, and stays.
        self.folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }

    /// A line for each file, as it is seen from the folder `here`.
    pub(super) fn summary(&self, here: &Path) -> String {
        let line = |Changed { path, old, .. }: &Changed| {
            let verb = if old.is_some() { "added to" } else { "wrote" };
            format!("{verb:>10} {}\n", root::relative(path, here))
        };
        self.files.iter().map(line).collect()
    }
}

impl Changed {
    fn undo(&self) -> error::Result {
        if files::read_text(&self.path)? != self.new {
            eprintln!(
                "warning: {} has been edited since `init` wrote it, so it stays",
                self.path.display()
            );
            return Ok(());
        }
        match &self.old {
            Some(old) => files::write(&self.path, old.as_bytes()),
            None => fs::remove_file(&self.path).map_err(cannot_do("remove", &self.path)),
        }
    }
}
