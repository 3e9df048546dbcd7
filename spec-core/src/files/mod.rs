//! Finds a suite's files on disk.

pub mod find;
pub mod glob;
pub mod root;
