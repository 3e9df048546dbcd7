//! Why `bless` leaves the known files as they are.

use std::path::PathBuf;

use spec_planner::read::ReadError;

use crate::report::ReportError;
use crate::runs::RunError;
use crate::system::error::SystemError;
use crate::system::signals::Interrupted;

#[derive(Debug, thiserror::Error)]
pub(crate) enum BlessError {
    #[error(
        "no case ran, so nothing was compared with a known file; check the filter and the package"
    )]
    NoCaseRan,
    #[error(
        "a test process died, as it does on an abort or a stack overflow, so nothing was recorded. These \
         cases were running; run each alone, and `skip` the one that ends the process:\n  {}", .0.join("\n  ")
    )]
    ProcessDied(Vec<String>),
    #[error(
        "nothing more was recorded, since the tests on {0} did not run to their end; run `cargo spec test` to see why"
    )]
    UnfinishedCell(String),
    #[error(
        "{0} failed in another way the second time, or not at all; if it is flaky, `skip` it with its reason"
    )]
    Flaky(String),
    #[error(
        "the results still changed after {0} rounds; `skip` each flaky case among those listed, with its reason"
    )]
    NeverSettles(usize),
    #[error(
        "the suites `{first}` and `{second}` share the entries for `{item}` in {}, but their results \
         differ; rename one of them, or give each a known file of its own", file.display()
    )]
    SharedEntries { first: String, second: String, item: String, file: PathBuf },
    #[error("{}:{cause}", file.display())]
    InFile { file: PathBuf, cause: FileError },
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    Report(#[from] ReportError),
    #[error(transparent)]
    System(#[from] SystemError),
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

/// Each message follows the file's path and a colon.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FileError {
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error(" the file changed while the tests ran, so it was left as it is; run this again")]
    Changed,
    #[error(
        " the entries would take {0} MiB, which is more than a file may hold; cover the failures with patterns, or give the suites a known file each"
    )]
    TooLarge(usize),
    #[error(
        "1: it cannot be rewritten in this layout; write `version:` and `cases:` on a line each"
    )]
    Layout,
}
