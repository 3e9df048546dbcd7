//! `cargo spec sync`: copies suites from a git repository, and records them in a lock.

mod cases;
mod command;
mod error;
mod folder;
mod git;
mod journal;
mod suites;
mod wanted;
mod written;

pub(crate) use command::{run, run_with};
pub(crate) use error::SyncError;
pub(crate) use folder::Folder;
pub(crate) use suites::Files;
