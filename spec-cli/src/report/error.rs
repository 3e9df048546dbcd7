//! Why a report cannot be read, merged or written.

use std::path::PathBuf;

use crate::system::error::SystemError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error("--report {} has no known format; end its name in .md, .json, .xml or .html, or in .svg for a badge", .0.display())]
    UnknownFormat(PathBuf),
    #[error("{} is not a report: {cause}; name a file that `--report FILE.json` wrote", path.display())]
    Malformed { path: PathBuf, cause: serde_json::Error },
    #[error("{} is a report of version {version}, and this reads version 1; upgrade `cargo spec`", path.display())]
    TooNew { path: PathBuf, version: u32 },
    #[error("{} is damaged: the counts of {suite} are not those of its cases; run the tests again", path.display())]
    Inconsistent { path: PathBuf, suite: String },
    #[error(transparent)]
    Disagreement(Box<Disagreement>),
    #[error(
        "the two sides have no cell in common, so nothing can be compared: one has {now}, and --against has {before}"
    )]
    NoCommonCell { now: String, before: String },
    #[error(transparent)]
    System(#[from] SystemError),
}

#[derive(Debug, thiserror::Error)]
#[error(
    "two reports disagree about {test} on {cell}: it {first} in {}, and {second} in {}\n\
     Merge only the parts of one run. To compare two runs, name the earlier after --against.",
    first_path.display(), second_path.display()
)]
pub(crate) struct Disagreement {
    pub(super) test: String,
    pub(super) cell: String,
    pub(super) first: &'static str,
    pub(super) first_path: PathBuf,
    pub(super) second: &'static str,
    pub(super) second_path: PathBuf,
}
