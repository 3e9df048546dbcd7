//! Errors of the operating system, with what was being done.

use std::io;
use std::path::Path;

#[derive(Debug, thiserror::Error)]
#[error("cannot {action}: {cause}")]
pub struct SystemError {
    action: String,
    cause: io::Error,
}

pub(crate) type Result<T = ()> = std::result::Result<T, SystemError>;

/// Makes the error for an `action`, such as "run cargo", that failed.
pub(crate) fn cannot(action: &'static str) -> impl Fn(io::Error) -> SystemError {
    move |cause| SystemError { action: action.to_owned(), cause }
}

/// Makes the error for a `verb`, such as "write", that failed on `path`.
pub(crate) fn cannot_do(verb: &'static str, path: &Path) -> impl Fn(io::Error) -> SystemError {
    move |cause| SystemError { action: format!("{verb} {}", path.display()), cause }
}
