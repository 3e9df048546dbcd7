//! Why `sync` leaves the folder as it is.

use std::io;
use std::path::PathBuf;

use crate::fetched::LockError;
use crate::system::error::SystemError;
use crate::system::signals::Interrupted;

pub(super) type Result<T = ()> = std::result::Result<T, SyncError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SyncError {
    #[error("there is no {} to restore; name a suite, as in `cargo spec sync connection-string`", .0.display())]
    NothingToRestore(PathBuf),
    #[error("there is no lock, so there is no suite to remove")]
    NothingToRemove,
    #[error("the lock has no suite {name:?}; {choices}")]
    NotInLock { name: String, choices: String },
    /// Has a line for each file.
    #[error("nothing was changed, since these files would be lost:\n{0}move them, or pass --force")]
    WouldLose(String),
    #[error(
        "nothing was changed, since the fixtures or the lock were edited during the fetch; run this again"
    )]
    EditedMeanwhile,
    #[error("both {first} and {second} would write {path}; give one another name, as in NAME=PATH")]
    Overlap { first: String, second: String, path: String },
    #[error(
        "the lock's {path} is not the repository's; run `cargo spec sync {suite}` to record it afresh"
    )]
    WrongHash { path: String, suite: String },
    #[error("commit {commit} has no files at {place}; {remedy}")]
    NoFiles { commit: String, place: String, remedy: String },
    #[error("{} is a link, and nothing is written through one; remove it", .0.display())]
    Link(PathBuf),
    #[error("{0}; move it aside")]
    Unreadable(SystemError),
    #[error("{} is from another version of `cargo spec`; sync with that one", .0.display())]
    ForeignJournal(PathBuf),
    #[error("{} is damaged, or from a newer `cargo spec`; remove it, or upgrade", .0.display())]
    DamagedRecord(PathBuf),
    #[error("{0:?} is no revision; name a branch, a tag or a commit")]
    MalformedRevision(String),
    #[error("{url} has no revision {revision:?}; name a branch, a tag or a commit")]
    UnknownRevision { url: String, revision: String },
    #[error("cannot fetch from {url}; check --from and the network: {cause}")]
    Unreachable { url: String, cause: Box<SyncError> },
    #[error("the repository lacks the object {0}")]
    MissingObject(String),
    #[error("cannot run `git`: {0}; install it, or put it on PATH")]
    NoGit(io::Error),
    #[error("git failed. {0}")]
    Git(String),
    #[error(transparent)]
    Lock(#[from] LockError),
    #[error(transparent)]
    System(#[from] SystemError),
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}
