//! The reader's limits, and why a file cannot be read.

use std::fmt;

use spec_core::Position;

use crate::read::node::{Flaw, Node};

/// The largest file that is read.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// The deepest nesting of arrays and objects. `serde_json` stops at 128.
pub const MAX_DEPTH: usize = 120;
/// The most values that aliases may add to one file.
pub const MAX_ALIAS_VALUES: usize = 250_000;
/// The most text that aliases may add to one file.
pub const MAX_ALIAS_BYTES: usize = 16 << 20;

/// Why a file cannot be read, and where in it.
#[derive(Clone, Debug)]
pub struct ReadError {
    /// The place of the fault.
    pub position: Position,
    /// The cause and the remedy.
    pub message: String,
}

impl ReadError {
    pub(crate) fn new(position: Position, message: impl Into<String>) -> Self {
        Self { position, message: message.into() }
    }

    /// A fault in the value `node`.
    pub fn at(node: &Node, message: impl Into<String>) -> Self {
        Self::new(node.position, message)
    }

    pub(super) fn too_deep(position: Position) -> Self {
        Self::new(
            position,
            format!("nesting passes the limit of {MAX_DEPTH} levels; flatten the value"),
        )
    }

    pub(crate) fn of_flaw(flaw: &Flaw) -> Self {
        Self::new(flaw.position, &flaw.message)
    }

    pub(super) fn unopened(error: std::io::Error) -> Self {
        Self::new(
            Position::START,
            format!("the file cannot be opened: {error}; repair it, or remove it"),
        )
    }

    pub(super) fn too_large() -> Self {
        Self::new(
            Position::START,
            format!("the file is larger than the limit of {} MiB; split it", MAX_FILE_BYTES >> 20),
        )
    }

    pub(super) fn empty() -> Self {
        Self::new(Position::START, "the file is empty; write a document in it, or delete it")
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position, self.message)
    }
}

impl std::error::Error for ReadError {}
