//! Finds a suite's files on disk.

pub mod beside;
pub mod find;
pub mod glob;
pub mod orphans;
pub mod pointer;
pub mod root;
pub mod synced;
mod token;
pub mod unmatched;
mod walk;
