//! Reads YAML and JSON, however an editor saved it, into a [`Node`].

mod decode;
mod json;
mod object;
mod scalar;
mod yaml;

use std::io::Read;
use std::path::Path;
use std::{fmt, fs};

pub use crate::find::Syntax;
use crate::{Node, Position};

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
    fn new(position: Position, message: impl Into<String>) -> Self {
        Self { position, message: message.into() }
    }

    fn too_deep(position: Position) -> Self {
        Self::new(
            position,
            format!("nesting passes the limit of {MAX_DEPTH} levels; flatten the value"),
        )
    }

    fn empty() -> Self {
        Self::new(Position::START, "the file is empty; write a document in it, or delete it")
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position, self.message)
    }
}

impl std::error::Error for ReadError {}

/// The bytes of the file at `path`. Of one that is too large, enough for [`bytes`] to refuse it.
pub fn content(path: &Path) -> Result<Vec<u8>, ReadError> {
    let load = || {
        let (file, limit) = (fs::File::open(path)?, MAX_FILE_BYTES as u64 + 1);
        let mut content = Vec::with_capacity(file.metadata()?.len().min(limit) as usize + 1);
        file.take(limit).read_to_end(&mut content).map(|_| content)
    };
    load().map_err(|error| {
        ReadError::new(
            Position::START,
            format!("the file cannot be opened: {error}; repair it, or remove it"),
        )
    })
}

/// Reads a file's content.
pub fn bytes(content: &[u8], syntax: Syntax) -> Result<Node, ReadError> {
    if content.len() > MAX_FILE_BYTES {
        let message =
            format!("the file is larger than the limit of {} MiB; split it", MAX_FILE_BYTES >> 20);
        return Err(ReadError::new(Position::START, message));
    }
    text(&decode::text(content)?, syntax)
}

/// Reads text that is already decoded, with `\n` line ends.
pub fn text(text: &str, syntax: Syntax) -> Result<Node, ReadError> {
    match syntax {
        Syntax::Yaml => yaml::parse(text),
        Syntax::Json => json::parse(text),
    }
}
