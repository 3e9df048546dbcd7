//! Why it is not known which cells to run.

use std::path::PathBuf;

use spec_core::Position;

use super::mistake::Mistake;
use crate::report::ReportError;
use crate::system::error::SystemError;

pub(super) type Result<T> = std::result::Result<T, CellsError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CellsError {
    #[error(
        "there is no {}; create it with `version = 1` and a `[[cells]]` table, or name the servers with flags such as --mongodb",
        .0.display()
    )]
    NoFile(PathBuf),
    #[error("{}:{at}: {mistake}", file.display())]
    InFile { file: PathBuf, at: Position, mistake: Mistake },
    #[error("--cell {pattern:?} matches no cell of {}; {choices}. `cargo spec cells` lists them", file.display())]
    NoMatch { pattern: String, file: PathBuf, choices: String },
    #[error("--parameter {0} is given twice; remove one")]
    RepeatedParameter(String),
    #[error(
        "the report has a red cell, {cell}, that this command does not name; add {remedy}, or choose among the cells with --cell or the server's flags"
    )]
    UnnamedCell { cell: String, remedy: &'static str },
    #[error("the report has none of the cells that this command names; it has {0}")]
    NoCommonCell(String),
    #[error(
        "the report lacks some of its cells, and does not say which; add --matrix, or the flags that name them all"
    )]
    LostCells,
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error(transparent)]
    System(#[from] SystemError),
}
