//! Why `init` leaves the crate as it is.

use std::path::PathBuf;

use crate::commands::sync::SyncError;
use crate::system::error::SystemError;

pub(super) type Result<T = ()> = std::result::Result<T, InitError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum InitError {
    #[error(
        "there is no Cargo.toml here; run this in your crate, or make one with `cargo new --lib`"
    )]
    NoManifest,
    #[error(
        "this is a workspace with no package of its own; run this in the folder of your driver's crate"
    )]
    NoPackage,
    #[error("{} is not valid; correct it first:\n{cause}", path.display())]
    InvalidManifest { path: PathBuf, cause: Box<toml_edit::TomlError> },
    #[error("`{key}` under [{table}] is not a dependency; correct Cargo.toml first")]
    NotADependency { key: String, table: &'static str },
    #[error("the folder {} is in the way; move it", .0.display())]
    FolderInTheWay(PathBuf),
    #[error(
        "the test name `spec` is taken, by tests/spec.rs or by a [[test]] in Cargo.toml; rename that test"
    )]
    NoFreeTestName,
    #[error(
        "a suite in {} takes its fixtures from its crate's folder, and would look in the new spec-files \
         instead; add `root = \".\"` to each such suite, and run this again", .0.display()
    )]
    RootWouldMove(PathBuf),
    #[error(
        "no file of {0} is in a format that has a runner; fetch it with `cargo spec sync`, and put `#[spec_tests]` on a function"
    )]
    NoRunner(String),
    #[error(
        "nothing was changed, since these files would be lost:\n{0}move them, and run this again"
    )]
    WouldLose(String),
    #[error(transparent)]
    Sync(SyncError),
    #[error(transparent)]
    System(#[from] SystemError),
}

impl From<SyncError> for InitError {
    fn from(error: SyncError) -> Self {
        match error {
            // `sync` advises `--force`, which `init` does not take.
            SyncError::WouldLose(files) => Self::WouldLose(files),
            other => Self::Sync(other),
        }
    }
}
