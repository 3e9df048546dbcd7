//! How tests that were built for any server tell `cargo spec` which of them a cell leaves out.
//!
//! Such a test has no `#[ignore]`, so it would run and fail. When its binary is asked to list its
//! ignored tests, the test adds the [`Record`] of an ignored case to a file, and its name to the list.

use std::{env, io};

use super::lines;
use super::outcomes::Record;

/// Names the file to append to.
pub const FILE_VARIABLE: &str = "SPEC_UNSUITED";

/// Whether `cargo spec` is choosing among the tests.
pub fn are_wanted() -> bool {
    env::var_os(FILE_VARIABLE).is_some()
}

/// Appends the `record` of a test that is left out.
pub fn append(record: &Record<'_>) -> io::Result<()> {
    lines::append(FILE_VARIABLE, &record.to_lines())
}
