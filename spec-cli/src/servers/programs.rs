//! Finds the `mongod` and `mongos` to start.

use std::path::{Path, PathBuf};

use super::error::{Result, ServerError};
use super::plan::Source;
use crate::system::path::{executable, find_on_path};

pub(super) struct Programs {
    pub(super) mongod: PathBuf,
}

impl Programs {
    /// Installs a release if it is not installed yet.
    pub(super) fn from(source: &Source) -> Result<Self> {
        let mongod = match source {
            Source::OnPath => find_on_path("mongod").ok_or(ServerError::NoMongod)?,
            // A bare name stands for a program on PATH.
            Source::Program(name) if name.parent() == Some(Path::new("")) => {
                find_on_path(&name.to_string_lossy()).unwrap_or_else(|| name.clone())
            }
            Source::Program(path) => path.clone(),
            Source::Release(release) => release.install()?,
        };
        Ok(Self { mongod })
    }

    /// The `mongos` beside `mongod`, or beside the file that it links to. Any other could be of another version.
    pub(super) fn mongos(&self) -> Result<PathBuf> {
        let mongods = [self.mongod.clone()].into_iter().chain(self.mongod.canonicalize().ok());
        mongods
            .map(|mongod| mongod.with_file_name(executable("mongos")))
            .find(|mongos| mongos.is_file())
            .ok_or_else(|| ServerError::NoMongos { mongod: self.mongod.clone() })
    }
}
