//! Why `bless` leaves a known file as it is, or ends red.

use std::path::PathBuf;

use spec_planner::read::ReadError;

use crate::runs::RunError;
use crate::system::error::SystemError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum BlessError {
    #[error(
        "no case ran, so nothing was compared with a known file; check the filter and the package"
    )]
    NoCaseRan,
    #[error("`bless` must see the cells in which a test passes too; remove --failed")]
    OnlyFailed,
    #[error(
        "nothing was recorded, since {0} did not start and its version is not known; mend it, or leave it out"
    )]
    UnknownServer(String),
    #[error(
        "the suites `{first}` and `{second}` share the entries for `{item}` in {}, but their results \
         differ; rename one of them, or give each a known file of its own", file.display()
    )]
    SharedEntries { first: String, second: String, item: String, file: PathBuf },
    #[error("{}:{cause}", file.display())]
    InFile { file: PathBuf, cause: FileError },
    #[error("{0}; the file is as it was, so mend that and run this again")]
    NotWritten(SystemError),
    #[error(transparent)]
    Run(#[from] RunError),
    #[error(transparent)]
    System(#[from] SystemError),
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
        " an entry must be kept for some cells only, which the tests' spec-runtime cannot read; update spec-runtime"
    )]
    OlderRuntime,
    #[error(
        " the file cannot be edited in this layout, so it was left as it is; give each entry its own keys, on lines of its own"
    )]
    Layout,
}

/// Something that `bless` refuses to record. All else is recorded, and the command fails.
#[derive(Debug, thiserror::Error)]
pub(super) enum Leftover {
    #[error(
        "a test process died, as it does on an abort or a stack overflow. These cases were running; run \
         each alone, and `skip` the one that ends the process:\n  {}", .0.join("\n  ")
    )]
    ProcessDied(Vec<String>),
    #[error(
        "the tests on {0} did not run to their end, so the known files say what they said of those that \
         gave no result; run `cargo spec test` to see why"
    )]
    UnfinishedCell(String),
    #[error(
        "{0} tests still fail. A timeout, a lost server or a failure that cannot be pinned is never recorded, \
         and nor is a test whose suite has no `known = \"…\"` or declares it in the attribute."
    )]
    StillRed(usize),
    #[error(
        "these cases failed in another way the second time, or not at all, and were not recorded; if one \
         is flaky, `skip` it with its reason:\n  {}", .0.join("\n  ")
    )]
    Flaky(Vec<String>),
    #[error(
        "these cases end differently in two cells that a known file cannot tell apart, and were not recorded; \
         give one of the two a `label`:\n  {}", .0.join("\n  ")
    )]
    Divided(Vec<String>),
    #[error(
        "every case is as the known files say, but the run is red. `bless` cannot record a test that is \
         not a case; run `cargo spec test` to see which it is."
    )]
    OtherTests,
}
