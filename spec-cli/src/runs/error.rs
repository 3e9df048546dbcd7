//! Why the tests of a cell cannot be run.

use std::path::PathBuf;

use spec_core::protocol::lines::TooNew;

use crate::cells::CellsError;
use crate::report::ReportError;
use crate::servers::ServerError;
use crate::system::error::SystemError;

pub(super) type Result<T = ()> = std::result::Result<T, RunError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RunError {
    #[error(transparent)]
    Server(#[from] ServerError),
    #[error(transparent)]
    System(#[from] SystemError),
    #[error(transparent)]
    Protocol(#[from] TooNew),
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error(
        "cargo cannot call {} in place of your runner, since its path has a space; write the runner as an array in .cargo/config.toml",
        .0.display()
    )]
    SpaceInOwnPath(PathBuf),
    #[error("cannot understand {what}: {cause}; try the newest `cargo spec`")]
    Unreadable { what: &'static str, cause: serde_json::Error },
    #[error("it is {0}, as an earlier cell is; name each server once")]
    RepeatedCell(String),
    #[error("the server is {now}, and the report is of {before}; name that server with its flags")]
    OtherServer { now: String, before: String },
    #[error(
        "the cell {cell} has `{setting}`, and an archive is built already; run that cell without the archive, or give it an `--archive-file` of its own in its `cargo`"
    )]
    NeedsOwnBuild { cell: String, setting: String },
    #[error(transparent)]
    Cells(#[from] CellsError),
}
