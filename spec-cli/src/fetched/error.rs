//! Why a lock, or a path for one, is refused.

use std::path::PathBuf;

use crate::system::error::SystemError;

pub(super) type Result<T> = std::result::Result<T, LockError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LockError {
    #[error("the path {0:?} is refused: it must be relative, and made of plain names")]
    UnsafePath(String),
    #[error("{} is damaged: {cause}; restore it from version control", lock.display())]
    Damaged { lock: PathBuf, cause: serde_json::Error },
    #[error("{} has version {found}, and this reads up to version {newest}; upgrade `cargo spec`", lock.display())]
    TooNew { lock: PathBuf, found: u32, newest: u32 },
    #[error(transparent)]
    System(#[from] SystemError),
}
